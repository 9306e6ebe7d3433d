//! What the spelling of a name says of it: its sort, whether it is built-in syntax, and what it resembles.

use crate::diagnostic::NameSort;
use crate::syntax::ast::Namespace;
use crate::syntax::{is_constructor_name, is_operator_name};
use crate::types::{EntityId, Known, Store, TupleSort};

pub fn sort_of(namespace: Namespace, name: &str) -> NameSort {
    match namespace {
        Namespace::Type if is_constructor_name(name) || is_operator_name(name) => NameSort::Type,
        Namespace::Type => NameSort::TypeVariable,
        Namespace::Value if is_constructor_name(name) => NameSort::Constructor,
        Namespace::Value => NameSort::Variable,
    }
}

/// A name that is syntax, and so is in every scope and cannot be declared.
#[derive(Clone, Copy, Debug)]
pub enum BuiltIn {
    Known(Known),
    Tuple(TupleSort, usize),
}

impl BuiltIn {
    #[inline]
    pub fn spelled(namespace: Namespace, name: &str) -> Option<BuiltIn> {
        if name.starts_with(['(', '[', ':', '-']) { BuiltIn::punctuation(namespace, name) } else { None }
    }

    fn punctuation(namespace: Namespace, name: &str) -> Option<BuiltIn> {
        let width = |separator| name.matches(separator).count() + usize::from(name.contains(separator));
        let tuple = |ty, value| BuiltIn::Tuple(if namespace == Namespace::Type { ty } else { value }, width(','));
        Some(match name {
            "->" => BuiltIn::Known(Known::Arrow),
            ":" => BuiltIn::Known(Known::Cons),
            "[]" if namespace == Namespace::Type => BuiltIn::Known(Known::List),
            "[]" => BuiltIn::Known(Known::Nil),
            _ if !name.starts_with('(') => return None,
            _ if name.contains('|') => BuiltIn::Tuple(TupleSort::Sum, width('|')),
            _ if name.starts_with("(#") => tuple(TupleSort::Unboxed, TupleSort::UnboxedPromoted),
            _ => tuple(TupleSort::Boxed, TupleSort::Promoted),
        })
    }

    /// Its entity, or the width of a tuple that GHC does not have.
    pub fn entity(self, store: &mut Store) -> Result<EntityId, usize> {
        match self {
            BuiltIn::Known(known) => Ok(known.id()),
            BuiltIn::Tuple(sort, width) => store.tuple(sort, width).ok_or(width),
        }
    }
}

/// The three candidates that are spelled most like `typed`, if they are near enough.
pub fn similar<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut nearest = Nearest::to(typed);
    candidates.into_iter().for_each(|candidate| nearest.offer(candidate, candidate));
    nearest.best()
}

/// Whether `typed` is far more likely a slip for `known` than another name. `TreeF`, `SNat` and `Vec3` are how names
/// are made from others.
pub fn is_slip(typed: &str, known: &str) -> bool {
    let is_word = |name: &str| name.chars().count() > 4 && name.chars().all(char::is_alphabetic);
    (is_word(typed) || is_word(known)) && !typed.contains(known) && strsim::osa_distance(typed, known) == 1
}

/// Whether `typed` is one of the `known` modules but for one letter or for case. `Data.DList` is another module.
pub fn is_misspelt_module<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> bool {
    let capitals = |name: &str| name.chars().filter(|it| !it.is_lowercase()).collect::<String>();
    let is_near = |known: &str| strsim::osa_distance(typed, known) == 1 && capitals(typed) == capitals(known);
    known.into_iter().any(|known| typed != known && (typed.eq_ignore_ascii_case(known) || is_near(known)))
}

/// Collects the three candidates that are spelled most like a name. GHC: `fuzzyLookup`.
pub struct Nearest<'a, T> {
    typed: &'a str,
    length: usize,
    found: Vec<((usize, usize, String), T)>,
}

impl<'a, T> Nearest<'a, T> {
    pub fn to(typed: &'a str) -> Nearest<'a, T> {
        Nearest { typed, length: typed.chars().count(), found: Vec::new() }
    }

    pub fn offer(&mut self, spelling: &str, candidate: T) {
        let tolerance = (self.length + 2) / 4;
        let length = spelling.chars().count();
        if length.abs_diff(self.length) <= tolerance {
            let distance = strsim::osa_distance(spelling, self.typed);
            if distance <= tolerance {
                self.found.push(((distance, length, spelling.to_owned()), candidate));
            }
        }
    }

    pub fn best(mut self) -> Vec<T> {
        self.found.sort_by(|(left, _), (right, _)| left.cmp(right));
        self.found.into_iter().take(3).map(|(_, candidate)| candidate).collect()
    }
}
