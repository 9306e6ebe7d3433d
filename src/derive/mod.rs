//! The instances that deriving clauses and standalone deriving declarations stand for.

use std::rc::Rc;

use crate::diagnostic::{Context, Outcome};
use crate::flags::Language;
use crate::source::{Span, Symbol};
use crate::types::{EntityId, Equation, Instance, Store, TypeId};

/// One class of a deriving clause, or one standalone deriving declaration, with its types elaborated.
#[derive(Clone, Debug)]
pub struct Request {
    pub language: Language,
    /// The class in the clause, or the whole standalone declaration.
    pub span: Span,
    /// Innermost first.
    pub contexts: Vec<Context>,
    pub strategy: Option<Strategy>,
    pub head: Head,
}

#[derive(Clone, Debug)]
pub enum Head {
    /// `data T a = … deriving (C b)`. Both types may mention variables freely.
    Clause {
        /// `C b`, of any kind.
        class: TypeId,
        /// `T a`: a data type applied to its parameters, or a data family to the patterns of the instance.
        subject: TypeId,
    },
    /// `deriving instance Eq a => Eq (T a)`, already checked as an instance head.
    Standalone {
        instance: Instance,
        /// The `_` of `deriving instance _ => Eq (T a)`.
        wildcard: Option<Span>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Stock,
    Newtype,
    Anyclass,
    Via(TypeId),
}

/// What [`instances`] added to the store.
#[derive(Debug, Default)]
pub struct Derived {
    pub instances: Vec<Rc<Instance>>,
    pub equations: Vec<Rc<Equation>>,
}

/// Derives all the instances of a module at once, since their contexts depend on each other, and adds them to the
/// store. `in_scope` says whether a data constructor can be named.
pub fn instances(
    _store: &mut Store,
    _module: Symbol,
    _requests: &[Request],
    _in_scope: &dyn Fn(EntityId) -> bool,
) -> Outcome<Derived> {
    Ok(Derived::default())
}
