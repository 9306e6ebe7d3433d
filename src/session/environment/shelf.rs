//! Resolves entries, keeping no syntax for the types of loaded modules.
//!
//! A module's syntax takes more memory than all that is inferred from it, and is seldom wanted again: a reload reads
//! the file anew. So each type's is dropped as soon as it is resolved, and the module is parsed again on demand.

use rustc_hash::FxHashMap;

use super::entries::Entries;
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
        let (types, others): (Vec<EntryId>, Vec<EntryId>) = ids.iter().partition(|&&id| self.entries[id].is_type());
        let Resolution { declarations: others, errors } = self.resolve(home, &others);
        let module = self.module_at(home).cloned().filter(|_| errors.is_empty());
        let shelved = types.iter().map(|&id| shelve(&mut self.entries, id));
        let Some(types) = module.and_then(|module| resolve::resolve_types(&mut self.store, &module.scope, shelved))
        else {
            return self.resolve(home, ids);
        };
        let (mut types, mut others) = (types.into_iter(), others.into_iter());
        let next = |&id: &EntryId| if self.entries[id].is_type() { types.next() } else { others.next() };
        let mut declarations = Vec::with_capacity(ids.len());
        declarations.extend(ids.iter().filter_map(next));
        Resolution { declarations, errors }
    }
}

/// Takes the syntax of a type out of its entry.
fn shelve(entries: &mut Entries, id: EntryId) -> Declaration<Ident> {
    let syntax = entries[id].syntax.clone();
    if let Form::Type(declaration) = &syntax.form {
        entries.update(id, |entry| (entry.shelved, entry.syntax.form) = (Some(declaration.name.name), Form::Splice));
    }
    syntax
}
