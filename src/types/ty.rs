//! The core `Type`, and the ids that it is made of.

use std::rc::Rc;

use num_bigint::BigUint;
use smallvec::SmallVec;

use super::EntityId;
use crate::source::{Span, Symbol};

/// A type or a kind in the store. Different ids may still be equal types: ask `Store::equal`, not `==`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub(super) u32);

/// A metavariable's key in the table of the checker that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MetaId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LiteralId(pub(super) u32);

/// The arguments of a constructor: index the store with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arguments {
    pub(super) start: u32,
    pub(super) length: u32,
}

impl Arguments {
    pub fn len(self) -> usize {
        self.length as usize
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }
}

/// A few types, owned, so that the store can grow while they are read.
pub type TypeList = SmallVec<[TypeId; INLINE_TYPES]>;

pub(super) const INLINE_TYPES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Variable(VariableId),
    /// Not yet known. The variable holds its name and kind. Outside the checker it occurs only in errors.
    Meta(MetaId, VariableId),
    /// A type constructor or a promoted data constructor with its arguments, invisible ones included.
    Constructor(EntityId, Arguments),
    /// `f a`, where `f` is not a `Constructor`.
    Apply(TypeId, TypeId),
    /// `FUN m a b`, which is never a `Constructor` once it has all its arguments.
    Function {
        multiplicity: TypeId,
        argument: TypeId,
        result: TypeId,
    },
    /// `c => t`
    Qualified {
        constraint: TypeId,
        body: TypeId,
    },
    ForAll(Binder, TypeId),
    Literal(LiteralId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visibility {
    /// `forall {k}.`: invisible, and out of the reach of `@`.
    Inferred,
    /// `forall k.`
    Specified,
    /// `forall k ->`, or an ordinary parameter.
    Required,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub variable: VariableId,
    pub visibility: Visibility,
}

impl Binder {
    pub fn is_visible(self) -> bool {
        self.visibility == Visibility::Required
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    /// Not unique: the printer renames variables that clash.
    pub name: Symbol,
    pub kind: TypeId,
    /// Where the user bound it; `Span::NOWHERE` if the checker or the library made it.
    pub span: Span,
    /// The checker chose the name, so it gives way to the user's names when printed.
    pub generated: bool,
    /// How many binding constructs enclose it while it is being checked.
    pub level: u16,
    /// The node that mentions this variable.
    pub ty: TypeId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Natural(BigUint),
    Symbol(Rc<str>),
    Character(char),
}
