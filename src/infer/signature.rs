//! Types that are generalised on their own: signatures of all sorts, instance heads and `:kind` queries.

use super::binders::{Outer, Rigidity};
use super::checker::Checked;
use super::generalise::{Candidates, Representations};
use super::ty::Mode;
use super::{Checker, Written};
use crate::diagnostic::{Binding, Context, Outcome, Purpose, Unquantified};
use crate::flags::Extension;
use crate::resolve::free_variables;
use crate::syntax::ast::{Node, Signature};
use crate::types::{Binder, EntityId, Reference, TypeId, VariableId};

/// A generalised type.
pub struct Scheme {
    pub ty: TypeId,
    /// The variables that the user bound at its head.
    pub variables: Vec<VariableId>,
}

impl Checker<'_> {
    /// The type of a value, a pattern synonym or an expression; a standalone kind; a class or `via` type to derive.
    pub fn signature(self, purpose: Purpose, signature: &Signature<Reference>) -> Outcome<Scheme> {
        self.run(signature.ty.span, |this| {
            let start = this.pending.len();
            let scheme = this.scheme(purpose, signature)?;
            this.report_unsolved(start)?;
            let ty = this.zonk(scheme.ty);
            if !matches!(purpose, Purpose::DerivingClause | Purpose::Method(_) | Purpose::InstanceHead { .. }) {
                this.validate(purpose, ty)?;
            }
            Ok(Scheme { ty, ..scheme })
        })
    }

    /// Brings into scope the variables of the signature of `entity`, for the annotations in its binding.
    pub fn with_signature(self, entity: EntityId, scheme: &Scheme) -> Self {
        let binding = Binding::EnclosingSignature(entity, scheme.ty);
        let inferred = self.store.split_foralls(scheme.ty).0.into_iter().map(|binder| binder.variable);
        let inferred: Vec<_> = inferred.filter(|&variable| self.store[variable].generated).collect();
        self.with_variables(&inferred, Some(&binding)).with_variables(&scheme.variables, Some(&binding))
    }

    /// Equalities that are still stuck afterwards wait on: those of a method may need the rest of its class.
    pub(super) fn scheme(&mut self, purpose: Purpose, signature: &Signature<Reference>) -> Checked<Scheme> {
        let (explicit, written) = signature.ty.split_forall();
        let outer = Outer { implicit: &signature.implicit, explicit };
        let mode = if let Purpose::KindSignature(_) = purpose { Mode::KIND } else { Mode::TYPE };
        let binding =
            if let Purpose::InstanceHead { .. } = purpose { Binding::Instance } else { Binding::Signature(purpose) };
        // A value's kind is made outside its `forall`, so `f :: forall r (a :: TYPE r). a` lets `r` escape.
        let is_term = matches!(purpose, Purpose::Value(_) | Purpose::Expression | Purpose::Foreign(_));
        let ((outer_kind, (mut binders, body)), start) = self.solving(|this| {
            if matches!(purpose, Purpose::Value(_) | Purpose::Expression) {
                this.bind_named_wildcards(signature);
            }
            let outer_kind = is_term.then(|| this.fresh_open_kind());
            let checked = this.under_outer(mode, outer, &binding, |this| {
                let kind = outer_kind.unwrap_or_else(|| this.kind_for(purpose));
                this.check(mode, written, kind)
            })?;
            Ok((outer_kind, checked))
        })?;
        self.sort_outer(outer, &mut binders);

        if let Some(kind) = outer_kind {
            self.forbid_open(&mut [kind], Unquantified::SignatureKind)?;
        }
        if matches!(purpose, Purpose::Method(_)) || is_term {
            self.promote_unsolved(start);
        }
        let ty = self.store.forall(&binders, body);
        let inferred = self.generalise(ty)?;
        Ok(Scheme {
            ty: self.store.forall(&inferred, ty),
            variables: binders.iter().map(|binder| binder.variable).collect(),
        })
    }

    fn kind_for(&mut self, purpose: Purpose) -> TypeId {
        match purpose {
            Purpose::InstanceHead { .. } => TypeId::CONSTRAINT,
            Purpose::DerivingClause => self.fresh_kind(),
            Purpose::Method(_) | Purpose::DefaultDeclaration => TypeId::TYPE,
            _ => self.fresh_open_kind(),
        }
    }

    fn bind_named_wildcards(&mut self, signature: &Signature<Reference>) {
        if !self.language.has(Extension::NamedWildCards) {
            return;
        }
        for word in free_variables(&signature.ty) {
            let is_implicit = signature.implicit.iter().any(|implicit| implicit.name == word.name);
            if self.store.names[word.name].starts_with('_') && !is_implicit && self.lookup(word.name).is_none() {
                self.at(word.span, |this| this.bind_wildcard(word.name));
            }
        }
    }

    /// The first pass over a class: what its method tells about the kinds of the class's variables.
    pub(super) fn constrain_by_method(&mut self, signature: &Signature<Reference>) -> Checked<()> {
        let (explicit, written) = signature.ty.split_forall();
        self.scoped(|this| {
            this.bind_outer(Outer { implicit: &signature.implicit, explicit }, Rigidity::AnyVariable)?;
            this.check(Mode::TYPE, written, TypeId::TYPE).map(drop)
        })
    }

    /// The type of `:kind` with its kind, and the variables that this is generalised over.
    ///
    /// A synonym or a family may lack arguments here, and free variables are welcome.
    pub fn query(mut self, written: &Written) -> Outcome<(TypeId, TypeId, Vec<Binder>)> {
        self.language.set(Extension::PolyKinds, true);
        self.run(written.span, |this| {
            let ((ty, kind), start) = this.solving(|this| {
                for word in free_variables(written) {
                    if this.store.names[word.name].starts_with('_') && this.language.has(Extension::NamedWildCards) {
                        this.at(word.span, |this| this.bind_wildcard(word.name));
                    } else {
                        this.bind_implicit(word, Rigidity::AnyVariable);
                    }
                }
                match *written.without_parentheses().node {
                    Node::Wildcard => this.infer(Mode::TYPE, written),
                    Node::Constructor { .. } | Node::Apply(..) | Node::ApplyKind(..) | Node::Infix { .. } => {
                        this.within(Context::Type(written.clone()), |this| this.application(Mode::TYPE, written))
                    }
                    _ => this.within(Context::Type(written.clone()), |this| this.infer(Mode::TYPE, written)),
                }
            })?;

            this.report_unsolved(start)?;
            let binders = this.generalise(kind)?;
            let mut rest = Candidates::default();
            let ty = this.zonk(ty);
            if this.store.has_meta(ty) {
                this.store
                    .free_variables(&[ty])
                    .into_iter()
                    .try_for_each(|free| this.collect(&mut rest, this.store[free].ty, true))?;
                this.quantify(rest, Representations::Default);
            }
            Ok((this.zonk(ty), this.zonk(kind), binders))
        })
    }
}
