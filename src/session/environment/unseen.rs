//! Goes on in live mode where a module or a header is missing, or Template Haskell would have to run, and warns of each once.

use std::rc::Rc;

use super::{Environment, Home, Module};
use crate::diagnostic::{Diagnostic, Problem, SessionError};
use crate::resolve::{self, Provider};
use crate::session::rejection::Rejection;
use crate::source::{SourceName, Span, Symbol};
use crate::syntax::{CppError, SyntaxError, ast};

impl Environment {
    /// Whether an import that is not found is assumed to exist. `import Data.Kinds` at the prompt is a mistake.
    pub fn may_assume(&self, import: &ast::Import) -> bool {
        let is_in_file = matches!(self.sources[import.span.source].name, SourceName::File(_));
        let is_slip =
            || resolve::is_misspelt_module(&self.store.names[import.module.name], self.store.library.modules());
        self.is_live() && !import.boot && (is_in_file || import.package.is_some() || !is_slip())
    }

    /// Warns of the missing modules that have not been warned of yet.
    pub(super) fn warn_of_missing(&mut self, home: Home, imports: &[ast::Import], providers: &[Provider]) {
        for (import, _) in imports.iter().zip(providers).filter(|(_, provider)| provider.is_missing()) {
            let module = import.module.name;
            if Rc::make_mut(&mut self.state.missing_modules).insert(module) {
                self.warn(home, import.module.span, SessionError::AssumedModule { module, similar: self.like(module) });
            }
        }
    }

    pub(super) fn warn_of_unseen(&mut self, module: &Module) {
        let home = Home::Module(module.unit.name);
        self.warn_of_missing(home, &module.unit.header.imports, &module.providers);
        if let Some((span, name)) = &module.unit.missing_header {
            self.warn(home, *span, SessionError::AssumedHeader(Rc::clone(name)));
        }
        if let Some(span) = module.scope.first_splice() {
            self.warn(home, span, SessionError::AssumedSplice);
        }
    }

    /// A module that does not parse without the macros of a missing header has that for its error.
    pub fn reject_module_syntax(
        &mut self,
        missing_header: Option<&(Span, Rc<str>)>,
        errors: Vec<(Span, SyntaxError)>,
    ) -> Rejection {
        let cause =
            missing_header.map(|(span, name)| (*span, SyntaxError::Cpp(CppError::MissingInclude(Rc::clone(name)))));
        self.reject_syntax(cause.into_iter().chain(errors).collect())
    }

    fn like(&self, module: Symbol) -> Vec<&'static str> {
        let mut similar = resolve::similar(&self.store.names[module], self.store.library.modules());
        similar.retain(|&other| resolve::is_misspelt_module(&self.store.names[module], [other]));
        similar
    }

    fn warn(&mut self, home: Home, span: Span, warning: SessionError) {
        if !self.flags(home).warnings.any() {
            return;
        }
        let worded = self.reject(home, &[Diagnostic::new(span, Problem::Session(warning))]);
        self.revision.lints.messages.extend(worded.messages);
    }
}
