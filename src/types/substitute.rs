//! Replaces variables by types.
//!
//! Every `forall` that is passed gets a new variable, so nothing is captured.

use smallvec::SmallVec;

use super::{Binder, Store, Type, TypeId, TypeList, VariableId};

/// Applied all at once. A later entry hides an earlier one for the same variable.
#[derive(Clone, Debug, Default)]
pub struct Substitution(SmallVec<[(VariableId, TypeId); 8]>);

impl Substitution {
    pub fn zip(binders: &[Binder], types: &[TypeId]) -> Substitution {
        binders.iter().map(|binder| binder.variable).zip(types.iter().copied()).collect()
    }

    pub fn insert(&mut self, variable: VariableId, ty: TypeId) {
        self.0.push((variable, ty));
    }

    pub fn get(&self, variable: VariableId) -> Option<TypeId> {
        self.0.iter().rev().find(|&&(bound, _)| bound == variable).map(|&(_, ty)| ty)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (VariableId, TypeId)> + '_ {
        self.0.iter().copied()
    }
}

impl FromIterator<(VariableId, TypeId)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (VariableId, TypeId)>>(entries: I) -> Substitution {
        Substitution(entries.into_iter().collect())
    }
}

impl Store {
    pub fn substitute(&mut self, substitution: &Substitution, ty: TypeId) -> TypeId {
        if self.is_closed(ty) || substitution.is_empty() || !self.visit() {
            return ty;
        }
        match self[ty] {
            Type::Variable(variable) => substitution.get(variable).unwrap_or(ty),
            Type::ForAll(..) => {
                let (mut inner, mut binders, mut body) = (substitution.clone(), Vec::new(), ty);
                while let Type::ForAll(binder, rest) = self[body] {
                    binders.push(Binder { variable: self.rebind(&mut inner, binder.variable), ..binder });
                    body = rest;
                }
                let body = self.substitute(&inner, body);
                self.forall(&binders, body)
            }
            _ => Store::map_parts(self, |store| store, ty, |store, part| store.substitute(substitution, part)),
        }
    }

    pub fn substitute_all(&mut self, substitution: &Substitution, types: &[TypeId]) -> TypeList {
        types.iter().map(|&ty| self.substitute(substitution, ty)).collect()
    }

    /// Copies `variable` with its kind substituted, and makes the substitution lead to the copy.
    pub fn rebind(&mut self, substitution: &mut Substitution, variable: VariableId) -> VariableId {
        let kind = self.substitute(substitution, self[variable].kind);
        let copy = self.copy_variable(variable, kind);
        substitution.insert(variable, self[copy].ty);
        copy
    }

    /// Renames well-scoped `variables` apart from all others.
    pub fn freshen(&mut self, variables: impl IntoIterator<Item = VariableId>) -> Substitution {
        let mut substitution = Substitution::default();
        for variable in variables {
            self.rebind(&mut substitution, variable);
        }
        substitution
    }

    /// Rebuilds `ty` with `change` applied to its immediate parts; a `forall` keeps its variable. `state` is anything
    /// that holds the store.
    pub fn map_parts<S>(
        state: &mut S,
        store: impl Fn(&mut S) -> &mut Store,
        ty: TypeId,
        mut change: impl FnMut(&mut S, TypeId) -> TypeId,
    ) -> TypeId {
        let parts = store(state).parts(ty);
        let changed: TypeList = parts.iter().map(|&part| change(state, part)).collect();
        let store = store(state);
        match (store[ty], changed.as_slice()) {
            _ if changed == parts => ty,
            (Type::Constructor(entity, _), arguments) => store.constructor(entity, arguments),
            (Type::Apply(..), &[function, argument]) => store.apply(function, argument),
            (Type::Function { .. }, &[multiplicity, argument, result]) => {
                store.function(multiplicity, argument, result)
            }
            (Type::Qualified { .. }, &[constraint, body]) => store.qualified(&[constraint], body),
            (Type::ForAll(binder, _), &[body]) => store.forall(&[binder], body),
            _ => ty,
        }
    }

    /// The types that `ty` is made of, from left to right. The kind of a `forall`'s variable is not among them.
    pub fn parts(&self, ty: TypeId) -> TypeList {
        match self[ty] {
            Type::Variable(_) | Type::Meta(..) | Type::Literal(_) => TypeList::new(),
            Type::Constructor(_, arguments) => self.list(arguments),
            Type::Apply(first, second) | Type::Qualified { constraint: first, body: second } => {
                TypeList::from_slice(&[first, second])
            }
            Type::Function { multiplicity, argument, result } => {
                TypeList::from_slice(&[multiplicity, argument, result])
            }
            Type::ForAll(_, body) => TypeList::from_slice(&[body]),
        }
    }
}
