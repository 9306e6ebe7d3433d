//! The incremental environment, module loading and commands: input in, reply out.

pub mod api;
mod commands;
mod complete;
mod dialects;
mod environment;
mod load;
mod pipeline;
mod rejection;
mod settings;
mod shell;
