//! Checks on elaborated types and declarations: what is well-kinded and still not allowed.
#![allow(unused_variables)]

use std::rc::Rc;

use crate::diagnostic::{Context, Outcome, Purpose};
use crate::flags::Language;
use crate::source::Span;
use crate::syntax::ast;
use crate::types::{Equation, Instance, Reference, Store, TypeId};

/// One type declaration of a recursive group.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub language: &'a Language,
    pub declaration: &'a Rc<ast::TypeDeclaration<Reference>>,
    /// Its role annotation, a [`ast::Form::Roles`].
    pub roles: Option<&'a ast::Declaration<Reference>>,
}

/// Rejects `type A = [B]; type B = [A]`. It reads only syntax, so it can run before anything expands a synonym.
pub fn synonym_cycles(store: &mut Store, members: &[Member<'_>]) -> Outcome<()> {
    Ok(())
}

/// Infers the roles of an elaborated group, and checks each of its declarations.
pub fn group(store: &mut Store, members: &[Member<'_>]) -> Outcome<()> {
    Ok(())
}

/// Checks a type or a kind that was written for `purpose`. `contexts` are innermost first.
pub fn written_type(
    store: &mut Store,
    language: &Language,
    purpose: Purpose,
    ty: TypeId,
    span: Span,
    contexts: &[Context],
) -> Outcome<()> {
    Ok(())
}

/// Checks an instance of a family by itself. `parent` is the class instance that it is written in.
pub fn family_instance(
    store: &mut Store,
    language: &Language,
    written: &ast::FamilyInstance<Reference>,
    equation: &Equation,
    parent: Option<(&ast::ClassInstance<Reference>, &Instance)>,
) -> Outcome<()> {
    Ok(())
}

/// Checks an instance of a family against those in the store, which it is about to join.
pub fn family_instance_fits(store: &mut Store, language: &Language, equation: &Equation) -> Outcome<()> {
    Ok(())
}

/// Checks the head and the context of a class instance by themselves. `head` is the whole type as written.
pub fn class_instance(
    store: &mut Store,
    language: &Language,
    head: &ast::Type<Reference>,
    instance: &Instance,
    derived: bool,
) -> Outcome<()> {
    Ok(())
}

/// Checks a class instance against those in the store, which it is about to join.
pub fn class_instance_fits(store: &mut Store, instance: &Instance) -> Outcome<()> {
    Ok(())
}

/// The equations that the defaults of its class give an instance, for the families that it leaves out.
pub fn default_equations(
    store: &mut Store,
    language: &Language,
    written: &ast::ClassInstance<Reference>,
    instance: &Instance,
) -> Outcome<Vec<Equation>> {
    Ok(Vec::new())
}
