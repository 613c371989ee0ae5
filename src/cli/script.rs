//! Running one script from the command line.

use super::arguments::{Options, Setting};
use super::console::Console;
use super::status::Status;
use crate::base::words::{did_you_mean, listed};
use crate::base::{Fault, Result, fault, work};
use crate::eval::Value;
use crate::io::text;
use crate::session::{FileRead, TopLevelName};
use crate::{Session, ops};
use std::io;
use std::path::{Path, PathBuf};

/// A script that is not there may be one of these, misspelt.
const SUBCOMMANDS: [&str; 5] = ["run", "check", "help", "lsp", "completions"];

pub struct Script {
    pub name: String,
    pub text: String,
    /// Where its relative paths start.
    pub folder: PathBuf,
}

/// What came of running a script.
pub struct Outcome {
    pub status: Status,
    pub files_read: Vec<FileRead>,
}

impl Script {
    pub fn from_file(path: &Path) -> Result<Self> {
        let text = text::read_script(path).map_err(|fault| {
            let subcommand = path
                .to_str()
                .and_then(|word| did_you_mean(word, SUBCOMMANDS));
            fault.maybe_hint(subcommand)
        })?;

        Ok(Self {
            name: path.display().to_string(),
            text,
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
        })
    }

    pub fn from_input() -> Result<Self> {
        Ok(Self {
            name: "<stdin>".into(),
            text: text::script_from(io::stdin(), Path::new("the input"))?,
            folder: PathBuf::new(),
        })
    }

    pub fn from_code(code: &str) -> Self {
        Self {
            name: "<code>".into(),
            text: code.into(),
            folder: PathBuf::new(),
        }
    }

    pub fn run(&self, options: &Options, console: &Console) -> Outcome {
        let mut session = console.session(options).with_folder(&self.folder);
        if let Err(fault) = self.apply_settings(&mut session, &options.set) {
            return Outcome {
                status: console.fail(&fault.into(), Status::WrongUsage),
                files_read: Vec::new(),
            };
        }

        let status = match console.with_progress(|| session.run(&self.name, &self.text)) {
            Ok(_) => Status::Success,
            Err(error) if work::stopped() => console.fail(&error, Status::Interrupted),
            Err(error) => console.fail(&error, Status::ScriptError),
        };
        console.report_timings(&mut session);

        Outcome {
            status,
            files_read: session.world.files_read,
        }
    }

    fn apply_settings(&self, session: &mut Session, settings: &[Setting]) -> Result<()> {
        if settings.is_empty() {
            return Ok(());
        }
        // A script that does not parse reports that when it runs.
        let Some(known) = session.top_level_names(&self.text) else {
            return Ok(());
        };

        for Setting { name, value } in settings {
            let replaced = || known.iter().filter(|known| known.name == *name);
            if replaced().next().is_none() {
                return Err(replaces_nothing(name, &known));
            }

            // A date or a code such as 007 is no arithmetic where the script expects text.
            let expects_text = replaced().any(|known| known.is_text);
            let value = if expects_text && !value.starts_with(['"', '\'']) {
                Value::Text(value.as_str().into())
            } else {
                evaluate(name, value)?
            };
            session.replacements.insert(name.clone(), value);
        }
        Ok(())
    }
}

fn replaces_nothing(name: &str, known: &[TopLevelName]) -> Fault {
    let fault = fault!("`--set {name}` replaces nothing: the script has no top-level `let {name}`");
    if known.is_empty() {
        return fault;
    }

    let names = || known.iter().map(|known| known.name.as_str());
    let all = || format!("it has {}", listed(names().take(20), "and"));
    fault.hint(did_you_mean(name, names()).unwrap_or_else(all))
}

/// The value of an expression. What is none, such as a file's name, is text and
/// needs no quotes.
fn evaluate(name: &str, written: &str) -> Result<Value> {
    let is_operation = |word: &str| ops::find(word).is_some();
    let is_call = written
        .split_once('(')
        .is_some_and(|(word, _)| is_operation(word));
    let is_expression = is_call || written.starts_with(['(', '[', '"', '\'']);
    let is_text = is_operation(written) || (!is_expression && written.contains('#'));

    let mut session = Session::new().with_output(io::sink());
    match session.run("--set", written) {
        Ok(Some(value)) if !is_text => Ok(value.inner),
        Err(error) if is_expression => Err(fault!("in `--set {name}`, {}", error.message())),
        _ => Ok(Value::Text(written.into())),
    }
}
