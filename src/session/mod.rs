//! The incremental environment, module loading and commands: input in, reply out.

pub mod api;
mod shell;
