//! Types as the user wrote them, laid out as GHC lays them out in errors.

mod declaration;

use super::prelude::*;
use crate::source::Symbol;
use crate::syntax::ast::{Arrow, Binder, BinderStyle, Context, Ident, Node, Strictness, Type};
use crate::syntax::is_operator_name;
use crate::types::Reference;

/// A name in surface syntax. Before resolution it prints as written; after, as the scope qualifies its entity.
pub trait SurfaceName {
    fn bare(&self) -> Symbol;
    fn qualified(&self, printer: &Printer) -> Doc;
}

impl SurfaceName for Ident {
    fn bare(&self) -> Symbol {
        self.name
    }

    fn qualified(&self, printer: &Printer) -> Doc {
        hcat![self.qualifier.map(|qualifier| hcat![printer.text(qualifier), "."]), printer.text(self.name)]
    }
}

impl SurfaceName for Reference {
    fn bare(&self) -> Symbol {
        self.written.name
    }

    fn qualified(&self, printer: &Printer) -> Doc {
        // Built-in syntax such as `[]` stands for an entity of another name.
        let is_own_name = printer.store[self.entity].original.name == self.written.name;
        let is_built_in = matches!(printer.text(self.written.name).as_bytes(), [b'(' | b'[', ..] | b"->" | b":");
        if is_own_name && !is_built_in { printer.name(self.entity) } else { self.written.qualified(printer) }
    }
}

impl Printer<'_> {
    /// `Map.Map`, `+`
    pub fn surface_name(&self, name: &impl SurfaceName) -> Doc {
        name.qualified(self)
    }

    /// `Maybe`, `(+)`
    pub fn surface_prefix(&self, name: &impl SurfaceName) -> Doc {
        parens_if(is_operator_name(self.text(name.bare())), name.qualified(self))
    }

    /// `` `Either` ``, `+`
    pub fn surface_infix(&self, name: &impl SurfaceName) -> Doc {
        let backtick = when(!is_operator_name(self.text(name.bare())), "`");
        hcat![&backtick, name.qualified(self), &backtick]
    }

    pub fn surface<N: SurfaceName>(&self, ty: &Type<N>) -> Doc {
        match &ty.node {
            Node::Variable(spelling) | Node::Literal(_, spelling) => self.text(*spelling).into(),
            Node::Constructor { name, ticked } => hcat![when(*ticked, "'"), self.surface_prefix(name)],
            Node::Star { unicode } => if *unicode { "★" } else { "*" }.into(),
            Node::Wildcard => "_".into(),
            Node::Apply(function, argument) => hsep![self.surface(function), self.surface(argument)],
            Node::ApplyKind(function, kind) => hsep![self.surface(function), hcat!["@", self.surface(kind)]],
            Node::Chain(first, rest) => {
                let lefts = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
                let links: Vec<_> = lefts.zip(rest).collect();
                let last = self.surface(rest.last().map_or(first, |(_, operand)| operand));
                links.into_iter().rfold(last, |right, (left, (operator, _))| self.operation(left, operator, right))
            }
            Node::Infix { left, operator, right } => self.operation(left, operator, self.surface(right)),
            Node::Function { argument, arrow, result } => {
                sep![self.surface(argument), hsep![self.surface_arrow(arrow), self.surface(result)]]
            }
            Node::ForAll { visible, binders, body } => sep![self.telescope(binders, *visible), self.surface(body)],
            Node::Qualified { context, body } => sep![self.surface_context(context), self.surface(body)],
            Node::List(element) => brackets(self.surface(element)),
            Node::PromotedList { ticked: false, elements } => brackets(self.elements(elements)),
            Node::PromotedList { elements, .. } => hcat!["'", brackets(self.ticked_elements(elements))],
            Node::PromotedTuple(elements) => hcat!["'", parens(self.ticked_elements(elements))],
            Node::Tuple { boxed, elements } => {
                let elements = commas(elements.iter().map(|element| self.surface(element)));
                if *boxed { parens(elements) } else { hsep!["(#", elements, "#)"] }
            }
            Node::Sum(alternatives) => {
                let parts = alternatives.iter().flat_map(|alternative| ["|".into(), self.surface(alternative)]);
                hsep!["(#", fsep(parts.skip(1)), "#)"]
            }
            Node::Parenthesised(inner) => parens(self.surface(inner)),
            Node::Annotated(inner, kind) => hsep![self.surface(inner), self.keyword("::"), self.surface(kind)],
            Node::ImplicitParameter(name, inner) => {
                hsep![hcat!["?", self.text(*name)], self.keyword("::"), self.surface(inner)]
            }
            Node::Strict(strictness, inner) => self.strict(*strictness, inner),
            Node::Splice => self.sources.text(ty.span).into(),
        }
    }

    /// `a`, `(a :: k)`, `{a}`, `@a`
    pub fn surface_binder<N: SurfaceName>(&self, binder: &Binder<N>) -> Doc {
        let kind = binder.kind.as_ref().map(|kind| hsep![self.keyword("::"), self.surface(kind)]);
        let inside = hsep![self.text(binder.variable.name), kind];
        match binder.style {
            BinderStyle::Implied => Doc::EMPTY,
            BinderStyle::Braced => braces(inside),
            BinderStyle::Plain => parens_if(binder.kind.is_some(), inside),
            BinderStyle::Invisible => hcat!["@", parens_if(binder.kind.is_some(), inside)],
        }
    }

    /// `(Eq a, Show a) =>`
    pub fn surface_context<N: SurfaceName>(&self, context: &Context<N>) -> Doc {
        hsep![parens_if(context.constraints.len() != 1, self.elements(&context.constraints)), self.keyword("=>")]
    }

    pub fn surface_arrow<N: SurfaceName>(&self, arrow: &Arrow<N>) -> Doc {
        match arrow {
            Arrow::Plain => self.keyword("->").into(),
            Arrow::Linear => self.keyword("%1 ->").into(),
            Arrow::Explicit(multiplicity) => hsep![hcat!["%", self.surface(multiplicity)], self.keyword("->")],
        }
    }

    /// `forall a b.` or `forall a b ->`; nothing if there are no binders.
    fn telescope<N: SurfaceName>(&self, binders: &[Binder<N>], visible: bool) -> Doc {
        let start = hsep![self.keyword("forall"), sep(binders.iter().map(|binder| self.surface_binder(binder)))];
        when(!binders.is_empty(), if visible { hsep![start, self.keyword("->")] } else { hcat![start, "."] })
    }

    fn operation<N: SurfaceName>(&self, left: &Type<N>, operator: &Type<N>, right: Doc) -> Doc {
        let operator = match &operator.node {
            Node::Constructor { name, ticked } => hcat![when(*ticked, "'"), self.surface_infix(name)],
            _ => hcat!["`", self.surface(operator), "`"],
        };
        sep![self.surface(left), sep![operator, right]]
    }

    fn elements<N: SurfaceName>(&self, elements: &[Type<N>]) -> Doc {
        sep(punctuate(",", elements.iter().map(|element| self.surface(element))))
    }

    /// `'[ 'A]` needs its space, since `'['` is a character.
    fn ticked_elements<N: SurfaceName>(&self, elements: &[Type<N>]) -> Doc {
        hcat![when(elements.first().is_some_and(starts_with_tick), " "), self.elements(elements)]
    }

    fn strict<N: SurfaceName>(&self, strictness: Strictness, ty: &Type<N>) -> Doc {
        let unpack = strictness.unpack.map(|unpack| if unpack { "{-# UNPACK #-}" } else { "{-# NOUNPACK #-}" });
        let strict = strictness.strict.map(|strict| if strict { "!" } else { "~" });
        hcat![hsep![unpack, strict], self.surface(ty)]
    }
}

fn starts_with_tick<N>(ty: &Type<N>) -> bool {
    match &ty.node {
        Node::Constructor { ticked, .. } | Node::PromotedList { ticked, .. } => *ticked,
        Node::PromotedTuple(_) => true,
        Node::Apply(first, _)
        | Node::ApplyKind(first, _)
        | Node::Chain(first, _)
        | Node::Infix { left: first, .. }
        | Node::Function { argument: first, .. }
        | Node::Annotated(first, _) => starts_with_tick(first),
        _ => false,
    }
}
