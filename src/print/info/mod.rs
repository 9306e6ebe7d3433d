//! The answers to `:info`, `:browse` and `:type`. Each ends with a line end.
#![allow(unused_variables)]

use std::rc::Rc;

use super::prelude::*;
use crate::resolve::Scope;
use crate::types::{EntityId, Equation, Instance, Store};

/// The instances that `:info` lists under an entity.
#[derive(Debug, Default)]
pub struct Instances {
    classes: Vec<Rc<Instance>>,
    families: Vec<Rc<Equation>>,
}

impl Instances {
    /// Those that mention `entity` and, unless `all` are wanted as by `:info!`, only names that are in scope.
    pub fn of(store: &mut Store, scope: &Scope, entity: EntityId, all: bool) -> Instances {
        todo!()
    }
}

impl Printer<'_> {
    /// `:info` of one name, given all that it means. A constructor is left out if its type is there too.
    pub fn info(&self, meanings: &[(EntityId, Instances)]) -> String {
        todo!()
    }

    /// `:browse` of a module that exports `entities`, which are loaded.
    pub fn browse(&self, entities: &[EntityId]) -> String {
        todo!()
    }

    /// `:type` of a constructor or a value whose type is known.
    pub fn type_answer(&self, written: &str, entity: EntityId) -> String {
        todo!()
    }
}
