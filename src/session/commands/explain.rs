//! The commands that explain: `:why` and `:steps`.

use super::Call;
use crate::diagnostic::CommandError;
use crate::session::rejection::Rejection;
use crate::session::shell::Shell;

pub fn why(_shell: &mut Shell, _call: Call) -> Result<(), Rejection> {
    Err(CommandError::UnsupportedCommand("why").into())
}

pub fn steps(_shell: &mut Shell, _call: Call) -> Result<(), Rejection> {
    Err(CommandError::UnsupportedCommand("steps").into())
}
