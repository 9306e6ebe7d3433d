//! Scopes, imports, fixity, implicit binders and binding groups: what GHC's renamer does at the level of types.
//!
//! Declarations pass three steps, each of which takes any set of them: [`declare`], [`resolve`] and [`order`].
#![allow(unused_variables)]

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Outcome};
use crate::flags::Language;
use crate::source::{Span, Symbol};
use crate::syntax::ast::{self, Declaration, Ident, Namespace};
use crate::types::{EntityId, Exported, Reference, Store};

/// A name in its namespace.
pub type Name = (Namespace, Symbol);

/// What a home module exports.
#[derive(Debug, Default)]
pub struct Exports;

impl Exports {
    /// The exports of a module whose declarations are declared in `scope`.
    pub fn of(store: &mut Store, scope: &Scope, module: &ast::Module, language: &Language) -> Outcome<Exports> {
        todo!()
    }

    pub fn all(&self) -> &[Exported] {
        todo!()
    }
}

/// Where an imported module's names come from.
#[derive(Clone, Debug)]
pub enum Provider {
    Library,
    Home(Rc<Exports>),
}

/// An import whose list is checked. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Import;

impl Import {
    /// The caller has found the module.
    pub fn new(store: &mut Store, import: &ast::Import, provider: Provider, language: &Language) -> Outcome<Import> {
        todo!()
    }

    /// The implicit `import Prelude`.
    pub fn prelude(store: &mut Store) -> Import {
        todo!()
    }

    /// `:module *M`: all that is in scope at the top level of a loaded module.
    pub fn whole(scope: Rc<Scope>) -> Import {
        todo!()
    }
}

/// How an entity is written in a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Qualification {
    Unqualified,
    /// In scope under this qualifier: an import's alias, or `Ghci1` for what is shadowed.
    Qualified(Symbol),
    /// Written with the module that defines it.
    NotInScope,
}

/// A state that [`Scope::roll_back`] can return to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScopeCheckpoint(usize);

/// The top-level names of a module or of the prompt.
#[derive(Debug)]
pub struct Scope;

impl Scope {
    pub fn for_module(module: Symbol) -> Scope {
        todo!()
    }

    /// At the prompt, own names shadow imports and earlier names, and `M.x` needs no import of `M`.
    pub fn for_prompt(module: Symbol) -> Scope {
        todo!()
    }

    /// The module that [`declare`] puts names in.
    pub fn module(&self) -> Symbol {
        todo!()
    }

    /// Goes on in another module: `Ghci2` after `Ghci1`.
    pub fn enter_module(&mut self, module: Symbol) {}

    /// Replaces all imports. Own names stay.
    pub fn set_imports(&mut self, imports: Vec<Import>) {}

    /// The loaded modules, for `M.x` at the prompt.
    pub fn set_home_modules(&mut self, modules: FxHashMap<Symbol, Rc<Exports>>) {}

    /// Takes an own name out of scope.
    pub fn remove(&mut self, store: &Store, entity: EntityId) {}

    /// What the scope itself declares under a name, and has not shadowed.
    pub fn own(&self, name: Name) -> Option<EntityId> {
        todo!()
    }

    /// Every own entity, shadowed ones too, in no order.
    pub fn own_entities(&self) -> Vec<EntityId> {
        todo!()
    }

    pub fn checkpoint(&self) -> ScopeCheckpoint {
        todo!()
    }

    pub fn roll_back(&mut self, checkpoint: ScopeCheckpoint) {}

    pub fn qualification(&self, store: &Store, entity: EntityId) -> Qualification {
        todo!()
    }

    /// `:info`: all that a name may mean in either namespace, types first, loaded. Built-in syntax counts.
    pub fn meanings(&self, store: &mut Store, name: Ident) -> Outcome<Vec<EntityId>> {
        todo!()
    }

    /// Every way to write a name here: its qualifier, and what it names.
    pub fn names(&self, store: &mut Store) -> Vec<(Option<Symbol>, Exported)> {
        todo!()
    }
}

/// Brings the binders of `declarations` into scope as `Pending` entities with a span, a parent and a fixity, and gives
/// those of each declaration. A name that an earlier call declared is replaced or shadowed. On an error, roll back.
pub fn declare(
    store: &mut Store,
    scope: &mut Scope,
    declarations: &[&Declaration<Ident>],
) -> Outcome<Vec<Vec<EntityId>>> {
    todo!()
}

#[derive(Clone, Debug)]
pub struct Resolved {
    pub declaration: Declaration<Reference>,
    /// The entities that it uses, each once.
    pub mentions: Vec<EntityId>,
    /// The names that were not in scope.
    pub missing: Vec<Name>,
    /// The first error in it, if any: then it must not be checked.
    pub error: Option<Box<Diagnostic>>,
}

#[derive(Debug)]
pub struct Resolution {
    /// One for each declaration given.
    pub declarations: Vec<Resolved>,
    /// What GHC would report of them all, in the order of the source.
    pub errors: Vec<Diagnostic>,
}

pub fn resolve(store: &mut Store, scope: &Scope, declarations: &[&Declaration<Ident>]) -> Resolution {
    todo!()
}

/// The type of a `:kind` query.
pub fn resolve_query(
    store: &mut Store,
    scope: &Scope,
    language: &Language,
    ty: &ast::Type<Ident>,
) -> Outcome<ast::Type<Reference>> {
    todo!()
}

/// A declaration of one form, with its place and its language.
#[derive(Clone, Debug)]
pub struct Declared<T> {
    pub span: Span,
    pub language: Language,
    pub syntax: Rc<T>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub declaration: Declared<ast::TypeDeclaration<Reference>>,
    pub signature: Option<Declared<ast::KindSignature<Reference>>>,
    pub roles: Option<Declared<ast::RoleAnnotation<Reference>>>,
}

/// Types that are checked together, and the instances that can be checked once they are.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// Empty in a first group of instances that need none of the types.
    pub members: Vec<Member>,
    /// Each is a `Form::ClassInstance` or a `Form::FamilyInstance`.
    pub instances: Vec<Declaration<Reference>>,
    /// The places of all these in what [`order`] was given.
    pub sources: Vec<usize>,
}

/// Groups types, their kind signatures and roles, and instances, in GHC's order. Other forms are passed over.
pub fn order(store: &Store, declarations: &[&Resolved]) -> Vec<Group> {
    todo!()
}
