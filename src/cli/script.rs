//! Running one script from the command line.

use super::Status;
use super::arguments::Options;
use super::console::Console;
use crate::Session;
use crate::base::words::{did_you_mean, listed};
use crate::base::{Result, fault, work};
use crate::eval::Value;
use crate::io::text;
use std::path::{Path, PathBuf};

pub struct Script {
    pub name: String,
    pub text: String,
    /// Where its relative paths start.
    pub folder: PathBuf,
}

impl Script {
    pub fn from_file(path: &Path) -> Result<Self> {
        let text = text::read_script(path).map_err(|fault| {
            let command = path
                .to_str()
                .and_then(|word| did_you_mean(word, ["run", "check", "help", "completions"]));
            fault.maybe_hint(command)
        })?;
        Ok(Self {
            name: path.display().to_string(),
            text,
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
        })
    }

    pub fn from_input() -> Result<Self> {
        let text = text::script_from(std::io::stdin(), Path::new("the input"))?;
        Ok(Self {
            name: "<stdin>".into(),
            text,
            folder: PathBuf::new(),
        })
    }

    /// Gives the exit status and the files that the script read.
    pub fn run(
        &self,
        options: &Options,
        console: &Console,
    ) -> (Status, Vec<(PathBuf, text::Stamp)>) {
        let mut session = console.session(options).with_folder(&self.folder);
        if let Err(fault) = self.apply_settings(&mut session, &options.set) {
            return (console.fail(&fault.into(), Status::WrongUsage), Vec::new());
        }
        let status = match console.with_progress(|| session.run(&self.name, &self.text)) {
            Ok(_) => Status::Success,
            Err(error) => console.fail(
                &error,
                if work::stopped() {
                    Status::Interrupted
                } else {
                    Status::ScriptError
                },
            ),
        };
        console.report_timings(&mut session);
        (status, session.world.files_read)
    }

    fn apply_settings(&self, session: &mut Session, settings: &[(String, String)]) -> Result<()> {
        // A script that does not parse reports that when it runs.
        let Some(lets) = settings
            .first()
            .and_then(|_| session.top_level_names(&self.text))
        else {
            return Ok(());
        };
        let names: Vec<String> = lets.iter().map(|(name, _)| name.clone()).collect();
        for (name, written) in settings {
            if !names.contains(name) {
                let all = (!names.is_empty())
                    .then(|| format!("it has {}", listed(names.iter().take(20), "and")));
                let hint = did_you_mean(name, names.iter().map(String::as_str)).or(all);
                return Err(fault!(
                    "`--set {name}` replaces nothing: the script has no top-level `let {name}`"
                )
                .maybe_hint(hint));
            }
            // A date or a code such as 007 is no arithmetic where the script expects text.
            let stays_text =
                lets.contains(&(name.clone(), true)) && !written.starts_with(['"', '\'']);
            let value = if stays_text {
                Value::Text(written.as_str().into())
            } else {
                setting(name, written)?
            };
            session.replacements.insert(name.clone(), value);
        }
        Ok(())
    }
}

/// The value of an expression. What is none, such as a file's name, is text and needs no quotes.
fn setting(name: &str, written: &str) -> Result<Value> {
    let is_bare_word = crate::ops::find(written).is_some();
    let is_expression = written.starts_with(['(', '[', '"', '\''])
        || written
            .split_once('(')
            .is_some_and(|(word, _)| crate::ops::find(word).is_some());
    match Session::new()
        .with_output(std::io::sink())
        .run("--set", written)
    {
        Ok(Some(value)) if !is_bare_word && (is_expression || !written.contains('#')) => {
            Ok(value.inner)
        }
        Err(error) if is_expression => Err(fault!("in `--set {name}`, {}", error.message())),
        _ => Ok(Value::Text(written.into())),
    }
}
