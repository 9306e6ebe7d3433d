//! Orders type declarations into recursive groups, and puts each instance after the last group that it needs.
//!
//! The order of independent groups, and of the members of one, is GHC's: it decides which error comes first.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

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
    pub signature: Option<Box<Declared<ast::KindSignature<Reference>>>>,
    pub roles: Option<Box<Declared<ast::RoleAnnotation<Reference>>>>,
}

/// Types that are checked together, and the instances that can be checked once they are.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// Empty in a first group of instances that need none of the types.
    pub members: Vec<Member>,
    /// Each is a `Form::ClassInstance` or a `Form::FamilyInstance`. GHC checks them last first.
    pub instances: Vec<Declaration<Reference>>,
    /// The places of all these in what [`order`] was given.
    pub sources: SmallVec<[usize; 2]>,
}

/// The places of a type's declaration, and then of its kind signature and its roles.
type Vertex = SmallVec<[usize; 2]>;

type Edges = SmallVec<[usize; 2]>;

/// Groups types, their kind signatures and roles, and instances, in GHC's order. Other forms are passed over.
pub fn order(store: &Store, declarations: &[&Resolved]) -> Vec<Group> {
    let (vertices, numbers) = vertices(declarations);
    // A constructor, a method or an associated family stands for its parent.
    let needs = |source: usize| {
        let owners = declarations[source].mentions.iter().map(|&entity| store[entity].parent.unwrap_or(entity));
        owners.filter_map(|owner| numbers.get(&owner).copied())
    };
    let edges = vertices.iter().map(|vertex| {
        let mut targets: Edges = vertex.iter().flat_map(|&source| needs(source)).collect();
        targets.sort_unstable();
        targets
    });
    let components = components(&edges.collect::<Vec<_>>());

    let mut groups = vec![Group::default()];
    let mut group_of = vec![0; vertices.len()];
    groups.reserve(components.len());
    for component in components {
        let mut group = Group { members: Vec::with_capacity(component.len()), ..Group::default() };
        for number in component {
            group_of[number] = groups.len();
            group.members.extend(member(declarations, &vertices[number]));
            group.sources.extend_from_slice(&vertices[number]);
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
    let (mut vertices, mut numbers) = (Vec::new(), FxHashMap::default());
    for (source, Resolved { declaration, .. }) in declarations.iter().enumerate().rev() {
        if let Form::Type(syntax) = &declaration.form {
            numbers.insert(syntax.name.entity, vertices.len());
            vertices.push(Vertex::from_slice(&[source]));
        }
    }
    for (source, Resolved { declaration, .. }) in declarations.iter().enumerate() {
        let name = match &declaration.form {
            Form::KindSignature(signature) => signature.name,
            Form::Roles(annotation) => annotation.name,
            _ => continue,
        };
        if let Some(&number) = numbers.get(&name.entity) {
            vertices[number].push(source);
        }
    }
    (vertices, numbers)
}

fn member(declarations: &[&Resolved], vertex: &[usize]) -> Option<Member> {
    fn declared<T>(declaration: &Declaration<Reference>, syntax: &Rc<T>) -> Option<Declared<T>> {
        Some(Declared { span: declaration.span, language: declaration.language, syntax: Rc::clone(syntax) })
    }
    let (mut own, mut signature, mut roles) = (None, None, None);
    for Resolved { declaration, .. } in vertex.iter().map(|&source| declarations[source]) {
        match &declaration.form {
            Form::Type(syntax) => own = declared(declaration, syntax),
            Form::KindSignature(syntax) => signature = declared(declaration, syntax).map(Box::new),
            Form::Roles(syntax) => roles = declared(declaration, syntax).map(Box::new),
            _ => {}
        }
    }
    Some(Member { declaration: own?, signature, roles })
}

/// The strongly connected components, each after those that it needs. This is Kosaraju's algorithm with the choices
/// that `Data.Graph.scc` makes, which a graph library would make differently.
fn components(edges: &[Edges]) -> Vec<Edges> {
    let mut reversed = vec![Edges::new(); edges.len()];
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
        let mut component = Edges::new();
        search(edges, root, &mut seen, &mut |vertex| component.push(vertex), &mut |_| {});
        components.extend((!component.is_empty()).then_some(component));
    }
    components
}

/// Depth first, with a stack of its own: a chain of dependencies may be as long as the module.
fn search(
    edges: &[Edges],
    root: usize,
    seen: &mut [bool],
    enter: &mut impl FnMut(usize),
    leave: &mut impl FnMut(usize),
) {
    let mut path: SmallVec<[(usize, std::slice::Iter<usize>); 8]> = SmallVec::new();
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
