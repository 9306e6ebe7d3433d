//! Where the last parameter of a data type occurs in a field, for `Functor` and its like.

use super::subject::Case;
use crate::types::{Store, TupleSort, Type, TypeId, VariableId};

/// The path to each occurrence. GHC: `functorLikeTrav`.
pub enum Occurrence {
    Absent,
    /// The field, or this part of it, is the parameter.
    Here {
        contravariant: bool,
    },
    Function(Box<[Occurrence; 2]>),
    Tuple(Vec<Occurrence>),
    /// In the last argument of this type: `Either Int` in `Either Int [a]`.
    Under(TypeId, Box<Occurrence>),
    /// In any other argument, or in that of a family.
    Misplaced,
}

impl Occurrence {
    /// One for each field.
    pub fn in_fields(store: &mut Store, case: &Case) -> Vec<Occurrence> {
        let parameter = case.parameter(store);
        let find = |&field: &TypeId| parameter.map_or(Occurrence::Absent, |wanted| find(store, wanted, field, false));
        case.fields.iter().map(find).collect()
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Occurrence::Absent)
    }

    /// This and all that is inside it, outermost first.
    pub fn steps(&self) -> Vec<&Occurrence> {
        let (mut steps, mut pending) = (Vec::new(), vec![self]);
        while let Some(step) = pending.pop() {
            steps.push(step);
            match step {
                Occurrence::Function(sides) => pending.extend(sides.iter().rev()),
                Occurrence::Tuple(parts) => pending.extend(parts.iter().rev()),
                Occurrence::Under(_, inner) => pending.push(inner),
                _ => {}
            }
        }
        steps
    }
}

fn find(store: &mut Store, wanted: VariableId, ty: TypeId, contravariant: bool) -> Occurrence {
    if !store.mentions(ty, wanted) {
        return Occurrence::Absent;
    }
    let ty = store.expand(ty);
    let parts = match store[ty] {
        Type::Variable(variable) if variable == wanted => return Occurrence::Here { contravariant },
        Type::Qualified { body, .. } | Type::ForAll(_, body) => return find(store, wanted, body, contravariant),
        Type::Function { argument, result, .. } => {
            let sides = [find(store, wanted, argument, !contravariant), find(store, wanted, result, contravariant)];
            let absent = sides.iter().all(Occurrence::is_absent);
            return if absent { Occurrence::Absent } else { Occurrence::Function(Box::new(sides)) };
        }
        _ => store.parts(ty),
    };
    let mut found: Vec<_> = parts.into_iter().map(|part| find(store, wanted, part, contravariant)).collect();
    if found.iter().all(Occurrence::is_absent) {
        return Occurrence::Absent;
    }
    if let Type::Constructor(entity, _) = store[ty]
        && let Some((TupleSort::Boxed | TupleSort::Unboxed, width)) = store.tuple_shape(entity)
        && width > 1
    {
        return Occurrence::Tuple(found);
    }
    match (found.pop(), store.split_application(ty)) {
        (Some(last), Some((function, _))) if found.iter().all(Occurrence::is_absent) => {
            Occurrence::Under(function, Box::new(last))
        }
        _ => Occurrence::Misplaced,
    }
}
