//! What the command line may say.

use clap::{Args, Parser, Subcommand, ValueHint, value_parser};
use clap_complete::Shell;
use std::path::PathBuf;

/// Curves and surfaces over fuzzy, type-2 and intuitionistic data.
///
/// With no arguments, fzs starts the REPL, or runs piped input as a script.
#[derive(Parser)]
#[command(name = "fzs", version, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The script to run
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Run CODE as a script
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub code: Option<String>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a script
    Run {
        /// The script, or - for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: PathBuf,
    },
    /// Check syntax, names and options without running
    Check {
        /// The scripts
        #[arg(required = true, value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
    /// Explain an operation, or list them all
    Help {
        /// The operation
        name: Option<String>,
    },
    /// Serve an editor, by the Language Server Protocol
    Lsp {
        /// Editors pass this; there is no other transport
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Write the completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct Options {
    /// Significant digits of printed numbers; 17 shows every bit
    #[arg(
        long,
        global = true,
        value_name = "N",
        default_value_t = 10,
        value_parser = value_parser!(u8).range(1..=17)
    )]
    pub digits: u8,
    /// Replace the value of a top-level `let`
    #[arg(long, global = true, value_name = "NAME=VALUE", value_parser = setting)]
    pub set: Vec<Setting>,
    /// Report the time of each statement and operation
    #[arg(long, global = true)]
    pub timings: bool,
    /// Run again whenever the script or a file that it loads changes
    #[arg(long, global = true)]
    pub watch: bool,
}

/// One `--set NAME=VALUE`.
#[derive(Clone)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

fn setting(text: &str) -> Result<Setting, String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("it is written NAME=VALUE, as in alpha=0.5")?;
    Ok(Setting {
        name: name.trim().into(),
        value: value.trim().into(),
    })
}
