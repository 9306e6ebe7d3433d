//! The signature of a pattern synonym.

use super::ambiguity::split_nested;
use super::checker::{Checked, Checker};
use crate::diagnostic::{Check, Holder, TypeViolation};
use crate::resolve::instance_head;
use crate::syntax::ast;
use crate::types::{EntityId, Reference, Type, TypeId, VariableId};

impl Checker<'_> {
    pub fn pattern_synonym(&mut self, pattern: EntityId, written: &ast::Type<Reference>, ty: TypeId) -> Checked {
        let (binders, _, function) = split_nested(self.store, ty);
        let (mut arguments, mut scrutinee, mut is_linear) = (Vec::new(), self.store.expand(function), false);
        while let Type::Function { multiplicity, argument, result } = self.store[scrutinee] {
            is_linear |= !self.store.equal(multiplicity, TypeId::MANY);
            arguments.push(argument);
            scrutinee = self.store.expand(result);
        }
        self.representations_are_fixed(Holder::PatternArgument, arguments)?;
        self.representations_are_fixed(Holder::PatternScrutinee, [scrutinee])?;
        let is_existential = |variable: VariableId| {
            existentials(written).iter().any(|binder| binder.span.contains(self.store[variable].span))
        };
        let mut variables: Vec<_> = binders.iter().map(|binder| binder.variable).collect();
        variables.retain(|&variable| is_existential(variable) && self.store.mentions(scrutinee, variable));
        let violation = match (variables.is_empty(), is_linear) {
            (false, _) => TypeViolation::ExistentialInResult { pattern, result: scrutinee, variables },
            (true, true) => TypeViolation::LinearPattern(function),
            (true, false) => return Ok(()),
        };
        self.at(self.store[pattern].span, |this| {
            this.within(|| Check::PatternSynonym(pattern), |this| this.fail(violation))
        })
    }
}

/// The `b` of `forall a. Required => forall b. Provided => t`.
fn existentials(signature: &ast::Type<Reference>) -> &[ast::Binder<Reference>] {
    instance_head(signature).split_forall().0.unwrap_or_default()
}
