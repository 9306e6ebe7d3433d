//! `:undo` and `:delete`.

use super::Call;
use crate::diagnostic::{CommandError, Syntax};
use crate::session::environment::Deletion;
use crate::session::rejection::Rejection;
use crate::session::shell::Shell;

pub fn undo(shell: &mut Shell, call: Call) -> Result<(), Rejection> {
    if call.argument.is_empty() { shell.undo() } else { Err(CommandError::Syntax(Syntax::Undo).into()) }
}

pub fn delete(shell: &mut Shell, call: Call) -> Result<(), Rejection> {
    let words: Vec<&str> = call.argument.split_whitespace().collect();
    let (deletion, names) = match &words[..] {
        [] | ["instance"] => return Err(CommandError::Syntax(Syntax::Delete).into()),
        ["instance", head @ ..] => return shell.environment.delete_instance(&head.join(" ")),
        ["signature", names @ ..] if !names.is_empty() => (Deletion::Signature, names),
        ["role", names @ ..] if !names.is_empty() => (Deletion::Roles, names),
        ["fixity", names @ ..] if !names.is_empty() => (Deletion::Fixity, names),
        names => (Deletion::Everything, names),
    };
    shell.environment.delete(deletion, names)
}
