//! Notes that spare a check from reading all earlier declarations again.
//!
//! Invariant: a missing [`Fact`] and a leftover head cost only time. So neither is journalled: all facts are dropped
//! when a finished type constructor changes, and heads are never removed.

use rustc_hash::FxHashSet;

use super::{EntityId, Store, Type, TypeId};

/// What holds of an entity and of all that it is defined through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// A synonym whose expansion is valid wherever it stands.
    Plain,
    /// A synonym whose expansion has no type family.
    FamilyFree,
    FiniteSuperclasses,
}

#[derive(Debug, Default)]
pub(super) struct Shortcuts {
    facts: FxHashSet<(EntityId, Fact)>,
    /// A class or family, the position of an argument, and what heads it in some instance: `None` if anything could.
    heads: FxHashSet<(EntityId, usize, Option<EntityId>)>,
}

impl Store {
    pub fn note(&mut self, entity: EntityId, fact: Fact) {
        self.shortcuts.facts.insert((entity, fact));
    }

    pub fn is_noted(&self, entity: EntityId, fact: Fact) -> bool {
        self.shortcuts.facts.contains(&(entity, fact))
    }

    pub(super) fn forget_facts(&mut self) {
        self.shortcuts.facts = FxHashSet::default();
    }

    pub(super) fn note_heads(&mut self, owner: EntityId, arguments: &[TypeId]) {
        for (position, &argument) in arguments.iter().enumerate() {
            self.shortcuts.heads.insert((owner, position, self.rigid_head(argument)));
        }
    }

    /// Whether `argument`, at this position, is apart from every instance of `owner` that the store holds.
    pub fn is_new_head(&self, owner: EntityId, position: usize, argument: TypeId) -> bool {
        let is_taken = |head| self.shortcuts.heads.contains(&(owner, position, head));
        let head = self.rigid_head(argument);
        position < self[owner].arity() && head.is_some() && !is_taken(head) && !is_taken(None)
    }

    /// The constructor at the head of `ty`, if it is apart from every other.
    pub fn rigid_head(&self, ty: TypeId) -> Option<EntityId> {
        let Type::Constructor(entity, _) = self[ty] else { return None };
        (!self.must_be_saturated(entity) && !self.is_sort_constructor(ty)).then_some(entity)
    }
}
