//! Resolves entries, keeping no syntax for the types of loaded modules.
//!
//! A module's syntax takes more memory than all that is inferred from it, and is seldom wanted again: a reload reads
//! the file anew. So each type's is dropped as soon as it is resolved, and the module is parsed again on demand.

use rustc_hash::FxHashMap;

use super::{EntryId, Environment, Home};
use crate::resolve::{self, Resolution};
use crate::source::Span;
use crate::syntax::Text;
use crate::syntax::ast::{Declaration, Form, Ident};

impl Environment {
    pub(super) fn resolve(&mut self, home: Home, ids: &[EntryId]) -> Resolution {
        let mut shelved = match ids.iter().any(|&id| self.entries[id].shelved.is_some()) {
            true => self.parse_again(home),
            false => FxHashMap::default(),
        };
        for &id in ids {
            let syntax = &self.entries[id].syntax;
            shelved.entry(syntax.span).and_modify(|declaration| declaration.language = syntax.language);
        }
        let syntax = ids.iter().map(|&id| &self.entries[id].syntax);
        let declarations: Vec<_> = syntax.map(|syntax| shelved.get(&syntax.span).unwrap_or(syntax)).collect();
        let module = self.module_at(home).cloned();
        let scope = module.as_ref().map_or(&self.scope, |module| &module.scope);
        resolve::resolve(&mut self.store, scope, &declarations)
    }

    fn parse_again(&mut self, home: Home) -> FxHashMap<Span, Declaration<Ident>> {
        let Some(module) = self.module_at(home) else { return FxHashMap::default() };
        let text = Text::new(&self.sources, module.unit.source, module.unit.flags.language);
        let declarations = text.module(&mut self.store.names).into_iter().flat_map(|module| module.declarations);
        declarations.filter(|it| matches!(it.form, Form::Type(_))).map(|it| (it.span, it)).collect()
    }

    /// Resolves all the entries of a module that has just been parsed.
    pub(super) fn resolve_and_shelve(&mut self, home: Home, ids: &[EntryId]) -> Resolution {
        let others: Vec<EntryId> = ids.iter().copied().filter(|&id| !self.entries[id].is_type()).collect();
        let Resolution { declarations: others, mut errors } = self.resolve(home, &others);
        let (mut others, mut declarations) = (others.into_iter(), Vec::with_capacity(ids.len()));
        for &id in ids {
            let Form::Type(declaration) = &self.entries[id].syntax.form else {
                declarations.extend(others.next());
                continue;
            };
            let name = declaration.name.name;
            let alone = self.resolve(home, &[id]);
            declarations.extend(alone.declarations);
            errors.extend(alone.errors);
            self.entries.update(id, |entry| (entry.shelved, entry.syntax.form) = (Some(name), Form::Splice));
        }
        // Which errors GHC reports depends on them all.
        if errors.is_empty() { Resolution { declarations, errors } } else { self.resolve(home, ids) }
    }
}
