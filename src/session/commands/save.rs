//! `:save`
use super::Call;
use crate::session::rejection::Rejection;
use crate::session::shell::Shell;
pub fn save(_shell: &mut Shell, _call: Call) -> Result<(), Rejection> {
    Err(crate::diagnostic::CommandError::UnsupportedCommand("save").into())
}
