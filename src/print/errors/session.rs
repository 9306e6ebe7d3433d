//! The wording of errors in commands and in loading.

use crate::diagnostic::SessionError;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn session_error(&self, error: &SessionError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
