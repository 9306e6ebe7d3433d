//! The tables' short spelling of modules and names: `042` is a module, `042.T` a type in it, and `042'x` a value.

use super::table::MODULES;
use crate::source::Names;
use crate::syntax::ast::Namespace;
use crate::types::{Original, Package};

const NUMBER_WIDTH: usize = 3;

/// A module of a bundled package.
#[derive(Clone, Copy)]
pub struct Module {
    pub number: &'static str,
    pub name: &'static str,
    pub package: Package,
    /// The numbers of the modules whose orphan instances an import of it brings, between spaces.
    pub orphans: &'static str,
}

impl Module {
    pub fn all() -> impl Iterator<Item = Module> {
        MODULES.lines().filter_map(Module::read)
    }

    /// Modules are numbered in the order of their names, so one table is sorted by both.
    pub fn named(name: &str) -> Option<Module> {
        Module::read(MODULES.from(NUMBER_WIDTH + 1, name).next()?).filter(|module| module.name == name)
    }

    pub fn numbered(number: &str) -> Option<Module> {
        Module::read(MODULES.from(0, number).next()?)
    }

    fn read(line: &'static str) -> Option<Module> {
        let mut words = line.splitn(7, ' ');
        let (number, name) = (words.next()?, words.next()?);
        let (id, hides_module) = (words.next()?, words.next()? == "hidden");
        let (safe, importable_safely) = (words.next()? == "safe", words.next()? == "trusted");
        let package = Package { id, hides_module, bundled: true, safe, importable_safely };
        Some(Module { number, name, package, orphans: words.next().unwrap_or_default() })
    }

    pub fn key(self, namespace: Namespace, name: &str) -> String {
        [self.number, if namespace == Namespace::Type { "." } else { "'" }, name].concat()
    }
}

pub fn key_of(names: &Names, original: Original) -> Option<String> {
    Some(Module::named(&names[original.module])?.key(original.namespace, &names[original.name]))
}

/// The module's number, the namespace and the name.
pub fn split(key: &str) -> Option<(&str, Namespace, &str)> {
    let (number, rest) = key.split_at_checked(NUMBER_WIDTH)?;
    let (mark, name) = rest.split_at_checked(1)?;
    Some((number, if mark == "." { Namespace::Type } else { Namespace::Value }, name))
}

pub fn original_of(names: &mut Names, key: &str) -> Option<Original> {
    let (number, namespace, name) = split(key)?;
    Some(Original { module: names.intern(Module::numbered(number)?.name), namespace, name: names.intern(name) })
}
