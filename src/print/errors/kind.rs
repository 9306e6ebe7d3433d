//! The wording of kind errors.

use crate::diagnostic::KindError;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn kind_error(&self, error: &KindError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
