//! What the core asks of the bundled library.

use std::rc::Rc;

use super::{EntityId, Exported, Instance, Store};
use crate::source::{Names, Symbol};
use crate::syntax::ast::Namespace;

/// The bundled library, which is read only as far as the input needs it.
pub trait Interfaces {
    /// Defines `entity` through [`Store::install`], with all that its definition mentions and, for a family, its
    /// instances. Does nothing if the library has no such entity.
    fn load(&self, store: &mut Store, entity: EntityId);

    /// The library's instances of a class.
    fn instances_of(&self, store: &mut Store, class: EntityId) -> Rc<[Rc<Instance>]>;

    fn has_module(&self, module: &str) -> bool;

    /// All that `module` exports.
    fn exports(&self, names: &mut Names, module: Symbol) -> Vec<Exported>;

    /// What `module` exports under one name, without reading the rest.
    fn find_export(&self, names: &mut Names, module: Symbol, namespace: Namespace, name: Symbol) -> Option<Exported>;

    /// The modules that export a name, the one that people usually import first.
    fn exporters(&self, namespace: Namespace, name: &str) -> Vec<&'static str>;

    /// Every module that can be imported.
    fn modules(&self) -> Vec<&'static str>;
}
