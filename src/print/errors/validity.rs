//! The wording of errors in elaborated declarations.

use crate::diagnostic::ValidityError;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn validity_error(&self, error: &ValidityError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
