//! The command: arguments, exit codes and the REPL.

mod arguments;
mod console;
mod editor;
mod ending;
mod repl;
mod script;
mod status;
mod watch;

use crate::base::{Result, fail, fault};
use crate::ops::manual;
use crate::{Session, lsp};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use console::Console;
pub use ending::before_sudden_exit;
use script::Script;
use status::Status;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Does what the `fzs` command does with this process's arguments, and gives
/// its exit status.
pub fn run_command() -> ExitCode {
    ExitCode::from(run_command_with(std::env::args_os()))
}

/// The same with other arguments, of which the first is the command's name. It too takes over
/// the process's signals, and may end it.
pub fn run_command_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(arguments);
    let console = Console::new();
    ending::handle_signals(console.signals.clone());

    let status = dispatch(&arguments, &console)
        .unwrap_or_else(|fault| console.fail(&fault.into(), Status::WrongUsage));
    if status == Status::Interrupted {
        ending::die_by_interrupt();
    }
    status as u8
}

/// Fails only on wrong usage.
fn dispatch(arguments: &Arguments, console: &Console) -> Result<Status> {
    let Some(command) = &arguments.command else {
        return run(arguments.file.as_deref(), arguments, console);
    };
    if arguments.code.is_some() || arguments.file.is_some() {
        fail!("give a script or a command, not both");
    }

    let text = match command {
        Command::Run { file } => return run(Some(file), arguments, console),
        Command::Check { files } => return Ok(check(files, console)),
        Command::Lsp { .. } => return Ok(serve(console)),
        Command::Help { name: Some(name) } => help(name)?,
        Command::Help { name: None } => overview(),
        Command::Completions { shell } => completions(*shell),
    };
    console.show(&text);
    Ok(Status::Success)
}

/// Runs the file, the code or the piped input, or else starts the REPL. Fails
/// only on wrong usage.
fn run(file: Option<&Path>, arguments: &Arguments, console: &Console) -> Result<Status> {
    let options = &arguments.options;
    if options.watch {
        let file = file.filter(|file| !is_standard_input(file)).ok_or_else(
            || fault!("`--watch` needs a script file"; "as in `fzs run --watch model.fzs`"),
        )?;
        return Ok(watch::watch(file, options, console));
    }

    let script = match (&arguments.code, file) {
        (Some(code), _) => Ok(Script::from_code(code)),
        (None, Some(file)) => read(file),
        (None, None) if !io::stdin().is_terminal() => Script::from_input(),
        (None, None) if options.set.is_empty() => return Ok(repl::repl(options, console)),
        (None, None) => fail!("`--set` needs a script"),
    };
    Ok(match script {
        Ok(script) => script.run(options, console).status,
        Err(fault) => console.fail(&fault.into(), Status::ScriptError),
    })
}

fn is_standard_input(file: &Path) -> bool {
    file.as_os_str() == "-"
}

fn read(file: &Path) -> Result<Script> {
    if is_standard_input(file) {
        Script::from_input()
    } else {
        Script::from_file(file)
    }
}

fn check(files: &[PathBuf], console: &Console) -> Status {
    let mut status = Status::Success;
    for file in files {
        let diagnostics = match read(file) {
            Ok(script) => Session::new()
                .with_folder(script.folder)
                .check(&script.name, &script.text),
            Err(fault) => vec![fault.into()],
        };
        for diagnostic in &diagnostics {
            status = console.fail(diagnostic, Status::ScriptError);
        }
    }
    status
}

fn serve(console: &Console) -> Status {
    match lsp::serve(io::stdin().lock(), io::stdout().lock()) {
        Ok(()) => Status::Success,
        Err(fault) => console.fail(&fault.into(), Status::ScriptError),
    }
}

fn help(name: &str) -> Result<String> {
    let Some(command) = Arguments::command().find_subcommand(name).cloned() else {
        return manual::help(name, "fzs help");
    };
    let mut command = command.bin_name(format!("fzs {name}"));
    Ok(command.render_long_help().to_string())
}

fn overview() -> String {
    let usage = Arguments::command().render_help();
    let operations = manual::overview();
    format!("{usage}\n{operations}\n`fzs help NAME` explains one.\n")
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "fzs", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
