//! Remembers what the grammar made of each row of tokens.
//!
//! The grammar sees no names, so `Either Int Bool` and `Map Text Char` have one shape, and a few hundred shapes cover
//! most of what people write.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::token::Token;
use super::tree::{Entry, Rule};

/// Longer rows seldom come twice.
const LONGEST: usize = 96;
const MOST: usize = 4096;

/// The rule that is asked for, and then the kind of each token.
pub(super) struct Shape {
    bytes: [u8; LONGEST + 1],
    length: usize,
}

impl Shape {
    pub fn of(rule: Rule, tokens: &[Token]) -> Option<Shape> {
        let mut bytes = [rule as u8; LONGEST + 1];
        let kinds = bytes.get_mut(1..=tokens.len())?;
        kinds.iter_mut().zip(tokens).for_each(|(byte, token)| *byte = token.kind as u8);
        Some(Shape { bytes, length: tokens.len() + 1 })
    }

    fn key(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

type Table = FxHashMap<Box<[u8]>, Rc<[Entry]>>;

#[derive(Debug, Default)]
pub struct Shapes(RefCell<Table>);

impl Shapes {
    pub(super) fn find(&self, shape: &Shape) -> Option<Rc<[Entry]>> {
        self.0.borrow().get(shape.key()).cloned()
    }

    pub(super) fn remember(&self, shape: &Shape, entries: &Rc<[Entry]>) {
        let mut shapes = self.0.borrow_mut();
        if shapes.len() < MOST {
            shapes.insert(shape.key().into(), Rc::clone(entries));
        }
    }
}
