//! The declarations of the prompt and of loaded modules, indexed by the names that they use.
//!
//! Invariant: every change to an entry that is older than the last checkpoint is journalled.

use std::collections::BTreeSet;
use std::ops::Index;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clauses::without_classes;
use crate::flags::Language;
use crate::resolve::{Name, Resolved};
use crate::session::pipeline::Added;
use crate::source::{Sources, Span, Symbol};
use crate::syntax::ast::{Declaration, Form, Ident, Namespace};
use crate::types::{Entity, EntityId};

/// Ids grow with time, so they sort entries in the order in which they were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EntryId(u32);

/// Where a declaration was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    Prompt,
    Module(Symbol),
}

/// One top-level declaration, with what it depends on and what came of it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub home: Home,
    pub syntax: Declaration<Ident>,
    /// The name of a loaded type whose syntax has been dropped. Its form is then left unread, as a splice is.
    pub shelved: Option<Symbol>,
    /// The classes that later instances have taken out of its deriving clauses.
    pub underived: Vec<Span>,
    pub binders: Rc<[EntityId]>,
    /// The entities that it used when it was last checked.
    pub mentions: Rc<[EntityId]>,
    /// Every name whose meaning matters to it, found or not, its own included. Sorted.
    pub names: Rc<[Symbol]>,
    /// The entries that it was last checked with, itself included. Empty until then.
    pub group: Rc<[EntryId]>,
    /// Its binders as they were last found good.
    pub entities: Rc<[Entity]>,
    /// The instances that it has in the store.
    pub added: Added,
    /// When it was last found good.
    pub checked_at: u64,
    /// Why it no longer passes.
    pub stale: Option<Rc<str>>,
    /// At GHCi's prompt names keep their first meaning, so the entry cannot be resolved again.
    pub frozen: Option<Rc<Resolved>>,
}

impl Default for Entry {
    fn default() -> Entry {
        Entry {
            home: Home::Prompt,
            syntax: Declaration { span: Span::NOWHERE, language: Language::default(), form: Form::Splice },
            shelved: None,
            underived: Vec::new(),
            binders: Rc::default(),
            mentions: Rc::default(),
            names: Rc::default(),
            group: Rc::default(),
            entities: Rc::default(),
            added: Added::default(),
            checked_at: 0,
            stale: None,
            frozen: None,
        }
    }
}

impl Entry {
    /// The names that it declares or annotates at the top level. Entries that share one are checked together.
    pub fn topics(&self) -> SmallVec<[Name; 2]> {
        let of = |namespace, names: &[Ident]| names.iter().map(|ident| (namespace, ident.name)).collect();
        match &self.syntax.form {
            Form::Type(declaration) => of(Namespace::Type, &[declaration.name]),
            Form::KindSignature(signature) => of(Namespace::Type, &[signature.name]),
            Form::Roles(annotation) => of(Namespace::Type, &[annotation.name]),
            Form::Signature(signature) => of(Namespace::Value, &signature.names),
            Form::Binding(binding) => of(Namespace::Value, &binding.names),
            _ => self.shelved.iter().map(|&name| (Namespace::Type, name)).collect(),
        }
    }

    pub fn is_type(&self) -> bool {
        self.shelved.is_some() || matches!(self.syntax.form, Form::Type(_))
    }

    /// Its source, as far as that still holds.
    pub fn text(&self, sources: &Sources) -> String {
        without_classes(sources.text(self.syntax.span), self.syntax.span, &self.underived)
    }

    pub fn is_instance(&self) -> bool {
        matches!(self.syntax.form, Form::ClassInstance(_) | Form::FamilyInstance(_) | Form::Deriving(_))
    }

    /// A kind signature or a role annotation.
    pub fn is_annotation(&self) -> bool {
        matches!(self.syntax.form, Form::KindSignature(_) | Form::Roles(_))
    }

    /// Each binder as it was last found good.
    pub fn results(&self) -> impl Iterator<Item = (EntityId, &Entity)> {
        self.binders.iter().copied().zip(self.entities.iter())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EntriesCheckpoint {
    slots: usize,
    journal: usize,
}

#[derive(Default)]
pub struct Entries {
    /// New entries share its empty lists, since even an empty `Rc` allocates.
    pub blank: Entry,
    slots: Vec<Option<Box<Entry>>>,
    /// By symbol. May list an entry twice, or one that no longer uses the name: [`Entries::users`] tidies up.
    users: Vec<SmallVec<[EntryId; 4]>>,
    stale: BTreeSet<EntryId>,
    /// The ids that the prompt has used, removed ones too.
    typed: Vec<EntryId>,
    journal: Vec<(EntryId, Box<Entry>)>,
    /// The number of slots at the last checkpoint. A rollback drops the later ones whole.
    journalled: usize,
}

impl Entries {
    /// The id that the next entry will get.
    pub fn next_id(&self) -> EntryId {
        EntryId(self.slots.len() as u32)
    }

    /// Whether there has never been an entry.
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn get(&self, id: EntryId) -> Option<&Entry> {
        self.slots.get(id.0 as usize)?.as_deref()
    }

    pub fn insert(&mut self, entry: Entry) -> EntryId {
        let id = self.next_id();
        self.typed.extend((entry.home == Home::Prompt).then_some(id));
        self.slots.push(Some(Box::new(entry)));
        self.index(id);
        id
    }

    pub fn update(&mut self, id: EntryId, change: impl FnOnce(&mut Entry)) {
        let Some(entry) = &mut self.slots[id.0 as usize] else { return };
        if (id.0 as usize) < self.journalled {
            self.journal.push((id, entry.clone()));
        }
        let names = Rc::clone(&entry.names);
        change(entry);
        for &name in entry.names.iter().filter(|name| names.binary_search(name).is_err()) {
            add_user(&mut self.users, name, id);
        }
        if entry.stale.is_some() {
            self.stale.insert(id);
        } else {
            self.stale.remove(&id);
        }
    }

    pub fn remove(&mut self, id: EntryId) {
        self.stale.remove(&id);
        let entry = self.slots[id.0 as usize].take();
        self.journal.extend(entry.filter(|_| (id.0 as usize) < self.journalled).map(|entry| (id, entry)));
    }

    fn index(&mut self, id: EntryId) {
        let Some(entry) = &self.slots[id.0 as usize] else { return };
        for &name in entry.names.iter() {
            add_user(&mut self.users, name, id);
        }
        if entry.stale.is_some() {
            self.stale.insert(id);
        } else {
            self.stale.remove(&id);
        }
    }

    /// The entries that use or declare a name, oldest first.
    pub fn users(&mut self, name: Symbol) -> SmallVec<[EntryId; 4]> {
        let Some(users) = self.users.get_mut(name.index()) else { return SmallVec::new() };
        let slot = |id: EntryId| self.slots.get(id.0 as usize).and_then(Option::as_ref);
        users.retain(|id| slot(*id).is_some_and(|entry| entry.names.binary_search(&name).is_ok()));
        users.sort_unstable();
        users.dedup();
        users.clone()
    }

    pub fn stale(&self) -> impl Iterator<Item = EntryId> {
        self.stale.iter().copied()
    }

    /// Oldest first.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = (EntryId, &Entry)> {
        self.slots.iter().enumerate().filter_map(|(id, slot)| Some((EntryId(id as u32), slot.as_deref()?)))
    }

    /// Those of the prompt, oldest first.
    pub fn typed(&self) -> Vec<EntryId> {
        self.typed.iter().copied().filter(|&id| self.get(id).is_some()).collect()
    }

    pub fn checkpoint(&mut self) -> EntriesCheckpoint {
        self.journalled = self.slots.len();
        EntriesCheckpoint { slots: self.slots.len(), journal: self.journal.len() }
    }

    pub fn changed_since(&self, checkpoint: EntriesCheckpoint) -> bool {
        self.slots.len() != checkpoint.slots || self.journal.len() != checkpoint.journal
    }

    /// The entries that have been changed or removed since `checkpoint`, as they were then.
    pub fn replaced_since(&self, checkpoint: EntriesCheckpoint) -> FxHashMap<EntryId, &Entry> {
        let records = self.journal[checkpoint.journal..].iter().rev();
        records.filter(|(id, _)| (id.0 as usize) < checkpoint.slots).map(|(id, entry)| (*id, &**entry)).collect()
    }

    pub fn inserted_since(&self, checkpoint: EntriesCheckpoint) -> impl Iterator<Item = &Entry> {
        self.slots[checkpoint.slots..].iter().filter_map(Option::as_deref)
    }

    pub fn roll_back(&mut self, checkpoint: EntriesCheckpoint) {
        for (id, entry) in self.journal.split_off(checkpoint.journal).into_iter().rev() {
            self.slots[id.0 as usize] = Some(entry);
            self.index(id);
        }
        self.slots.truncate(checkpoint.slots);
        let end = self.next_id();
        self.stale.split_off(&end);
        self.typed.truncate(self.typed.partition_point(|&id| id < end));
        self.journalled = checkpoint.slots;
    }
}

fn add_user(users: &mut Vec<SmallVec<[EntryId; 4]>>, name: Symbol, user: EntryId) {
    if users.len() <= name.index() {
        users.resize_with(name.index() + 1, SmallVec::new);
    }
    users[name.index()].push(user);
}

impl Index<EntryId> for Entries {
    type Output = Entry;

    fn index(&self, id: EntryId) -> &Entry {
        self.get(id).expect("an id is not kept past the removal of its entry")
    }
}
