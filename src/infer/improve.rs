//! Learns about the arguments of a stuck family from its result, where that determines them.

use super::Checker;
use super::unify::Moment;
use crate::types::{
    EntityId, Equation, Family, FamilySort, Substitution, Type, TypeId, TypeList, Unification, VariableId,
};

impl Checker<'_> {
    /// With `type family F a = r | r -> a` and `F Int = Bool`, the equality `F k ~ Bool` makes `k` an `Int`.
    pub(super) fn improve(&mut self, application: TypeId, result: TypeId) {
        let Type::Constructor(entity, arguments) = self.store[application] else { return };
        let Some(family) = self.store[entity].family().cloned() else { return };
        let implied = match family.sort {
            _ if !self.store.has_meta(application) && !self.store.has_meta(result) => return,
            FamilySort::BuiltIn => self.store.implied_equalities(application, result),
            _ if !family.injective.contains(&true) => return,
            _ => {
                let known = match self.store.same_shape(application, result) {
                    true => self.store.parts(result),
                    false => self.arguments_that_give(entity, &family, result).unwrap_or_default(),
                };
                let pairs = known.into_iter().zip(self.store.list(arguments)).zip(&family.injective);
                pairs.filter_map(|(pair, is_determined)| is_determined.then_some(pair)).collect()
            }
        };
        for (left, right) in implied {
            let (left, right) = (self.simplify(left), self.simplify(right));
            self.equate(Moment::Solving, left, right, &mut Vec::new());
        }
    }

    /// The patterns of the equation whose right side is `result`. One that an earlier equation hides does not count.
    fn arguments_that_give(&mut self, entity: EntityId, family: &Family, result: TypeId) -> Option<TypeList> {
        let (equations, is_ordered) = match &family.sort {
            _ if self.store.is_family_application(result) => return None,
            FamilySort::Closed(equations) => (equations.clone(), true),
            _ => (self.store.family_instances(entity).to_vec(), false),
        };
        equations.iter().enumerate().find_map(|(index, equation)| {
            let patterns = self.patterns_that_give(equation, result)?;
            let mut earlier = equations[..if is_ordered { index } else { 0 }].iter();
            let applies =
                earlier.all(|rival| self.store.apart(rival, &patterns) || self.store.compatible(rival, equation));
            applies.then_some(patterns)
        })
    }

    fn patterns_that_give(&mut self, equation: &Equation, result: TypeId) -> Option<TypeList> {
        let bindable = |variable| equation.variables.contains(&variable);
        match self.store.unify_only(&bindable, &[equation.right_type()?], &[result]) {
            Unification::Unifiable(found) | Unification::MaybeApart(found) => {
                let found = self.complete(found, &equation.variables);
                Some(self.store.substitute_all(&found, &equation.patterns))
            }
            Unification::Apart => None,
        }
    }

    /// Gives each of `variables` that has no value a fresh metavariable.
    pub(super) fn complete(&mut self, mut values: Substitution, variables: &[VariableId]) -> Substitution {
        for &variable in variables {
            if values.get(variable).is_none() {
                let kind = self.store.substitute(&values, self.store[variable].kind);
                values.insert(variable, self.fresh(self.store[variable].name, kind));
            }
        }
        values
    }
}
