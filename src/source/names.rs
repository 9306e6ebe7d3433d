//! Interned names, so that the rest of kindi compares and copies numbers.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::{Index, Range};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A name in [`Names`]. Equal texts have equal symbols; the order of symbols is not that of their texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(NonZeroU32);

impl Symbol {
    /// Symbols are numbered without gaps, from 0.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Debug, Default)]
pub struct Names {
    /// All the names, end to end.
    text: String,
    places: Vec<Range<usize>>,
    symbols: HashTable<Symbol>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| self.add(text))
    }

    #[inline]
    pub fn find(&self, text: &str) -> Option<Symbol> {
        // Names are short, so a loop beats a call to `memcmp`.
        let is_same = |other: &[u8]| other.len() == text.len() && other.iter().zip(text.bytes()).all(|(&a, b)| a == b);
        self.symbols.find(hash(text.as_bytes()), |&symbol| is_same(self.bytes(symbol))).copied()
    }

    fn add(&mut self, text: &str) -> Symbol {
        let symbol = Symbol(NonZeroU32::MIN.saturating_add(self.places.len() as u32));
        self.places.push(self.text.len()..self.text.len() + text.len());
        self.text.push_str(text);
        let mut symbols = std::mem::take(&mut self.symbols);
        symbols.insert_unique(hash(text.as_bytes()), symbol, |&symbol| hash(self.bytes(symbol)));
        self.symbols = symbols;
        symbol
    }

    fn place(&self, symbol: Symbol) -> Range<usize> {
        self.places[symbol.index()].clone()
    }

    fn bytes(&self, symbol: Symbol) -> &[u8] {
        &self.text.as_bytes()[self.place(symbol)]
    }
}

fn hash(bytes: &[u8]) -> u64 {
    FxBuildHasher.hash_one(bytes)
}

impl Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.text[self.place(symbol)]
    }
}
