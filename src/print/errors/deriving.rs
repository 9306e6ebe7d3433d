//! The wording of errors in deriving.

use crate::diagnostic::DerivingError;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn deriving_error(&self, error: &DerivingError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
