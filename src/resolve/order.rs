//! Orders type declarations into recursive groups, and puts each instance after the last group that it needs.
//!
//! The order of independent groups, and of the members of one, is GHC's: it decides which error comes first.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Resolved;
use crate::flags::Language;
use crate::source::Span;
use crate::syntax::ast::{self, Declaration, Form};
use crate::types::{EntityId, Reference, Store};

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
    /// Each is a `Form::ClassInstance` or a `Form::FamilyInstance`. GHC checks them last first.
    pub instances: Vec<Declaration<Reference>>,
    /// The places of all these in what [`order`] was given.
    pub sources: Vec<usize>,
}

/// A type's declaration in the graph of dependencies.
struct Vertex {
    member: Member,
    sources: Vec<usize>,
}

/// Groups types, their kind signatures and roles, and instances, in GHC's order. Other forms are passed over.
pub fn order(store: &Store, declarations: &[&Resolved]) -> Vec<Group> {
    let (vertices, numbers) = vertices(declarations);
    // A constructor, a method or an associated family stands for its parent.
    let needs = |source: usize| {
        let owners = declarations[source].mentions.iter().map(|&entity| store[entity].parent.unwrap_or(entity));
        owners.filter_map(|owner| numbers.get(&owner).copied())
    };
    let edges = vertices.iter().map(|vertex| {
        let mut targets: Vec<_> = vertex.sources.iter().flat_map(|&source| needs(source)).collect();
        targets.sort_unstable();
        targets
    });
    let components = components(&edges.collect::<Vec<_>>());

    let mut groups = vec![Group::default()];
    let mut group_of = vec![0; vertices.len()];
    let mut vertices: Vec<_> = vertices.into_iter().map(Some).collect();
    for component in components {
        let mut group = Group { members: Vec::with_capacity(component.len()), ..Group::default() };
        for number in component {
            group_of[number] = groups.len();
            if let Some(Vertex { member, sources }) = vertices[number].take() {
                group.members.push(member);
                group.sources.extend(sources);
            }
        }
        groups.push(group);
    }
    for (source, Resolved { declaration, .. }) in declarations.iter().enumerate().rev() {
        if matches!(declaration.form, Form::ClassInstance(_) | Form::FamilyInstance(_)) {
            let group = &mut groups[needs(source).map(|number| group_of[number]).max().unwrap_or(0)];
            group.instances.push(declaration.clone());
            group.sources.push(source);
        }
    }
    groups.retain(|group| !group.sources.is_empty());
    groups
}

/// The declarations of types, last first as GHC has them, and the number of each entity's.
fn vertices(declarations: &[&Resolved]) -> (Vec<Vertex>, FxHashMap<EntityId, usize>) {
    fn declared<T>(declaration: &Declaration<Reference>, syntax: &Rc<T>) -> Declared<T> {
        Declared { span: declaration.span, language: declaration.language, syntax: Rc::clone(syntax) }
    }
    let (mut vertices, mut numbers) = (Vec::new(), FxHashMap::default());
    for (source, Resolved { declaration, .. }) in declarations.iter().enumerate().rev() {
        if let Form::Type(syntax) = &declaration.form {
            numbers.insert(syntax.name.entity, vertices.len());
            let member = Member { declaration: declared(declaration, syntax), signature: None, roles: None };
            vertices.push(Vertex { member, sources: vec![source] });
        }
    }
    for (source, Resolved { declaration, .. }) in declarations.iter().enumerate() {
        let name = match &declaration.form {
            Form::KindSignature(signature) => signature.name,
            Form::Roles(annotation) => annotation.name,
            _ => continue,
        };
        let Some(&number) = numbers.get(&name.entity) else { continue };
        let Vertex { member, sources } = &mut vertices[number];
        sources.push(source);
        match &declaration.form {
            Form::KindSignature(syntax) => member.signature = Some(declared(declaration, syntax)),
            Form::Roles(syntax) => member.roles = Some(declared(declaration, syntax)),
            _ => {}
        }
    }
    (vertices, numbers)
}

/// The strongly connected components, each after those that it needs. This is Kosaraju's algorithm with the choices
/// that `Data.Graph.scc` makes, which a graph library would make differently.
fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (source, targets) in edges.iter().enumerate().rev() {
        targets.iter().for_each(|&target| reversed[target].push(source));
    }
    let mut finished = Vec::with_capacity(edges.len());
    let mut seen = vec![false; edges.len()];
    for root in 0..edges.len() {
        search(&reversed, root, &mut seen, &mut |_| {}, &mut |vertex| finished.push(vertex));
    }
    seen.fill(false);
    let mut components = Vec::new();
    for &root in finished.iter().rev() {
        let mut component = Vec::new();
        search(edges, root, &mut seen, &mut |vertex| component.push(vertex), &mut |_| {});
        components.extend((!component.is_empty()).then_some(component));
    }
    components
}

/// Depth first, with a stack of its own: a chain of dependencies may be as long as the module.
fn search(
    edges: &[Vec<usize>],
    root: usize,
    seen: &mut [bool],
    enter: &mut impl FnMut(usize),
    leave: &mut impl FnMut(usize),
) {
    let mut path: Vec<(usize, std::slice::Iter<usize>)> = Vec::new();
    let mut next = Some(root);
    loop {
        match next {
            Some(vertex) if std::mem::replace(&mut seen[vertex], true) => {}
            Some(vertex) => {
                enter(vertex);
                path.push((vertex, edges[vertex].iter()));
            }
            None => path.pop().into_iter().for_each(|(vertex, _)| leave(vertex)),
        }
        let Some((_, targets)) = path.last_mut() else { return };
        next = targets.next().copied();
    }
}
