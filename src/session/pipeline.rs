//! Takes resolved declarations through inference, validation and deriving, in GHC's order.

use std::rc::Rc;

use crate::diagnostic::Outcome;
use crate::flags::Language;
use crate::resolve::Group;
use crate::source::Symbol;
use crate::syntax::ast::{self, Declaration};
use crate::types::{Equation, Instance, Reference, Store, TypeId};

/// The instances that checking put in the store.
#[derive(Clone, Debug, Default)]
pub struct Added {
    pub classes: Vec<Rc<Instance>>,
    pub families: Vec<Rc<Equation>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub ty: TypeId,
    pub kind: TypeId,
}

pub fn check_group(store: &mut Store, module: Symbol, group: &Group) -> Outcome<Added> {
    Ok(Added::default())
}

pub fn check_rest(store: &mut Store, module: Symbol, declarations: &[&Declaration<Reference>]) -> Outcome<Added> {
    Ok(Added::default())
}

pub fn query(store: &mut Store, language: &Language, ty: &ast::Type<Reference>, normalise: bool) -> Outcome<Answer> {
    Err(Vec::new())
}
