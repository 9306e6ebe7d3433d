//! Remembers what the grammar made of each spelling.
//!
//! The grammar sees no names, so `Either Int Bool` and `Map Text Char` are one spelling, and a few hundred spellings
//! cover most of what people write.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::{Entry, Rule};

/// Longer spellings seldom come twice.
const LONGEST: usize = 256;
const MOST: usize = 4096;

/// The rule that was asked for, and its entries, placed by the bytes of the spelling.
type Shape = (Rule, Rc<[Entry]>);

#[derive(Debug, Default)]
pub struct Shapes(RefCell<FxHashMap<Box<str>, Shape>>);

impl Shapes {
    pub(super) fn find(&self, rule: Rule, spelling: &str) -> Option<Rc<[Entry]>> {
        self.0.borrow().get(spelling).filter(|(known, _)| *known == rule).map(|(_, entries)| Rc::clone(entries))
    }

    pub(super) fn remember(&self, rule: Rule, spelling: &str, entries: &[Entry]) {
        let mut shapes = self.0.borrow_mut();
        if spelling.len() <= LONGEST && shapes.len() < MOST {
            shapes.insert(spelling.into(), (rule, entries.into()));
        }
    }
}
