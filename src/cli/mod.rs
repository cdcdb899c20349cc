//! The command line: arguments become one settled configuration, and each subcommand has a file.

mod arguments;
mod check;
mod explain;
mod file_list;
mod generate;
mod index;
mod init;
mod options;
mod search;
mod tree;

use std::process::ExitCode;

use clap::Parser;

use crate::terminal::complain;
use arguments::{Arguments, Command};

/// 0 for hits or success, 1 for none or findings, 2 for any error.
type Status = u8;

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => search::run(arguments.search),
        Some(Command::Tree(arguments)) => tree::run(&arguments),
        Some(Command::Explain(arguments)) => explain::run(arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Test(arguments)) => check::test(&arguments),
        Some(Command::Init) => init::run(),
        Some(Command::Index(arguments)) => index::run(&arguments),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        complain(&message);
        2
    }))
}
