//! The `kindi` binary. Its modules use the library's public API alone, and each uses only those above it here.
#![forbid(unsafe_code)]

mod console;

mod transcript;

mod repl;

mod cli;

use std::process::ExitCode;

fn main() -> ExitCode {
    stacker::grow(kindi::unstable::STACK_SIZE, cli::run).into()
}
