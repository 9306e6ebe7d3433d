//! The incremental environment, module loading and commands: input in, reply out.
