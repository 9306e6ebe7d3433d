//! Why an instance cannot be derived.

use crate::flags::Extension;
use crate::syntax::ast;
use crate::types::{EntityId, Reference, TypeId};

#[derive(Clone, Debug)]
pub enum DerivingError {
    /// `data T c = T deriving (c)`
    IllegalItem(ast::Type<Reference>),
    /// `data T = T deriving (Eq Int)`
    NotUnary(ast::Type<Reference>),
    /// `data T = T deriving Functor`. `class` lacks its last argument.
    IllKinded { class: TypeId, data: EntityId, expected: TypeId, poly_kinds_may_help: bool },
    /// `data instance F Int Int = F deriving Functor`
    CannotDropArguments { head: TypeId },
    /// `newtype N = N Int deriving Eq via Maybe`
    ViaKind { class: EntityId, expected: TypeId, via: TypeId, actual: TypeId },
    /// `data T (f :: Bool -> Type) g a = T (f (g a)) deriving Functor`
    FieldKind { head: TypeId, constructor: EntityId, position: usize, field: TypeId, actual: TypeId },
    /// `deriving instance _ => Eq (T a)` without PartialTypeSignatures, and the context that was inferred
    Wildcard(Vec<TypeId>),
    /// `deriving anyclass Generic` under Safe
    UnsafeGeneric,
    /// The instance is well-kinded, and there is no way to write its methods.
    Underivable {
        head: TypeId,
        class: EntityId,
        strategy: Option<Strategy>,
        /// The type is a newtype, and GeneralizedNewtypeDeriving is on.
        even_by_coercion: bool,
        reason: Obstacle,
    },
}

/// A deriving strategy, as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Stock,
    Newtype,
    Anyclass,
    Via(TypeId),
}

/// A `data` below is the data type without arguments, or the head of the data instance.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// `deriving stock instance C`
    NullaryClass,
    /// `deriving stock instance Eq (a -> b)`
    NotData,
    /// `deriving instance Eq (F Bool)`, with no such data instance
    NoDataInstance(TypeId),
    /// `deriving instance Eq TypeRep`
    HiddenConstructors(EntityId),
    /// `data T = T deriving Num`
    NotStock {
        any_class_would_do: bool,
    },
    /// `newtype N = N Int deriving Num` in Haskell 2010
    NotStockForNewtype,
    /// `deriving anyclass C` without DeriveAnyClass
    AnyClassIsOff,
    /// `deriving instance C (Eq a)` without DeriveAnyClass
    SubjectIsClass {
        subject: EntityId,
        any_class_would_do: bool,
    },
    /// `data T = T Int deriving newtype Eq`
    NotNewtype,
    /// `newtype N a = N (a -> Int) deriving Monad`, or `deriving newtype` without its extension
    CannotCoerce {
        reduces: bool,
    },
    /// The class has a data family, a family without its last variable, or one with that variable in a kind.
    Families {
        data: bool,
        without_variable: Option<EntityId>,
        variable_in_kind: Option<EntityId>,
    },
    Extension(Extension),
    /// `data T deriving Eq` in Haskell 2010
    NoConstructors {
        data: TypeId,
    },
    /// `data T = forall a. T a deriving Eq`, for which a written context would do
    ContextNeeded {
        flaws: Vec<(EntityId, ConstructorFlaw)>,
        wildcard: bool,
    },
    /// `data T a = T (a -> Int) deriving Functor`
    Constructor(EntityId, ConstructorFlaw),
    /// `data T = T Int deriving Enum`
    NotEnumeration {
        data: TypeId,
        coercion_would_do: bool,
    },
    /// `data T = A Int | B deriving Bounded`. With one constructor, `unlifted` is the field that is in the way.
    NotEnumerationOrProduct {
        data: TypeId,
        unlifted: Option<TypeId>,
    },
    /// `data T = T Int# deriving Read`
    UnliftedField(TypeId),
    /// `data Eq a => T a = T a deriving Functor`
    ConstrainedParameter {
        data: TypeId,
        context: Vec<TypeId>,
    },
    /// The data type or the constructors that keep a type from having a `Rep`.
    NotRepresentable(Vec<(EntityId, GenericFlaw)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstructorFlaw {
    /// `C :: T Int`
    Gadt,
    /// `forall b. C b`
    Existential,
    /// `Eq a => C a`
    Constrained,
    /// `C (forall b. b)`
    HigherRank,
    /// `C :: T Int`, for `Functor T`
    FixesParameter,
    /// `C (a -> Int)`
    Contravariant,
    /// `C (Int -> a)`, for `Foldable T`
    Function,
    /// `C (Either a Int)`
    Misplaced,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenericFlaw {
    /// `data Eq a => T a`
    DataContext,
    /// `C ByteArray#`, `C (forall a. a)`
    ExoticField,
    /// `C :: T Int`
    NotVanilla,
    /// `C (Either a a)`, for `Generic1`
    Misplaced,
}
