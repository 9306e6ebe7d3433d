//! What only the `kindi` binary needs. Unstable: any release may change it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Location, Session};

/// The stack that a session makes sure of for each input. Growing it once beforehand saves doing so each time.
pub const STACK_SIZE: usize = 1 << 30;

/// A type or class of a loaded module.
#[derive(Clone, Debug)]
pub struct DeclaredKind {
    pub module: String,
    /// An operator is in parentheses.
    pub name: String,
    /// On one line.
    pub kind: String,
    pub location: Option<Location>,
}

/// What may replace the text from the byte `start` to the cursor.
#[derive(Clone, Debug, Default)]
pub struct Completions {
    pub start: usize,
    /// Sorted. A folder ends in `/`.
    pub candidates: Vec<String>,
}

/// Storing `true` stops the running input, which then changes nothing. Each input starts by clearing it.
pub fn interrupt_handle(session: &Session) -> Arc<AtomicBool> {
    session.shell.interrupt_handle()
}

/// Whether `-v0` is in force.
pub fn is_quiet(session: &Session) -> bool {
    session.shell.is_quiet()
}

/// Whether a `:{` is open.
pub fn is_in_block(session: &Session) -> bool {
    session.shell.is_in_block()
}

/// Drops the lines since `:{`.
pub fn cancel_block(session: &mut Session) {
    session.shell.cancel_block();
}

/// Commands, flags, extensions, modules, files or names in scope, as the place of the byte `cursor` calls for.
pub fn complete(session: &mut Session, line: &str, cursor: usize) -> Completions {
    session.shell.complete(line, cursor)
}

/// Every type of every loaded module, in the order of their declarations.
pub fn declared_kinds(session: &mut Session) -> Vec<DeclaredKind> {
    session.shell.declared_kinds()
}
