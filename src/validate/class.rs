//! A class with its superclasses, methods and associated types.

use std::rc::Rc;

use super::ambiguity::split_nested;
use super::checker::{Checked, Checker};
use super::constraint::ConstraintSite;
use crate::diagnostic::{Check, Context, DeclarationViolation, InstanceSort, Purpose};
use crate::flags::Extension;
use crate::syntax::ast::{self, SignatureSort};
use crate::types::{Binder, Class, EntityId, Method, Reference, Store, Type, TypeId, Visibility};

impl Checker<'_> {
    pub fn class(&mut self, id: EntityId, class: &Class, written: &ast::Class<Reference>) -> Checked {
        let arity = self.store[id].parameters.iter().filter(|binder| binder.is_visible()).count();
        let nullary = arity == 0 && self.has(Extension::NullaryTypeClasses);
        if arity != 1 && !nullary && !self.has(Extension::MultiParamTypeClasses) {
            return self.fail(DeclarationViolation::ClassArity { class: id, arity });
        }
        if !class.dependencies.is_empty() && !self.has(Extension::FunctionalDependencies) {
            self.report(DeclarationViolation::DependenciesOff(id));
        }
        self.declared_context(id, ConstraintSite::Declaration, &class.superclasses)?;
        if !self.has(Extension::UndecidableSuperClasses) {
            self.superclasses_end(id);
        }
        if self.found_nothing() {
            for method in &class.methods {
                self.at(self.store[method.entity].span, |this| {
                    this.within(|| Check::Method(method.entity), |this| this.method(id, method, written))
                })?;
            }
        }
        class.families.iter().try_for_each(|&family| self.associated_family(id, arity, family, written))
    }

    fn method(&mut self, class: EntityId, method: &Method, written: &ast::Class<Reference>) -> Checked {
        let purpose = Purpose::Method(method.entity);
        self.written_type(purpose, self.store[method.entity].kind)?;
        if !self.has(Extension::ConstrainedClassMethods) {
            for constraint in split_deeply(self.store, method.ty).1 {
                let (free, parameters) = (self.store.free_variables(&[constraint]), &self.store[class].parameters);
                if !free.is_empty() && free.iter().all(|&id| parameters.iter().any(|binder| binder.variable == id)) {
                    self.report(DeclarationViolation::ConstrainedMethod { method: method.entity, constraint });
                }
            }
        }
        let Some((span, default)) = method.default_signature else { return Ok(()) };
        let defaults = written.signatures.iter().filter(|signature| signature.sort == SignatureSort::Default);
        let name = defaults.flat_map(|signature| &signature.names).find(|name| name.entity == method.entity);
        self.at(name.map_or(span, |name| name.written.span), |this| {
            if !this.differ_only_in_context(method.ty, default) {
                this.report(DeclarationViolation::DefaultSignatureMismatch { method: method.entity, ty: default });
            }
            let closed = this.under_class(class, default);
            this.written_type(purpose, closed)
        })
    }

    /// `default m :: Show a => a -> b` fits `m :: a -> c`, and not `m :: a -> Int`.
    fn differ_only_in_context(&mut self, first: TypeId, second: TypeId) -> bool {
        let (first, second) = (split_deeply(self.store, first), split_deeply(self.store, second));
        [(&first, &second), (&second, &first)].into_iter().all(|((binders, _, general), (_, _, special))| {
            let variables: Vec<_> = binders.iter().map(|binder| binder.variable).collect();
            self.store.match_types(&variables, &[*general], &[*special]).is_some()
        })
    }

    /// `forall a. C a => ty`
    fn under_class(&mut self, class: EntityId, ty: TypeId) -> TypeId {
        let invisible = |&binder: &Binder| match binder.visibility {
            Visibility::Required => Binder { visibility: Visibility::Specified, ..binder },
            _ => binder,
        };
        let binders: Vec<_> = self.store[class].parameters.iter().map(invisible).collect();
        let constraint = self.store.constructor(class, &self.store.mention(&binders));
        let qualified = self.store.qualified(&[constraint], ty);
        self.store.forall(&binders, qualified)
    }

    fn associated_family(
        &mut self,
        class: EntityId,
        arity: usize,
        family: EntityId,
        written: &ast::Class<Reference>,
    ) -> Checked {
        let (of_class, own) = (&self.store[class].parameters, &self.store[family].parameters);
        if arity > 0 && !own.iter().any(|binder| of_class.iter().any(|other| other.variable == binder.variable)) {
            return self.fail(DeclarationViolation::UnrelatedFamily { class, family });
        }
        let default = self.store[family].family().and_then(|family| family.default.as_ref().map(Rc::clone));
        let written = written.family_defaults.iter().find(|equation| equation.left.family.entity == family);
        let Some((default, written)) = default.zip(written) else { return Ok(()) };
        let check = |this: &mut Self| {
            this.default_is_general(&default)?;
            this.binds_its_variables(&default, &written.left, None);
            this.type_equation(&default)
        };
        self.at(written.span, |this| this.within(|| Context::FamilyInstance(InstanceSort::Default, family), check))
    }
}

/// `a -> forall b. C b => b` as `[b]`, `[C b]` and `a -> b`.
fn split_deeply(store: &mut Store, ty: TypeId) -> (Vec<Binder>, Vec<TypeId>, TypeId) {
    let (mut binders, mut context, body) = split_nested(store, ty);
    let expanded = store.expand(body);
    let Type::Function { multiplicity, argument, result } = store[expanded] else { return (binders, context, body) };
    let (later_binders, later_context, result) = split_deeply(store, result);
    binders.extend(later_binders);
    context.extend(later_context);
    (binders, context, store.function(multiplicity, argument, result))
}
