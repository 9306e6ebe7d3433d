//! The instances that entries have in the store, and the replacement of one by another with the same head.

use std::rc::Rc;

use super::check::{Phase, Task};
use super::clauses::remove_derived_class;
use super::{EntryId, Environment, Home};
use crate::print::Report;
use crate::session::api::Mode;
use crate::session::pipeline::Added;
use crate::source::Span;
use crate::types::{Equation, Instance};

impl Environment {
    /// Takes all of an entry's instances out of the store, and gives those that it had of families.
    pub(super) fn withdraw(&mut self, id: EntryId) -> Vec<Rc<Equation>> {
        let added = &self.entries[id].added;
        if !(added.instances.is_empty() && added.equations.is_empty()) {
            // One that clashed with these may now fit.
            let classes = added.instances.iter().map(|instance| instance.class);
            let owners: Vec<_> = classes.chain(added.equations.iter().map(|equation| equation.family)).collect();
            let waits = |&other: &EntryId| self.entries[other].mentions.iter().any(|it| owners.contains(it));
            let waiting: Vec<_> = self.entries.stale().filter(waits).collect();
            waiting.into_iter().for_each(|other| self.schedule(other));
        }
        self.withdraw_class_instances(id);
        self.withdraw_equations(id);
        self.revision.withdrawn.remove(&id).unwrap_or_default()
    }

    pub(super) fn withdraw_class_instances(&mut self, id: EntryId) {
        let instances = &self.entries[id].added.instances;
        if !instances.is_empty() {
            instances.iter().rev().for_each(|instance| self.store.remove_class_instance(instance));
            self.entries.update(id, |entry| entry.added.instances.clear());
        }
    }

    pub(super) fn withdraw_equations(&mut self, id: EntryId) {
        let equations = &self.entries[id].added.equations;
        if !equations.is_empty() {
            equations.iter().rev().for_each(|equation| self.store.remove_family_instance(equation));
            let withdrawn = self.revision.withdrawn.entry(id).or_default();
            self.entries.update(id, |entry| withdrawn.append(&mut entry.added.equations));
        }
    }

    pub(super) fn restore_equations(&mut self, id: EntryId) {
        if let Some(equations) = self.revision.withdrawn.remove(&id) {
            equations.iter().for_each(|equation| self.store.add_family_instance(Rc::clone(equation)));
            self.entries.update(id, |entry| entry.added.equations = equations);
        }
    }

    /// Ends the step that checked these entries, marking the families that now have other instances.
    pub(super) fn compare_instances(&mut self, tasks: &[Task]) {
        for task in tasks {
            let old = self.revision.withdrawn.remove(&task.id).unwrap_or_default();
            let new = self.entries[task.id].added.equations.clone();
            self.compare_equations(task.id, &old, &new);
        }
        self.end_step(tasks.iter().map(|task| task.id), true);
    }

    /// Moves the instances of an entry whose text has moved from `from` to `to`.
    pub(super) fn relocate_instances(&mut self, id: EntryId, from: Span, to: Span) {
        let moved = |span: Span| {
            let shift = |offset: u32| offset - from.start + to.start;
            if from.contains(span) {
                Span { source: to.source, start: shift(span.start), end: shift(span.end) }
            } else {
                to
            }
        };
        let Added { instances, equations } = self.entries[id].added.clone();
        self.withdraw_class_instances(id);
        self.withdraw_equations(id);
        let instances = instances.iter().map(|old| Rc::new(Instance { span: moved(old.span), ..Instance::clone(old) }));
        let instances: Vec<_> = instances.collect();
        instances.iter().for_each(|instance| self.store.add_class_instance(Rc::clone(instance)));
        self.entries.update(id, |entry| entry.added.instances = instances);
        if !equations.is_empty() {
            let equations =
                equations.iter().map(|old| Rc::new(Equation { span: moved(old.span), ..Equation::clone(old) }));
            self.revision.withdrawn.insert(id, equations.collect());
        }
    }

    /// Checks `tasks` and gives each the instances that it added, or leaves the store as it was. At the prompt a new
    /// instance takes the place of an earlier one with the same head.
    pub(super) fn attempt_replacing(&mut self, home: Home, phase: Phase, tasks: &[Task]) -> Result<(), Vec<Report>> {
        let may_replace = home == Home::Prompt && tasks.iter().any(|task| self.revision.is_new(task.id));
        let attempt = |this: &mut Self| {
            let checkpoint = this.store.checkpoint();
            this.attempt(home, phase, tasks).map_err(|errors| {
                let reports = this.reports(home, &errors);
                this.store.roll_back(checkpoint);
                reports
            })
        };
        let added = match attempt(self) {
            Ok(added) => {
                // Equal instances of a family do not clash, so the earlier one is still there.
                if may_replace && self.is_live() && !added.equations.is_empty() {
                    let earlier = self.earlier_instances(tasks);
                    self.replace(&earlier, &added);
                }
                added
            }
            Err(_) if may_replace && self.make_room(home, phase, tasks) => attempt(self)?,
            Err(reports) => return Err(reports),
        };
        self.distribute(tasks, added);
        Ok(())
    }

    /// The entries of the prompt, other than `tasks`, with instances of a class or a family that these mention.
    fn earlier_instances(&mut self, tasks: &[Task]) -> Vec<EntryId> {
        let mut found = Vec::new();
        for &entity in tasks.iter().flat_map(|task| &task.resolved.mentions) {
            if self.store[entity].class().is_some() || self.store[entity].family().is_some() {
                found.extend(self.entries.users(self.store[entity].original.name));
            }
        }
        found.sort_unstable();
        found.dedup();
        found.retain(|&id| self.entries[id].home == Home::Prompt && !self.revision.is_new(id));
        found
    }

    /// Learns the heads of `tasks` by checking them without the earlier instances, and removes those with these heads.
    fn make_room(&mut self, home: Home, phase: Phase, tasks: &[Task]) -> bool {
        let earlier = self.earlier_instances(tasks);
        if earlier.is_empty() {
            return false;
        }
        let checkpoint = self.store.checkpoint();
        for &id in earlier.iter().rev() {
            let Added { instances, equations } = &self.entries[id].added;
            instances.iter().for_each(|instance| self.store.remove_class_instance(instance));
            equations.iter().for_each(|equation| self.store.remove_family_instance(equation));
        }
        let outcome = self.attempt(home, phase, tasks);
        self.store.roll_back(checkpoint);
        outcome.is_ok_and(|added| self.replace(&earlier, &added))
    }

    /// Removes the instances among `earlier` that have a head of `new`, and says whether there were any.
    /// GHCi replaces those of classes alone.
    fn replace(&mut self, earlier: &[EntryId], new: &Added) -> bool {
        let mut any = false;
        for &id in earlier {
            let (old, store) = (&self.entries[id].added, &mut self.store);
            store.open_budget(old.instances.len() + old.equations.len());
            let mut clashing: Vec<Span> = Vec::new();
            for old in &old.instances {
                let mut rivals = new.instances.iter().filter(|new| new.class == old.class);
                clashing
                    .extend(rivals.any(|new| store.are_variants(&old.arguments, &new.arguments)).then_some(old.span));
            }
            for old in old.equations.iter().filter(|_| self.mode == Mode::Live) {
                let mut rivals = new.equations.iter().filter(|new| new.family == old.family);
                clashing.extend(rivals.any(|new| store.are_variants(&old.patterns, &new.patterns)).then_some(old.span));
            }
            any |= !clashing.is_empty();
            clashing.into_iter().for_each(|place| self.remove_instance_at(id, place));
        }
        any
    }

    /// In live mode its source goes too: a class from a deriving clause, or else the whole entry.
    fn remove_instance_at(&mut self, id: EntryId, place: Span) {
        let Some(entry) = self.entries.get(id).filter(|entry| !entry.underived.iter().any(|it| it.contains(place)))
        else {
            return;
        };
        let (mut form, Added { mut instances, mut equations }) = (entry.syntax.form.clone(), entry.added.clone());
        let derived = remove_derived_class(&mut form, place);
        if derived.is_none() && self.is_live() {
            return self.delete_entry(id);
        }
        instances.extract_if(.., |it| it.span == place).for_each(|it| self.store.remove_class_instance(&it));
        // `deriving Generic` gives a `Rep` as well.
        let is_derived = |it: &mut Rc<Equation>| derived.is_some_and(|class| class.contains(it.span));
        equations.extract_if(.., is_derived).for_each(|it| self.store.remove_family_instance(&it));
        self.entries.update(id, |entry| {
            entry.added = Added { instances, equations };
            entry.syntax.form = form;
            entry.underived.extend(derived);
        });
    }

    /// Gives each instance to the entry whose text it comes from.
    fn distribute(&mut self, tasks: &[Task], added: Added) {
        let mut starts: Vec<(Span, EntryId)> =
            tasks.iter().map(|task| (task.resolved.declaration.span, task.id)).collect();
        starts.sort_unstable();
        let owner = |span: Span| {
            let after = starts.partition_point(|(start, _)| (start.source, start.start) <= (span.source, span.start));
            starts[after.saturating_sub(1)].1
        };
        // An equation from a class's default may lie in the class: it goes with the instance of that class.
        let equation_owner = |equation: &Equation| {
            let is_within = |(span, _): &(Span, EntryId)| span.contains(equation.span);
            let class = self.store[equation.family].parent;
            let instance = || added.instances.iter().find(|instance| Some(instance.class) == class);
            let id = owner(equation.span);
            if is_within(&(self.entries[id].syntax.span, id)) { id } else { instance().map_or(id, |it| owner(it.span)) }
        };
        let owners: Vec<EntryId> = added.equations.iter().map(|equation| equation_owner(equation)).collect();
        for (id, equation) in owners.into_iter().zip(added.equations) {
            self.entries.update(id, |entry| entry.added.equations.push(equation));
        }
        for instance in added.instances {
            self.entries.update(owner(instance.span), |entry| entry.added.instances.push(instance));
        }
    }
}
