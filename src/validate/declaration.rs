//! A type declaration as a whole: the extensions that its form needs, and its body.

use std::rc::Rc;

use smallvec::SmallVec;

use super::checker::{Checked, Checker};
use super::constraint::ConstraintSite;
use super::ty::is_plain;
use crate::diagnostic::{Check, Context, DeclarationViolation, Purpose};
use crate::flags::Extension;
use crate::syntax::ast::{self, Body, SignatureSort};
use crate::types::{Definition, EntityId, Equation, Fact, FamilySort, Reference, Sort, TypeId, VariableId};

type Declaration = Rc<ast::TypeDeclaration<Reference>>;

impl Checker<'_> {
    /// Runs `check` "In the data type declaration for ‘T’".
    fn about(&mut self, entity: EntityId, check: impl FnOnce(&mut Self, EntityId) -> Checked) -> Checked {
        let Some(flavour) = self.store[entity].flavour() else { return Ok(()) };
        self.within(|| Context::Flavoured(entity, flavour), |this| check(this, entity))
    }

    pub fn extensions_allow(&mut self, declaration: &Declaration) -> Checked {
        let entity = declaration.name.entity;
        let check = |this: &mut Self| {
            match &declaration.body {
                Body::Synonym(_) => {}
                Body::Data(data) => {
                    this.data_syntax_allowed(entity, data);
                    if let Some(kind) = data.result_kind.as_ref().filter(|_| !this.has(Extension::KindSignatures)) {
                        this.report(DeclarationViolation::KindSignatureOff { entity, kind: kind.clone() });
                    }
                }
                Body::Family(_) => this.family_syntax_allowed(declaration),
                Body::Class(class) => {
                    class.families.iter().for_each(|family| this.family_syntax_allowed(family));
                    return this.defaults_are_complete(entity, class);
                }
            }
            Ok(())
        };
        self.within(|| Context::Declaration(Rc::clone(declaration)), check)
    }

    pub fn data_syntax_allowed(&mut self, entity: EntityId, data: &ast::Data<Reference>) {
        match data.constructors.first() {
            None if !self.has(Extension::EmptyDataDecls) => self.report(DeclarationViolation::NoConstructors(entity)),
            Some(first) if first.result.is_some() && !self.has(Extension::GADTSyntax) => {
                self.report(DeclarationViolation::GadtSyntaxOff(entity));
            }
            _ => {}
        }
    }

    fn family_syntax_allowed(&mut self, declaration: &Declaration) {
        let (Body::Family(written), family) = (&declaration.body, declaration.name.entity) else { return };
        if !self.has(Extension::TypeFamilies) {
            self.report_at(declaration.span, DeclarationViolation::FamiliesOff(family));
        }
        if self.has(Extension::TypeFamilyDependencies) {
            return;
        }
        if let Some(injectivity) = &written.injectivity {
            self.report_at(injectivity.span, DeclarationViolation::InjectivityOff);
        } else if let Some(result) = written.result_variable {
            let (name, kind) = (result.name, written.result_kind.clone());
            self.report_at(declaration.span, DeclarationViolation::ResultVariableOff { family, name, kind });
        }
    }

    /// An associated type has at most one default, and a `default` signature comes with a binding.
    fn defaults_are_complete(&mut self, class: EntityId, written: &ast::Class<Reference>) -> Checked {
        let defaults = written.signatures.iter().filter(|signature| signature.sort == SignatureSort::Default);
        for method in defaults.flat_map(|signature| &signature.names).map(|name| name.entity) {
            if !written.bindings.iter().flat_map(|binding| &binding.names).any(|name| name.entity == method) {
                self.report(DeclarationViolation::DefaultSignatureWithoutBinding { class, method });
            }
        }
        for family in written.families.iter().map(|family| family.name.entity) {
            if written.family_defaults.iter().filter(|equation| equation.left.family.entity == family).count() > 1 {
                return self.fail(DeclarationViolation::SeveralDefaults(family));
            }
        }
        Ok(())
    }

    pub fn declaration(&mut self, declaration: &Declaration) -> Checked {
        self.about(declaration.name.entity, |this, entity| {
            match (this.store[entity].definition.clone(), &declaration.body) {
                (Definition::Synonym(right), _) => this.synonym(entity, right),
                (Definition::Class(class), Body::Class(written)) => this.class(entity, &class, written),
                (Definition::Data(data), _) => {
                    let parameters = &this.store[entity].parameters;
                    let variables: SmallVec<[VariableId; 8]> =
                        parameters.iter().map(|binder| binder.variable).collect();
                    this.data(entity, &variables, &this.store.mention(parameters), &data)
                }
                (Definition::Family(family), Body::Family(written)) => match (&family.sort, &written.sort) {
                    (FamilySort::Closed(equations), ast::FamilySort::Closed(written)) => this.within(
                        || Check::ClosedEquations(entity),
                        |this| this.closed_family(entity, equations, written),
                    ),
                    (_, ast::FamilySort::Abstract) => this.fail(DeclarationViolation::AbstractFamily),
                    _ => Ok(()),
                },
                _ => Ok(()),
            }
        })
    }

    fn synonym(&mut self, entity: EntityId, right: TypeId) -> Checked {
        self.written_type(Purpose::Synonym(entity), right)?;
        let facts = [(Fact::Plain, is_plain(self.store, right)), (Fact::FamilyFree, !self.store.has_family(right))];
        // A walk that ran out of budget proves nothing.
        if self.store.exceeded().is_none() {
            facts.into_iter().filter(|&(_, holds)| holds).for_each(|(fact, _)| self.store.note(entity, fact));
        }
        let kind = self.store[entity].result_kind;
        let is_constraint = |this: &mut Self, kind| matches!(this.store.split_sort(kind), Some((Sort::Constraint, _)));
        let result = self.store.final_result(kind);
        if is_constraint(self, result) && !self.has(Extension::ConstraintKinds) {
            self.report(DeclarationViolation::ConstraintSynonymOff(kind));
        } else if is_constraint(self, kind) {
            self.constraints(self.term_position(), ConstraintSite::Signature, &[right])?;
        }
        Ok(())
    }

    fn closed_family(
        &mut self,
        family: EntityId,
        equations: &[Rc<Equation>],
        written: &[ast::Equation<Reference>],
    ) -> Checked {
        for (equation, written) in equations.iter().zip(written) {
            self.at(written.span, |this| {
                this.binds_its_variables(equation, &written.left, None);
                Ok(())
            })?;
        }
        for (equation, written) in equations.iter().zip(written) {
            self.at(written.span, |this| this.type_equation(equation))?;
        }
        self.keeps_closed_family_injective(family, equations, written);
        Ok(())
    }
}
