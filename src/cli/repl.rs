//! The interactive session.

use super::Status;
use super::arguments::Options;
use super::console::{Console, has_colour};
use super::editor::{Assistant, COMMANDS};
use super::script::Script;
use crate::base::words::did_you_mean;
use crate::base::{Result, fail, fault, work};
use crate::eval::print::{Shown, brief};
use crate::eval::{Environment, Value};
use crate::io::atomic;
use crate::syntax::brackets::{Token, tokens};
use crate::{Session, ops};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::path::{Path, PathBuf};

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

fn history_file() -> Option<PathBuf> {
    std::env::var_os("FZS_HISTORY")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::data_local_dir()?.join("fzs").join("history")))
}

pub fn repl(options: &Options, console: &Console) -> Status {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .max_history_size(2000)
        .map(|config| config.build());
    let mut editor: Editor<Assistant, FileHistory> = match config.and_then(Editor::with_config) {
        Ok(editor) => editor,
        Err(error) => {
            return console.fail(
                &fault!("cannot use this terminal: {error}").into(),
                Status::ScriptError,
            );
        }
    };
    // History is a convenience: a session without it is still a session.
    let history = history_file();
    if let Some(path) = &history {
        drop((
            path.parent().map(std::fs::create_dir_all),
            editor.load_history(path),
        ));
    }
    let mut repl = Repl {
        session: console.session(options),
        console,
        transcript: Vec::new(),
        inputs: 0,
    };
    console.show(&format!(
        "fzs {}. Type :help for help, :quit to leave.\n",
        env!("CARGO_PKG_VERSION")
    ));
    loop {
        editor.set_helper(Some(Assistant {
            environment: repl.session.environment.clone(),
            colour: has_colour(&std::io::stdout()),
        }));
        let input = match editor.readline("fzs> ") {
            Ok(input) if input.trim().is_empty() => continue,
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Status::Success,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                continue;
            }
            Err(error) => {
                return console.fail(
                    &fault!("cannot read the terminal: {error}").into(),
                    Status::ScriptError,
                );
            }
        };
        drop((
            editor.add_history_entry(&input),
            history.as_ref().map(|path| editor.append_history(path)),
        ));
        work::set_stop(false);
        match input.trim() {
            ":quit" | ":q" | ":exit" => return Status::Success,
            command if command.starts_with(':') => repl
                .command(command)
                .unwrap_or_else(|fault| console.report(&fault.into())),
            _ => repl.input(&input),
        }
    }
}

impl Repl<'_> {
    /// Gives the value of a final expression, if the text ran.
    fn run(&mut self, name: &str, text: &str) -> Option<Option<Value>> {
        let result = self.console.with_progress(|| self.session.run(name, text));
        self.console.report_timings(&mut self.session);
        let value = result
            .inspect_err(|error| self.console.report(error))
            .ok()?;
        // In a script, a leading `|>` would join the statement before it.
        let first = tokens(text)
            .find(|(token, _)| !matches!(token, Token::Comment | Token::Other(' ' | '\t' | '\n')));
        let (lead, rest) = text.split_at(first.map_or(0, |(_, range)| range.start));
        self.transcript.push(format!(
            "{lead}{}{}\n",
            if rest.starts_with("|>") { "it " } else { "" },
            rest.trim_end()
        ));
        Some(value.map(|value| value.inner))
    }

    fn input(&mut self, text: &str) {
        let word = text.split_whitespace().next().unwrap_or_default();
        if ["help", "quit", "exit"].contains(&word)
            && !self.session.environment.all().any(|(name, meaning)| {
                name == word && (meaning.variable.is_some() || meaning.function.is_some())
            })
        {
            return self.console.note(&format!(
                "the REPL's commands start with a colon: type :{}\n",
                text.trim().replace("exit", "quit")
            ));
        }
        self.inputs += 1;
        // `plot` and `save` hand their subject on, but their result is the picture or the file.
        let last_stage = text.rsplit("|>").next().unwrap_or(text).trim_start();
        let is_output = tokens(last_stage)
            .next()
            .is_some_and(|(_, range)| ["plot", "save"].contains(&&last_stage[range]));
        if let Some(Some(value)) = self
            .run(&format!("input {}", self.inputs), text)
            .filter(|_| !is_output)
        {
            self.console.show(&format!(
                "{}\n",
                Shown {
                    value: &value,
                    digits: self.session.world.digits,
                    most_items: ECHOED_ITEMS
                }
            ));
        }
    }

    fn command(&mut self, line: &str) -> Result<()> {
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (command, argument.trim().trim_matches(['"', '\''])) {
            (":help", "") => drop(
                self.console
                    .show(&format!("{HELP}\n{}", ops::manual::overview())),
            ),
            (":help", name) => drop(self.console.show(&ops::manual::help(name)?)),
            (":vars", _) => drop(self.console.show(&self.variables())),
            (":load" | ":save", "") => {
                fail!("`{command}` needs a file"; "as in `{command} model.fzs`")
            }
            (":load", file) => {
                let script = Script::from_file(Path::new(file))?;
                let folder = std::mem::replace(&mut self.session.world.folder, script.folder);
                self.run(&script.name, &script.text);
                self.session.world.folder = folder;
            }
            (":save", file) => {
                atomic::write(Path::new(file), self.transcript.concat().as_bytes())?;
                self.console.note(&format!("wrote {file}\n"));
            }
            _ => {
                return Err(fault!("there is no command `{command}`")
                    .hint(did_you_mean(command, COMMANDS).unwrap_or(":help lists them".into())));
            }
        }
        Ok(())
    }

    fn variables(&self) -> String {
        let environment = &self.session.environment;
        let mut lines = Vec::new();
        for (name, meaning) in environment
            .all()
            .filter(|(name, _)| !Environment::CONSTANTS.contains(name))
        {
            lines.extend(meaning.variable.as_ref().map(|value| {
                match brief(value, self.session.world.digits, 100) {
                    long if long.ends_with('…') && value.len().is_some() => {
                        format!("{name} = {}\n", value.describe())
                    }
                    short => format!("{name} = {short}\n"),
                }
            }));
            lines.extend(meaning.function.as_ref().map(|function| {
                format!(
                    "fn {name}({})\n",
                    function
                        .parameters
                        .iter()
                        .map(|symbol| environment.text(*symbol))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }));
        }
        if lines.is_empty() {
            "nothing is defined yet\n".into()
        } else {
            lines.concat()
        }
    }
}
