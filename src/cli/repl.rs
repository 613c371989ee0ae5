//! The interactive session.

use super::arguments::Options;
use super::console::{Console, has_colour};
use super::editor::Assistant;
use super::script::Script;
use super::status::Status;
use crate::Session;
use crate::assist::completion::COMMANDS;
use crate::base::words::did_you_mean;
use crate::base::{Result, fail, fault};
use crate::eval::print::{Shown, brief};
use crate::eval::{Environment, Value};
use crate::io::atomic;
use crate::ops::manual;
use crate::syntax::brackets::tokens;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fs, mem};

/// An echoed list longer than this shows only its ends.
const ECHOED_ITEMS: usize = 20;
const HELP: &str = "\
Type a statement, or an expression to see its value. An open bracket or a final |> goes on to
the next line, and a line that starts with |> continues from `it`. Tab completes.

  :help NAME   explain an operation
  :vars        list the variables and functions
  :load FILE   run a script in this session
  :save FILE   write the inputs that worked as a script
  :quit        leave; so does Ctrl-D. Ctrl-C stops an evaluation
";

struct Repl<'a> {
    session: Session,
    console: &'a Console,
    /// The inputs that worked.
    transcript: Vec<String>,
    inputs: usize,
}

/// The line editor, and the file that keeps its history. History is a
/// convenience, so a failure to read or write it is ignored.
struct Prompt {
    editor: Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

pub fn repl(options: &Options, console: &Console) -> Status {
    match converse(options, console) {
        Ok(()) => Status::Success,
        Err(fault) => console.fail(&fault.into(), Status::ScriptError),
    }
}

fn converse(options: &Options, console: &Console) -> Result<()> {
    let mut prompt = Prompt::new().map_err(|error| fault!("cannot use this terminal: {error}"))?;
    let mut repl = Repl {
        session: console.session(options),
        console,
        transcript: Vec::new(),
        inputs: 0,
    };
    repl.session.environment.help_command = ":help";
    let version = env!("CARGO_PKG_VERSION");
    console.show(&format!(
        "fzs {version}. Type :help for help, :quit to leave.\n"
    ));

    while let Some(input) = prompt.read(&repl.session.environment)? {
        console.signals.set_stop(false);
        match input.trim() {
            ":quit" | ":q" | ":exit" => break,
            command if command.starts_with(':') => {
                if let Err(fault) = repl.command(command) {
                    console.report(&fault.into());
                }
            }
            _ => repl.input(&input),
        }
    }
    Ok(())
}

fn history_file() -> Option<PathBuf> {
    match env::var_os("FZS_HISTORY") {
        Some(path) => Some(path.into()),
        None => Some(dirs::data_local_dir()?.join("fzs").join("history")),
    }
}

impl Prompt {
    fn new() -> rustyline::Result<Self> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(2000)?
            .build();
        let mut editor = Editor::with_config(config)?;

        let history = history_file();
        if let Some(path) = &history {
            if let Some(folder) = path.parent() {
                drop(fs::create_dir_all(folder));
            }
            drop(editor.load_history(path));
        }
        Ok(Self { editor, history })
    }

    /// The next input that is not blank, or `None` at Ctrl-D.
    fn read(&mut self, environment: &Environment) -> Result<Option<String>> {
        self.editor.set_helper(Some(Assistant {
            environment: environment.clone(),
            colour: has_colour(&io::stdout()),
        }));

        let input = loop {
            match self.editor.readline("fzs> ") {
                Ok(input) if !input.trim().is_empty() => break input,
                Ok(_) | Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => fail!("cannot read the terminal: {error}"),
            }
        };

        drop(self.editor.add_history_entry(&input));
        if let Some(path) = &self.history {
            drop(self.editor.append_history(path));
        }
        Ok(Some(input))
    }
}

impl Repl<'_> {
    /// Gives the value of a final expression, if the text ran and has one.
    fn run(&mut self, name: &str, text: &str) -> Option<Value> {
        let result = self.console.with_progress(|| self.session.run(name, text));
        self.console.report_timings(&mut self.session);

        match result {
            Ok(last) => {
                self.transcript.push(as_script(text));
                last.map(|value| value.inner)
            }
            Err(error) => {
                self.console.report(&error);
                None
            }
        }
    }

    fn input(&mut self, text: &str) {
        let word = text.split_whitespace().next().unwrap_or_default();
        if ["help", "quit", "exit"].contains(&word) && !self.defines(word) {
            let command = text.trim().replace("exit", "quit");
            let advice = format!("the REPL's commands start with a colon: type :{command}\n");
            self.console.note(&advice);
            return;
        }

        self.inputs += 1;
        let name = format!("input {}", self.inputs);
        let before = self.session.environment.it().cloned();
        if let Some(value) = self.run(&name, text)
            && !ends_in_output(text)
        {
            // A look at a shape's points must not put them in its place.
            if is_look(text)
                && matches!((&before, &value), (Some(Value::Shape(_)), Value::Array(_)))
            {
                self.session
                    .environment
                    .meaning_mut(Environment::IT)
                    .variable = before;
                self.transcript.pop();
                self.transcript.push(format!("print {}\n", text.trim()));
            }

            let shown = Shown {
                value: &value,
                digits: self.session.world.digits,
                most_items: ECHOED_ITEMS,
            };
            self.console.show(&format!("{shown}\n"));
        }
    }

    fn defines(&self, word: &str) -> bool {
        self.session.environment.all().any(|(name, meaning)| {
            name == word && (meaning.variable.is_some() || meaning.function.is_some())
        })
    }

    fn command(&mut self, line: &str) -> Result<()> {
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let argument = argument.trim().trim_matches(['"', '\'']);

        match (command, argument) {
            (":help", "") => self
                .console
                .show(&format!("{HELP}\n{}", manual::overview())),
            (":help", name) => self.console.show(&manual::help(name, ":help")?),
            (":vars", _) => self.console.show(&self.variables()),
            (":load" | ":save", "") => {
                fail!("`{command}` needs a file"; "as in `{command} model.fzs`")
            }
            (":load", file) => self.load(Script::from_file(Path::new(file))?),
            (":save", file) => {
                atomic::write(Path::new(file), self.transcript.concat().as_bytes())?;
                self.console.note(&format!("wrote {file}\n"));
            }
            _ => {
                let hint = did_you_mean(command, COMMANDS).unwrap_or(":help lists them".into());
                fail!("there is no command `{command}`"; "{hint}");
            }
        }
        Ok(())
    }

    fn load(&mut self, script: Script) {
        let own_folder = mem::replace(&mut self.session.world.folder, script.folder);
        self.run(&script.name, &script.text);
        self.session.world.folder = own_folder;
    }

    fn variables(&self) -> String {
        let environment = &self.session.environment;
        let mut lines = String::new();

        for (name, meaning) in environment.all() {
            if Environment::CONSTANTS.contains(&name) {
                continue;
            }
            if let Some(value) = &meaning.variable {
                lines += &format!("{name} = {}\n", self.summary(value));
            }
            if let Some(function) = &meaning.function {
                let symbols = function.parameters.iter();
                let parameters: Vec<_> = symbols.map(|&symbol| environment.text(symbol)).collect();
                lines += &format!("fn {name}({})\n", parameters.join(", "));
            }
        }

        if lines.is_empty() {
            "nothing is defined yet\n".into()
        } else {
            lines
        }
    }

    /// The value, or a description if it is a list too long for a line.
    fn summary(&self, value: &Value) -> String {
        let text = brief(value, self.session.world.digits, 100);
        if text.ends_with('…') && value.len().is_some() {
            value.describe()
        } else {
            text
        }
    }
}

/// An input as lines of a script, in which a leading `|>` would join the
/// statement before it.
fn as_script(input: &str) -> String {
    let first = tokens(input).find(|(token, _)| !token.is_blank());
    let (lead, rest) = input.split_at(first.map_or(0, |(_, range)| range.start));
    let subject = if rest.starts_with("|>") { "it " } else { "" };
    format!("{lead}{subject}{}\n", rest.trim_end())
}

/// Whether the input only asks for a field, as `it.data` and `c.control[:3]` do.
fn is_look(input: &str) -> bool {
    let path = input.split(['[', '#']).next().unwrap_or_default().trim();
    let is_one_statement = !input.trim().contains(['\n', ';', '|']);
    is_one_statement && path.contains('.') && path.split('.').all(crate::syntax::is_name)
}

/// `plot` and `save` hand their subject on, but their result is the picture or
/// the file.
fn ends_in_output(input: &str) -> bool {
    let last_stage = input.rsplit("|>").next().unwrap_or(input).trim_start();
    let operation = tokens(last_stage)
        .next()
        .map(|(_, range)| &last_stage[range]);
    matches!(operation, Some("plot" | "save"))
}
