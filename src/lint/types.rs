//! Warnings about types as they are written.

use rustc_hash::FxHashSet;

use super::Linter;
use crate::diagnostic::{Site, Warning};
use crate::flags::{Extension, WarningFlag};
use crate::source::{Span, Symbol};
use crate::syntax::ast::{Arrow, Binder, Context, Namespace, Node, Signature, Type, Word};
use crate::types::{Known, Reference};

/// The free variables of what has been read, once for each occurrence.
pub(super) type Occurrences = Vec<Symbol>;

impl Linter<'_> {
    /// `whole` is what GHC blames for the implicit variables.
    pub(super) fn signature(&mut self, signature: &Signature<Reference>, whole: Span, site: &Site) -> Occurrences {
        self.implicit_variables(&signature.implicit, whole);
        let mut free = Occurrences::new();
        self.ty(&signature.ty, site, &mut free);
        free
    }

    /// Under RequiredTypeArguments the `id` of `f :: id -> id` would be the function.
    pub(super) fn implicit_variables(&mut self, variables: &[Word], whole: Span) {
        if !self.wants(WarningFlag::TermVariableCapture) {
            return;
        }
        for variable in variables {
            if let Some(term) = self.scope.provenance_of(self.store, (Namespace::Value, variable.name))
                && !self.is_field(term.original)
            {
                self.warn(whole, Warning::CapturesTerm(term));
            }
        }
    }

    pub(super) fn types<'t>(
        &mut self,
        types: impl IntoIterator<Item = &'t Type<Reference>>,
        site: &Site,
        free: &mut Occurrences,
    ) {
        types.into_iter().for_each(|ty| self.ty(ty, site, free));
    }

    pub(super) fn context(&mut self, context: Option<&Context<Reference>>, site: &Site, free: &mut Occurrences) {
        self.types(context.iter().flat_map(|context| &context.constraints), site, free);
    }

    pub(super) fn arrow(&mut self, arrow: &Arrow<Reference>, site: &Site, free: &mut Occurrences) {
        if let Arrow::Explicit(multiplicity) = arrow {
            self.ty(multiplicity, site, free);
        }
    }

    pub(super) fn ty(&mut self, ty: &Type<Reference>, site: &Site, free: &mut Occurrences) {
        match &ty.node {
            Node::Variable(name) => free.push(*name),
            Node::Constructor { name, ticked } => self.constructor_name(ty.span, *name, *ticked, false),
            Node::Star { .. } => self.warn(ty.span, Warning::StarIsType),
            Node::Wildcard | Node::Literal(..) | Node::Chain(..) | Node::Splice => {}
            Node::Apply(left, right) | Node::ApplyKind(left, right) | Node::Annotated(left, right) => {
                self.types([left, right], site, free);
            }
            Node::Infix { left, operator, right } => {
                match operator.node {
                    Node::Constructor { name, ticked } => self.constructor_name(operator.span, name, ticked, true),
                    _ => self.ty(operator, site, free),
                }
                self.types([left, right], site, free);
            }
            Node::Function { argument, arrow, result } => {
                self.arrow(arrow, site, free);
                self.types([argument, result], site, free);
            }
            Node::ForAll { binders, body, .. } => {
                let mut inside = Occurrences::new();
                self.ty(body, site, &mut inside);
                self.quantifier(binders, inside, site, free);
            }
            Node::Qualified { context, body } => self.types(context.constraints.iter().chain([body]), site, free),
            Node::List(inner)
            | Node::Parenthesised(inner)
            | Node::ImplicitParameter(_, inner)
            | Node::Strict(_, inner) => self.ty(inner, site, free),
            Node::PromotedList { ticked, elements } => {
                if !ticked {
                    self.warn(ty.span, Warning::UntickedList);
                }
                self.types(elements, site, free);
            }
            Node::Tuple { elements, .. } | Node::PromotedTuple(elements) | Node::Sum(elements) => {
                self.types(elements, site, free);
            }
        }
    }

    /// The binders of a `forall`, given what is free under it.
    pub(super) fn quantifier(
        &mut self,
        binders: &[Binder<Reference>],
        inside: Occurrences,
        site: &Site,
        free: &mut Occurrences,
    ) {
        if !self.wants(WarningFlag::UnusedForalls) && !self.wants(WarningFlag::UnusedTypePatterns) {
            return self.types(binders.iter().filter_map(|binder| binder.kind.as_ref()), site, free);
        }
        let mut inside = FxHashSet::from_iter(inside);
        for binder in binders.iter().rev() {
            if !inside.remove(&binder.variable.name) {
                self.warn(binder.span, Warning::UnusedForAll { binder: binder.clone(), site: site.clone() });
            }
            let mut in_kind = Occurrences::new();
            self.types(&binder.kind, site, &mut in_kind);
            inside.extend(in_kind);
        }
        free.extend(inside);
    }

    fn constructor_name(&mut self, span: Span, name: Reference, ticked: bool, infix: bool) {
        self.mention(name);
        if !ticked && self.store[name.entity].original.namespace == Namespace::Value {
            self.warn(span, Warning::UntickedConstructor { name, infix });
        }
        if name.entity == Known::Equal.id() {
            if name.written.qualifier.is_none()
                && self.wants(WarningFlag::TypeEqualityOutOfScope)
                && !self.scope.binds(self.store, (Namespace::Type, name.written.name))
            {
                self.warn(span, Warning::EqualityOutOfScope);
            }
            if infix && !self.has(Extension::TypeOperators) {
                self.warn(span, Warning::EqualityNeedsOperators);
            }
        }
    }
}
