//! The signature of a pattern synonym.

use super::ambiguity::split_nested;
use super::checker::{Checked, Checker};
use crate::diagnostic::{Check, Holder, TypeViolation};
use crate::types::{EntityId, Type, TypeId};

impl Checker<'_> {
    pub fn pattern_synonym(&mut self, pattern: EntityId, ty: TypeId) -> Checked {
        let (_, _, function) = split_nested(self.store, ty);
        let (mut arguments, mut scrutinee, mut is_linear) = (Vec::new(), self.store.expand(function), false);
        while let Type::Function { multiplicity, argument, result } = self.store[scrutinee] {
            is_linear |= !self.store.equal(multiplicity, TypeId::MANY);
            arguments.push(argument);
            scrutinee = self.store.expand(result);
        }
        self.representations_are_fixed(Holder::PatternArgument, arguments)?;
        self.representations_are_fixed(Holder::PatternScrutinee, [scrutinee])?;
        if !is_linear {
            return Ok(());
        }
        self.at(self.store[pattern].span, |this| {
            this.within(|| Check::PatternSynonym(pattern), |this| this.fail(TypeViolation::LinearPattern(function)))
        })
    }
}
