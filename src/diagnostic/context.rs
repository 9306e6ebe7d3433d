//! What was being checked when an error arose: GHC's "In the …" lines.

use std::rc::Rc;

use crate::source::{Span, Symbol};
use crate::syntax::ast;
use crate::types::{EntityId, Flavour, Reference, TypeId};

#[derive(Clone, Debug)]
pub enum Context {
    /// `In the type ‘Maybe Maybe’`
    Type(ast::Type<Reference>),
    /// `In the kind ‘Maybe’`
    Kind(ast::Type<Reference>),
    /// `In the first argument of ‘Maybe’, namely ‘Maybe’`, counting from 1
    Argument { function: ast::Type<Reference>, argument: ast::Type<Reference>, position: usize },
    /// `In the definition of data constructor ‘MkT’`
    Constructors(Rc<[EntityId]>),
    /// `In the result type of data constructor ‘MkT’`
    ConstructorResult(Rc<[EntityId]>),
    /// `In the data declaration for ‘T’`, in the words of the declaration's keyword
    Declaration(Rc<ast::TypeDeclaration<Reference>>),
    /// `In the data type declaration for ‘T’`, in the words of the type constructor's flavour
    Flavoured(EntityId, Flavour),
    /// `NB: Type ‘T’ was inferred to use visible dependent quantification`, shown however deep the error lies
    InferredDependency(EntityId),
    /// `In the type instance declaration for ‘F’`
    FamilyInstance(InstanceSort, EntityId),
    /// `In the instance declaration for ‘Eq T’`, from the head as written
    ClassInstance(ast::Type<Reference>),
    /// The same for an instance that nobody wrote.
    DerivedInstance(TypeId),
    /// `In the type signature: f :: t`, or `In a standalone kind signature for ‘T’: k`
    Signature(Purpose, ast::Type<Reference>),
    /// `When checking declaration: foreign import ccall safe "sin" f :: t`
    Foreign(Rc<ast::ValueSignature<Reference>>),
    /// `In the pragma: {-# SPECIALISE instance C Int #-}`
    Specialisation(ast::Type<Reference>),
    /// `In the expression: e :: t`
    Expression(Span),
    /// `In an equation for ‘x’: x = e :: t`
    Equation(EntityId, Span),
    /// `In the stand-alone deriving instance for ‘Eq T’`
    StandaloneDeriving(ast::Type<Reference>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstanceSort {
    Type,
    Data,
    Newtype,
    /// The default of an associated type.
    Default,
}

impl InstanceSort {
    pub fn of<N>(instance: &ast::FamilyInstance<N>) -> InstanceSort {
        match instance {
            ast::FamilyInstance::Type { .. } => InstanceSort::Type,
            ast::FamilyInstance::Data { data, .. } if data.keyword == ast::DataKeyword::Newtype => {
                InstanceSort::Newtype
            }
            ast::FamilyInstance::Data { .. } => InstanceSort::Data,
        }
    }
}

/// What a type was written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Value(EntityId),
    Method(EntityId),
    PatternSynonym(EntityId),
    Foreign(EntityId),
    /// `e :: t`
    Expression,
    /// The field of a constructor.
    Constructor(EntityId),
    /// The right side of a synonym.
    Synonym(EntityId),
    /// `type T :: k`
    KindSignature(EntityId),
    /// `t :: k`
    KindAnnotation,
    /// `(a :: k)` where `a` is bound
    BinderKind(Symbol),
    /// `data T :: k`
    DataKind(EntityId),
    /// `type family F :: k`
    FamilyResult(EntityId),
    InstanceHead {
        derived: bool,
    },
    DerivingClause,
    /// `default (t)`
    DefaultDeclaration,
    /// `:kind t`, or `:kind! t` if it normalises
    Query {
        normalise: bool,
    },
}
