//! Surface syntax as GHC prints it in errors.

use super::prelude::*;
use crate::syntax::ast;

impl Printer<'_> {
    pub fn surface<N>(&self, ty: &ast::Type<N>) -> Doc {
        self.sources.text(ty.span).into()
    }
}
