//! Takes declarations out of the live prompt.

use std::rc::Rc;

use super::{EntryId, Environment, Home};
use crate::diagnostic::CommandError;
use crate::flags::Language;
use crate::session::rejection::Rejection;
use crate::source::Span;
use crate::syntax::ast::{FamilyInstance, Form, Ident, Namespace, Node, Type};
use crate::syntax::{self, TokenClass};
use crate::types::EntityId;

/// What `:delete` takes from a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deletion {
    /// Its declaration, and all of the following.
    Everything,
    Signature,
    Roles,
    Fixity,
}

impl Environment {
    pub fn delete(&mut self, deletion: Deletion, names: &[&str]) -> Result<(), Rejection> {
        for &written in names {
            let name = self.store.names.intern(written.trim_matches(['(', ')', '`']));
            let mut doomed = self.earlier_users(name);
            doomed.retain(|&id| {
                let entry = &self.entries[id];
                let is_about = entry.topics().iter().any(|topic| topic.1 == name);
                match (&entry.syntax.form, deletion) {
                    (Form::Fixity(_), Deletion::Everything | Deletion::Fixity) => true,
                    (Form::KindSignature(_), Deletion::Signature) | (Form::Roles(_), Deletion::Roles) => is_about,
                    (_, deletion) => is_about && deletion == Deletion::Everything,
                }
            });
            if doomed.is_empty() {
                let own = [Namespace::Type, Namespace::Value].iter().find_map(|&it| self.scope.own((it, name)));
                let whole = own.filter(|_| deletion == Deletion::Everything).and_then(|own| self.declarer(own));
                return Err(Rejection::from(match whole {
                    Some(whole) => CommandError::PartOfDeclaration {
                        name: written.into(),
                        whole: self.label(&self.entries[whole]),
                    },
                    None => CommandError::NothingToDelete(written.into()),
                }));
            }
            let had_fixity = doomed.iter().any(|&id| matches!(self.entries[id].syntax.form, Form::Fixity(_)));
            doomed.into_iter().for_each(|id| self.delete_entry(id));
            if had_fixity {
                self.update_fixity(name);
            }
        }
        self.settle(Home::Prompt)
    }

    /// Deletes the instances whose head is written like `head`, but for parentheses and the names of variables.
    pub fn delete_instance(&mut self, head: &str) -> Result<(), Rejection> {
        let wanted = Some(head_key(head));
        let mut doomed = self.entries.typed();
        doomed.retain(|&id| self.instance_head(id) == wanted);
        if doomed.is_empty() {
            return Err(CommandError::NothingToDelete(format!("instance {head}")).into());
        }
        doomed.into_iter().for_each(|id| self.delete_entry(id));
        self.settle(Home::Prompt)
    }

    /// Retires an entry of the prompt, and takes its binders out of scope unless a later entry has declared them.
    pub(super) fn delete_entry(&mut self, id: EntryId) {
        let entry = &self.entries[id];
        let (span, binders, names) = (entry.syntax.span, Rc::clone(&entry.binders), self.own_names(entry));
        self.retire(id);
        for &binder in binders.iter() {
            if span.contains(self.store[binder].span) {
                self.release(binder);
            }
        }
        names.into_iter().for_each(|name| self.disturb(name));
    }

    /// `data A = X` gets its constructor back once `data B = X` is gone.
    fn release(&mut self, binder: EntityId) {
        let former = self.declarer(binder).and_then(|id| self.entries[id].results().find(|result| result.0 == binder));
        match former {
            Some((_, entity)) => *self.store.edit(binder) = entity.clone(),
            None => self.scope.remove(&self.store, binder),
        }
    }

    pub(super) fn instance_head(&self, id: EntryId) -> Option<Vec<String>> {
        head_span(&self.entries[id].syntax.form).map(|span| head_key(self.sources.text(span)))
    }
}

/// `Eq [a]` in `instance Eq a => Eq [a]`, or `F Int` in `type instance F Int = Bool`.
pub(super) fn head_span(form: &Form<Ident>) -> Option<Span> {
    fn without_context(ty: &Type<Ident>) -> Span {
        match &ty.node {
            Node::ForAll { body, .. } | Node::Qualified { body, .. } => without_context(body),
            _ => ty.span,
        }
    }
    let left = match form {
        Form::ClassInstance(instance) => return Some(without_context(&instance.head.ty)),
        Form::Deriving(deriving) => return Some(without_context(&deriving.head.ty)),
        Form::FamilyInstance(instance) => match &**instance {
            FamilyInstance::Type { equation, .. } => &equation.left,
            FamilyInstance::Data { left, .. } => left,
        },
        _ => return None,
    };
    let parts = || left.arguments.iter().map(|argument| argument.ty().span).chain([left.family.span]);
    Some(parts().min()?.to(parts().max()?))
}

fn head_key(head: &str) -> Vec<String> {
    up_to_renaming(head).into_iter().filter(|token| !matches!(token.as_str(), "(" | ")")).collect()
}

/// The tokens of a type, with its variables numbered.
pub fn up_to_renaming<'a>(text: &'a str) -> Vec<String> {
    let mut variables = Vec::new();
    let tokens = syntax::classify(text, Language::default()).into_iter().map(|(range, class)| (&text[range], class));
    let key = |(token, class): (&'a str, _)| match class {
        TokenClass::Comment => None,
        TokenClass::Variable => {
            variables.push(token);
            variables.iter().position(|&other| other == token).map(|number| format!("_{number}"))
        }
        _ => Some(token.to_owned()),
    };
    tokens.filter_map(key).collect()
}
