//! Finds lines in a sorted text by bisection, so that a table costs nothing until it is asked.

use memchr::{memchr, memrchr};

pub static MODULES: Table = Table(include_str!("data/modules.txt"));
pub static UNBUNDLED: Table = Table(include_str!("data/unbundled.txt"));
pub static EXPORTS: Table = Table(include_str!("data/exports.txt"));
pub static ENTITIES: Table = Table(include_str!("data/entities.txt"));
pub static INSTANCES: Table = Table(include_str!("data/instances.txt"));
pub static EQUATIONS: Table = Table(include_str!("data/equations.txt"));
pub static MENTIONS: Table = Table(include_str!("data/mentions.txt"));

/// Lines of words, sorted by the first word.
#[derive(Clone, Copy)]
pub struct Table(&'static str);

impl Table {
    pub fn lines(self) -> impl Iterator<Item = &'static str> {
        self.0.lines()
    }

    /// The lines from the first one that is not below `key`, with the first `skip` bytes of each left out of account.
    ///
    /// A space sorts before every character of a word, so whole lines compare as their first words do.
    pub fn from(self, skip: usize, key: &str) -> impl Iterator<Item = &'static str> + use<> {
        self.0[self.place(skip, key)..].lines()
    }

    /// The lines that start with `prefix`.
    pub fn starting_with(self, prefix: &str) -> Table {
        Table(&self.0[self.place(0, prefix)..self.place(0, &format!("{prefix}{}", char::MAX))])
    }

    fn place(self, skip: usize, key: &str) -> usize {
        let (text, key) = (self.0.as_bytes(), key.as_bytes());
        let (mut low, mut high) = (0, text.len());
        while low < high {
            let middle = low.midpoint(high);
            let start = memrchr(b'\n', &text[low..middle]).map_or(low, |newline| low + newline + 1);
            if text[start + skip..].iter().lt(key) {
                low = memchr(b'\n', &text[middle..]).map_or(high, |newline| middle + newline + 1);
            } else {
                high = start;
            }
        }
        low
    }

    /// What follows the first word, on each line where that is `key`.
    pub fn rows(self, key: &str) -> impl Iterator<Item = &'static str> {
        self.from(0, key).map_while(move |line| line.strip_prefix(key)?.strip_prefix(' '))
    }

    pub fn row(self, key: &str) -> Option<&'static str> {
        self.rows(key).next()
    }
}

#[cfg(test)]
mod tests {
    use super::Table;

    #[test]
    fn a_key_finds_its_own_rows_and_not_those_of_a_longer_key() {
        let table = Table("a 1\nab 2\nab 3\nabc 4\né 5\n");
        let rows = |key| table.rows(key).collect::<Vec<_>>();
        assert_eq!([rows("a"), rows("ab"), rows("abc"), rows("é")], [vec!["1"], vec!["2", "3"], vec!["4"], vec!["5"]]);
        assert!(["A", "aa", "z", "ü"].into_iter().all(|key| rows(key).is_empty()));
    }
}
