//! The wording of errors in syntax.

use crate::print::prelude::*;
use crate::syntax::SyntaxError;

impl Printer<'_> {
    pub(super) fn syntax_error(&self, error: &SyntaxError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
