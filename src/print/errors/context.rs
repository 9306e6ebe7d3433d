//! GHC's "In the …" lines.

use crate::diagnostic::Context;
use crate::print::prelude::*;

impl Printer<'_> {
    pub(super) fn context(&self, _context: &Context) -> Doc {
        Doc::EMPTY
    }
}
