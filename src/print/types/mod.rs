//! Core types as GHC prints them.
#![allow(unused_variables)]

use super::prelude::*;
use crate::types::{Binder, EntityId, Equation, Instance, TypeId, VariableId};

/// Where a type stands, from the loosest place to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Top,
    /// Left of `::`.
    Signature,
    /// Left of an arrow.
    Function,
    /// Beside an operator.
    Operator,
    /// An argument.
    Argument,
}

/// A type has more nodes than can be printed.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge {
    pub limit: usize,
}

/// Prints types whose free variables have been given distinct names.
pub struct TypePrinter<'a> {
    printer: Printer<'a>,
}

impl<'a> Printer<'a> {
    /// Names the free variables of the types of one message, in order: `k`, `k1`, and `k0` for a metavariable.
    pub fn naming(&self, types: impl IntoIterator<Item = TypeId>) -> TypePrinter<'a> {
        TypePrinter { printer: *self }
    }

    /// A type that shares no variable with the rest of its message.
    pub fn ty(&self, ty: TypeId) -> Doc {
        self.naming([ty]).ty(ty)
    }

    pub fn quoted_type(&self, ty: TypeId) -> Doc {
        quotes(self.ty(ty))
    }

    /// The answer to `:kind`, or to `:kind!` if there is a normal form. It ends with a line end.
    pub fn kind_answer(&self, written: &str, kind: TypeId, normal_form: Option<TypeId>) -> Result<String, TooLarge> {
        todo!()
    }
}

impl TypePrinter<'_> {
    /// GHC's `ppr`. A type that is too large is cut short with `...`.
    pub fn ty(&self, ty: TypeId) -> Doc {
        self.at(Precedence::Top, ty)
    }

    pub fn quoted(&self, ty: TypeId) -> Doc {
        quotes(self.ty(ty))
    }

    pub fn at(&self, precedence: Precedence, ty: TypeId) -> Doc {
        todo!()
    }

    /// Without its outer `forall`, unless that says something: GHC's `pprSigmaType`.
    pub fn signature(&self, ty: TypeId) -> Doc {
        todo!()
    }

    /// `entity` applied to all these arguments, invisible ones included: `F [a] Int`, `a ~ b`.
    pub fn application(&self, entity: EntityId, arguments: &[TypeId]) -> Doc {
        todo!()
    }

    /// `a`
    pub fn variable(&self, variable: VariableId) -> Doc {
        todo!()
    }

    /// `a` if its kind is `Type`, or else `(a :: k)`: GHC's `pprTyVar`.
    pub fn binder(&self, variable: VariableId) -> Doc {
        todo!()
    }

    /// `Eq a`, `(Eq a, Show a)`: GHC's `pprTheta`.
    pub fn constraints(&self, constraints: &[TypeId]) -> Doc {
        todo!()
    }
}

impl Printer<'_> {
    /// `instance Eq a => Eq [a] -- Defined at …`: GHC's `pprInstance`.
    pub fn instance(&self, instance: &Instance) -> Doc {
        todo!()
    }

    /// `F [a] = a`, or the left side alone of a data instance.
    pub fn equation(&self, equation: &Equation) -> Doc {
        todo!()
    }

    /// `F [a] = a -- Defined at …`: GHC's `pprCoAxBranchUser`.
    pub fn located_equation(&self, equation: &Equation) -> Doc {
        todo!()
    }
}
