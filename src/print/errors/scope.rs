//! The wording of errors in scope.

use crate::diagnostic::ScopeError;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn scope_error(&self, error: &ScopeError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
