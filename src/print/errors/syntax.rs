//! The wording of errors in syntax.

use crate::syntax::SyntaxError;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn syntax_error(&self, error: &SyntaxError) -> Message {
        Message::uncoded(format!("{error:?}"))
    }
}
