//! What can be wrong with a foreign import or export.

use super::Violation;
use crate::types::{EntityId, TypeId};

#[derive(Clone, Debug)]
pub enum ForeignViolation {
    Unacceptable(ForeignPart, Unacceptable),
    /// `foreign import prim` without GHCForeignImportPrim
    PrimOff,
    /// `foreign import prim unsafe`
    PrimSafety,
    /// `foreign import capi "value M_PI" pi :: Int -> Double`
    FunctionAsValue,
}

#[derive(Clone, Copy, Debug)]
pub enum ForeignPart {
    Argument,
    Result,
    Whole,
}

#[derive(Clone, Copy, Debug)]
pub enum Unacceptable {
    /// `[Int]`
    Unmarshallable(TypeId),
    /// `a`
    NotADataType(TypeId),
    /// `CInt`, imported without its constructor.
    HiddenConstructor {
        ty: TypeId,
        newtype: EntityId,
        constructor: EntityId,
    },
    /// `Int#` without UnliftedFFITypes
    Unlifted(TypeId),
    /// `"&errno" errno :: Int`
    NotAnAddress(TypeId),
    /// The pointer of a `"dynamic"` or a `"wrapper"` import must be to the `expected` function.
    WrongPointer {
        expected: TypeId,
        actual: TypeId,
    },
    /// `Int -> forall a. Ptr a`
    NestedForAll,
    Linear,
    /// The result of a `"wrapper"`.
    NotInIo,
    /// Any result under Safe.
    Unsafe,
    /// Of a `"wrapper"`.
    NotOneArgument,
    /// Of a `"dynamic"`.
    NoArgument,
}

impl From<ForeignViolation> for Violation {
    fn from(violation: ForeignViolation) -> Violation {
        Violation::Foreign(violation)
    }
}
