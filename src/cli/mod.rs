//! The command: arguments, exit codes and the REPL.

mod arguments;
mod console;
mod editor;
mod repl;
mod script;
mod watch;

use crate::base::{Fault, fault, work};
use crate::{Session, ops};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use console::Console;
use script::Script;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Success = 0,
    ScriptError = 1,
    WrongUsage = 2,
    Interrupted = 130,
}

/// Does what the `fzs` command does with this process's arguments, and gives its exit status.
pub fn run_command() -> ExitCode {
    let arguments = Arguments::parse();
    // The first Ctrl-C lets the work stop cleanly. If it does not listen, the second ends the process.
    drop(ctrlc::set_handler(|| {
        if work::stopped() {
            std::process::exit(Status::Interrupted as i32)
        } else {
            work::set_stop(true)
        }
    }));
    ExitCode::from(dispatch(&arguments, &Console::new()) as u8)
}

fn dispatch(arguments: &Arguments, console: &Console) -> Status {
    let wrong_usage = |fault: Fault| console.fail(&fault.into(), Status::WrongUsage);
    let file = match &arguments.command {
        Some(_) if arguments.code.is_some() || arguments.file.is_some() => {
            return wrong_usage(fault!("give a script or a command, not both"));
        }
        Some(Command::Check { files }) => return check(files, console),
        Some(Command::Help { name: Some(name) }) => {
            return help(name).map_or_else(wrong_usage, |text| console.show(&text));
        }
        Some(Command::Help { name: None }) => {
            return console.show(&format!(
                "{}\n{}\n`fzs help NAME` explains one.\n",
                Arguments::command().render_help(),
                ops::manual::overview()
            ));
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "fzs", &mut script);
            return console.show(&String::from_utf8_lossy(&script));
        }
        Some(Command::Run { file }) => Some(file),
        None => arguments.file.as_ref(),
    };
    let options = &arguments.options;
    let script = match (file.filter(|file| file.as_os_str() != "-"), &arguments.code) {
        (Some(file), _) if options.watch => return watch::watch(file, options, console),
        _ if options.watch => {
            return wrong_usage(
                fault!("`--watch` needs a script file"; "as in `fzs run --watch model.fzs`"),
            );
        }
        (Some(file), _) => Script::from_file(file),
        (None, Some(code)) => Ok(Script {
            name: "<code>".into(),
            text: code.clone(),
            folder: PathBuf::new(),
        }),
        _ if file.is_none() && std::io::stdin().is_terminal() => {
            return match options.set.first() {
                Some(_) => wrong_usage(fault!("`--set` needs a script")),
                None => repl::repl(options, console),
            };
        }
        _ => Script::from_input(),
    };
    match script {
        Ok(script) => script.run(options, console).0,
        Err(fault) => console.fail(&fault.into(), Status::ScriptError),
    }
}

fn help(name: &str) -> Result<String, Fault> {
    match Arguments::command().find_subcommand(name) {
        Some(command) => Ok(command
            .clone()
            .bin_name(format!("fzs {name}"))
            .render_long_help()
            .to_string()),
        None => ops::manual::help(name),
    }
}

fn check(files: &[PathBuf], console: &Console) -> Status {
    let mut status = Status::Success;
    for file in files {
        let script = if file.as_os_str() == "-" {
            Script::from_input()
        } else {
            Script::from_file(file)
        };
        let diagnostics = script.map_or_else(
            |fault| vec![fault.into()],
            |script| Session::new().check(&script.name, &script.text),
        );
        diagnostics
            .iter()
            .for_each(|diagnostic| status = console.fail(diagnostic, Status::ScriptError));
    }
    status
}
