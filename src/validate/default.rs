//! The types of a `default` declaration.

use super::checker::{Checked, Checker};
use crate::diagnostic::{Purpose, TypeViolation};
use crate::flags::Extension;
use crate::syntax::ast::Namespace;
use crate::types::{EntityId, TypeId};

/// The classes that defaulting serves, each with its module and the extension that adds it.
const CLASSES: [(&str, &str, Option<Extension>); 7] = [
    ("Num", "GHC.Internal.Num", None),
    ("IsString", "GHC.Internal.Data.String", Some(Extension::OverloadedStrings)),
    ("Show", "GHC.Internal.Show", Some(Extension::ExtendedDefaultRules)),
    ("Eq", "GHC.Classes", Some(Extension::ExtendedDefaultRules)),
    ("Ord", "GHC.Classes", Some(Extension::ExtendedDefaultRules)),
    ("Foldable", "GHC.Internal.Data.Foldable", Some(Extension::ExtendedDefaultRules)),
    ("Traversable", "GHC.Internal.Data.Traversable", Some(Extension::ExtendedDefaultRules)),
];

impl Checker<'_> {
    /// `default (Bool)` is wrong for want of `Num Bool`. The context of an instance that matches is taken on trust.
    pub fn default_type(&mut self, ty: TypeId) -> Checked {
        self.written_type(Purpose::DefaultDeclaration, ty)?;
        let mut classes = Vec::new();
        for (name, module, extension) in CLASSES {
            if extension.is_none_or(|extension| self.has(extension)) {
                classes.extend(self.store.library_entity(module, Namespace::Type, name));
            }
        }
        let reduced = self.store.reduce_families(ty);
        if classes.iter().any(|&class| self.has_instance(class, reduced)) {
            return Ok(());
        }
        self.fail(TypeViolation::NoDefaultInstance { ty, classes })
    }

    fn has_instance(&mut self, class: EntityId, ty: TypeId) -> bool {
        self.store.all_class_instances(class).iter().any(|instance| {
            let variables: Vec<_> = instance.binders.iter().map(|binder| binder.variable).collect();
            self.store.match_types(&variables, &instance.arguments, &[ty]).is_some()
        })
    }
}
