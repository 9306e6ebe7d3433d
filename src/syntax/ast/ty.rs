//! The surface syntax of types and kinds.

use std::ops::Deref;
use std::rc::Rc;

use num_bigint::BigInt;

use super::Word;
use crate::source::{Span, Symbol};

/// Cheap to clone, so that an error can keep the type that it is about.
#[derive(Clone, Debug)]
pub struct Type<N>(Rc<Placed<N>>);

/// With its reference counts this fills one cache line, which is why the rarer nodes box their parts.
#[derive(Debug)]
pub struct Placed<N> {
    pub span: Span,
    pub node: Node<N>,
}

impl<N> Deref for Type<N> {
    type Target = Placed<N>;

    fn deref(&self) -> &Placed<N> {
        &self.0
    }
}

#[derive(Clone, Debug)]
pub enum Node<N> {
    Variable(Symbol),
    /// `Maybe`, `'Just`, `(,)`, `[]`, `(->)`
    Constructor {
        name: N,
        ticked: bool,
    },
    /// `*` under StarIsType
    Star {
        unicode: bool,
    },
    /// `_`
    Wildcard,
    /// A literal, and its spelling.
    Literal(Box<Literal>, Symbol),
    Apply(Type<N>, Type<N>),
    /// `T @k`
    ApplyKind(Type<N>, Type<N>),
    /// `a + b * c`, before fixities are known: the first operand, then each operator with its right operand.
    Chain(Type<N>, Box<[(Type<N>, Type<N>)]>),
    /// The operator is a `Variable` or a `Constructor`.
    Infix {
        left: Type<N>,
        operator: Type<N>,
        right: Type<N>,
    },
    Function {
        argument: Type<N>,
        arrow: Arrow<N>,
        result: Type<N>,
    },
    /// `forall a. t`, or the visible `forall a -> t`
    ForAll {
        visible: bool,
        binders: Box<[Binder<N>]>,
        body: Type<N>,
    },
    Qualified {
        context: Box<Context<N>>,
        body: Type<N>,
    },
    /// `[a]`
    List(Type<N>),
    /// `'[]`, `'[a]`, `[a, b]`
    PromotedList {
        ticked: bool,
        elements: Vec<Type<N>>,
    },
    /// `()`, `(a, b)`, `(# a #)`
    Tuple {
        boxed: bool,
        elements: Vec<Type<N>>,
    },
    /// `'()`, `'(a, b)`
    PromotedTuple(Vec<Type<N>>),
    /// `(# a | b #)`
    Sum(Vec<Type<N>>),
    Parenthesised(Type<N>),
    /// `t :: k`
    Annotated(Type<N>, Type<N>),
    /// `?x :: t`
    ImplicitParameter(Symbol, Type<N>),
    /// `!t` anywhere but on a constructor's field, which is an error.
    Strict(Strictness, Type<N>),
    /// A Template Haskell splice or a quasi-quote.
    Splice,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Number(BigInt),
    Text(Rc<str>),
    Character(char),
}

#[derive(Clone, Debug)]
pub enum Arrow<N> {
    Plain,
    /// `%1 ->` or `⊸`
    Linear,
    /// `%m ->`
    Explicit(Type<N>),
}

/// What stands before `=>`. A tuple gives its elements; a single constraint keeps its parentheses.
#[derive(Clone, Debug)]
pub struct Context<N> {
    pub span: Span,
    pub constraints: Vec<Type<N>>,
}

/// `a`, `(a :: k)`, `{a}` or `@a`
#[derive(Clone, Debug)]
pub struct Binder<N> {
    pub span: Span,
    pub variable: Word,
    pub kind: Option<Type<N>>,
    pub style: BinderStyle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderStyle {
    Plain,
    /// `forall {k}.`
    Braced,
    /// `data T @k`
    Invisible,
    /// Not written: the `k` of `forall (a :: k).`, in a dialect where that binds it.
    Implied,
}

/// A type whose free variables are quantified, unless it starts with a `forall` of its own.
#[derive(Clone, Debug)]
pub struct Signature<N> {
    pub implicit: Vec<Word>,
    pub ty: Type<N>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strictness {
    /// `!` is `Some(true)`, `~` is `Some(false)`.
    pub strict: Option<bool>,
    /// `UNPACK` is `Some(true)`, `NOUNPACK` is `Some(false)`.
    pub unpack: Option<bool>,
}

/// An argument on the left of a family's equation, or of any application.
#[derive(Clone, Debug)]
pub enum Argument<N> {
    Type(Type<N>),
    /// `@k`
    Kind(Type<N>),
}

impl<N> Type<N> {
    pub fn new(span: Span, node: Node<N>) -> Type<N> {
        Type(Rc::new(Placed { span, node }))
    }

    pub fn without_parentheses(&self) -> &Type<N> {
        let mut ty = self;
        while let Node::Parenthesised(inner) = &ty.node {
            ty = inner;
        }
        ty
    }

    /// 2 for `f a b`.
    pub fn count_arguments(&self) -> usize {
        std::iter::successors(
            Some(self),
            |&ty| if let Node::Apply(function, _) = &ty.node { Some(function) } else { None },
        )
        .count()
            - 1
    }

    /// The binders of an outermost `forall … .` and what follows them. Parentheses hide a `forall`.
    pub fn split_forall(&self) -> (Option<&[Binder<N>]>, &Type<N>) {
        match &self.node {
            Node::ForAll { visible: false, binders, body } => (Some(binders), body),
            _ => (None, self),
        }
    }
}

impl<N> Argument<N> {
    pub fn ty(&self) -> &Type<N> {
        let (Argument::Type(ty) | Argument::Kind(ty)) = self;
        ty
    }
}
