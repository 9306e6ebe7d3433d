//! Rejects a signature whose variables no use could determine: `f :: F a -> Int`, `g :: Show a => Int`.
//!
//! GHC asks its constraint solver whether the type is a subtype of itself. kindi has no solver, so it takes every
//! variable that a solver could possibly find as determined, and reports only what is ambiguous for certain.

use super::checker::{Checked, Checker};
use super::constraint::{Constraint, classify, with_superclasses};
use super::dependencies::close_under;
use super::occurrences::{Families, add_determined, determined, family_uses, is_injective};
use crate::diagnostic::{Check, Purpose, TypeViolation};
use crate::flags::Extension;
use crate::types::{Binder, Known, MetaId, Store, Substitution, Type, TypeId, VariableId};

impl Checker<'_> {
    pub fn unambiguous(&mut self, purpose: Purpose, ty: TypeId) -> Checked {
        let exempt = matches!(purpose, Purpose::Query { .. } | Purpose::Synonym(_) | Purpose::KindSignature(_));
        if exempt || self.has(Extension::AllowAmbiguousTypes) || self.store.has_meta(ty) {
            return Ok(());
        }
        let (binders, context, body) = split_nested(self.store, ty);
        if binders.is_empty() {
            return Ok(());
        }
        let mut known = determined(self.store, Families::Solved, &[body]);
        let is_known = |known: &[VariableId], binder: &Binder| binder.is_visible() || known.contains(&binder.variable);
        if binders.iter().all(|binder| is_known(&known, binder)) {
            return Ok(());
        }
        let body = self.store.reduce_families(body);
        let Some(equalities) = close_generously(self.store, &binders, &context, body, &mut known) else {
            return Ok(());
        };
        let open = binders.iter().filter(|binder| !is_known(&known, binder)).map(|binder| binder.variable);
        let unknowns = unknowns_for(self.store, open);
        // A given equality could rewrite the family away.
        let in_family = if equalities { None } else { ambiguous_family(self.store, &unknowns, body) };
        let Some(violation) = in_family.or_else(|| self.ambiguous_constraint(purpose, &unknowns, &context, ty)) else {
            return Ok(());
        };
        self.within(|| Check::Ambiguity(purpose), |this| this.fail(violation))
    }

    fn ambiguous_constraint(
        &mut self,
        purpose: Purpose,
        unknowns: &Substitution,
        context: &[TypeId],
        signature: TypeId,
    ) -> Option<TypeViolation> {
        let (wanted, ambiguous) = context.iter().find_map(|&constraint| {
            let Constraint::Class(class, arguments) = classify(self.store, constraint) else { return None };
            if !unknowns.iter().any(|(variable, _)| self.store.mentions(constraint, variable))
                || self.store.has_family(constraint)
            {
                return None;
            }
            // `instance C a` solves `C a0`, and the compiler's own instances solve `Typeable [a0]` in part.
            let arguments = self.store.substitute_all(unknowns, &arguments);
            let built_in = self.is_built_in_class(class);
            let instances = self.store.all_class_instances(class);
            let matches = instances.iter().any(|instance| {
                let variables: Vec<_> = instance.binders.iter().map(|binder| binder.variable).collect();
                self.store.match_types(&variables, &instance.arguments, &arguments).is_some()
            });
            let wanted = self.store.constructor(class, &arguments);
            (!matches && !built_in).then(|| (wanted, unknowns_in(self.store, wanted)))
        })?;
        let (given, span) = (context.to_vec(), self.span);
        Some(TypeViolation::AmbiguousConstraint { wanted, given, ambiguous, signature, purpose, span })
    }
}

/// `forall a. C a => forall b. D b => t` as `[a, b]`, `[C a, D b]` and `t`.
pub(super) fn split_nested(store: &mut Store, mut ty: TypeId) -> (Vec<Binder>, Vec<TypeId>, TypeId) {
    let (mut binders, mut context) = (Vec::new(), Vec::new());
    loop {
        let expanded = store.expand(ty);
        ty = match store[expanded] {
            Type::ForAll(binder, body) => {
                binders.push(binder);
                body
            }
            Type::Qualified { constraint, body } => {
                context.push(constraint);
                body
            }
            _ => return (binders, context, ty),
        };
    }
}

/// Adds to `known` all that a solver might determine, and says whether the context has equalities. Gives nothing if
/// the context could mean anything.
fn close_generously(
    store: &mut Store,
    binders: &[Binder],
    context: &[TypeId],
    body: TypeId,
    known: &mut Vec<VariableId>,
) -> Option<bool> {
    add_determined(store, Families::Solved, body, known);
    let outer = store.free_variables(&[&[body], context].concat());
    known.extend(outer.into_iter().filter(|&free| binders.iter().all(|binder| binder.variable != free)));
    for binder in binders {
        // These are defaulted, which may happen to give the right answer.
        let defaulted = [Known::RuntimeRep, Known::Levity, Known::Multiplicity].map(Known::ty);
        if binder.is_visible() || defaulted.contains(&store[binder.variable].kind) {
            add_determined(store, Families::Solved, store[binder.variable].ty, known);
        }
    }
    let (constraints, mut equalities) = (with_superclasses(store, context), false);
    for constraint in &constraints {
        match constraint {
            Constraint::Opaque | Constraint::Quantified { .. } => return None,
            Constraint::Equality(_, arguments) => {
                equalities = true;
                known.extend(store.free_variables(arguments));
            }
            // An instance's dependency can determine an argument through its own context.
            Constraint::Class(class, arguments)
                if store[*class].class().is_some_and(|c| !c.dependencies.is_empty()) =>
            {
                if arguments.iter().any(|&argument| store.has_family(argument)) {
                    known.extend(store.free_variables(arguments));
                }
            }
            Constraint::Class(..) | Constraint::Tuple(_) => {}
        }
    }
    close_under(store, Families::Solved, &constraints, known);
    Some(equalities)
}

/// A metavariable for each of `variables`, as a use of the signature would make.
fn unknowns_for(store: &mut Store, variables: impl Iterator<Item = VariableId>) -> Substitution {
    let mut unknowns = Substitution::default();
    for (variable, number) in variables.zip(0..) {
        let kind = store.substitute(&unknowns, store[variable].kind);
        let unknown = store.new_meta(MetaId(number), store[variable].name, kind);
        unknowns.insert(variable, store[unknown].ty);
    }
    unknowns
}

/// The metavariables of `ty`, but for those that are only there as the kind of another.
fn unknowns_in(store: &Store, ty: TypeId) -> Vec<VariableId> {
    let all = store.free_variables(&[ty]);
    let is_kind = |variable| all.iter().any(|&other| store.mentions(store[other].kind, variable));
    all.iter().copied().filter(|&variable| store.has_meta(store[variable].ty) && !is_kind(variable)).collect()
}

/// The first application of a family in `body` that is stuck on one of the `unknowns`.
fn ambiguous_family(store: &mut Store, unknowns: &Substitution, body: TypeId) -> Option<TypeViolation> {
    let outer = store.free_variables(&[body]);
    family_uses(store, body).into_iter().find_map(|used| {
        let application = store.constructor(used.family, &used.arguments);
        let instantiated = store.substitute(unknowns, application);
        // Under a nested `forall` there may be further givens; under an injective family, further information.
        let is_nested = store.free_variables(&[application]).iter().any(|variable| !outer.contains(variable));
        let is_annotated = (0..used.arguments.len()).any(|index| is_injective(store, used.family, index));
        (store.has_meta(instantiated) && !is_nested && !is_annotated).then(|| TypeViolation::AmbiguousFamily {
            family: used.family,
            applications: (if store.equal(application, body) { body } else { application }, instantiated),
            expected: body,
            actual: store.substitute(unknowns, body),
            ambiguous: unknowns_in(store, instantiated),
        })
    })
}
