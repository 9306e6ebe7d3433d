//! Evaluates the expression of an `#if`.

use super::macros::{Macros, is_in_identifier};
use crate::syntax::characters::run;
use crate::syntax::{CppError, Limit, SyntaxError};

type Operation = fn(i64, i64) -> i64;

/// With their precedences. A longer spelling comes before its prefix.
const OPERATORS: [(&str, u8, Operation); 18] = [
    ("||", 1, |a, b| i64::from(a != 0 || b != 0)),
    ("&&", 2, |a, b| i64::from(a != 0 && b != 0)),
    ("|", 3, |a, b| a | b),
    ("^", 4, |a, b| a ^ b),
    ("&", 5, |a, b| a & b),
    ("==", 6, |a, b| i64::from(a == b)),
    ("!=", 6, |a, b| i64::from(a != b)),
    ("<<", 8, |a, b| a.wrapping_shl(b as u32)),
    (">>", 8, |a, b| a.wrapping_shr(b as u32)),
    ("<=", 7, |a, b| i64::from(a <= b)),
    (">=", 7, |a, b| i64::from(a >= b)),
    ("<", 7, |a, b| i64::from(a < b)),
    (">", 7, |a, b| i64::from(a > b)),
    ("+", 9, i64::wrapping_add),
    ("-", 9, i64::wrapping_sub),
    ("*", 10, i64::wrapping_mul),
    ("/", 10, |a, b| a.checked_div(b).unwrap_or(0)),
    ("%", 10, |a, b| a.checked_rem(b).unwrap_or(0)),
];

pub fn holds(condition: &str, macros: &mut Macros) -> Result<bool, SyntaxError> {
    let mut expanded = String::new();
    macros.expand(&settle_defined(condition, macros), &mut expanded)?;
    let mut expression = Expression { rest: &expanded, depth: 0 };
    match expression.conditional() {
        Some(value) if expression.rest.trim().is_empty() => Ok(value != 0),
        _ if expression.depth > Limit::CppDepth.most() => Err(SyntaxError::Limit(Limit::CppDepth)),
        _ => Err(SyntaxError::Cpp(CppError::Malformed(format!("#if {condition}").into()))),
    }
}

/// Replaces the name in `defined X` and `defined(X)` by 0 or 1, before it can be expanded.
fn settle_defined(condition: &str, macros: &Macros) -> String {
    let (mut settled, mut asked) = (String::new(), false);
    for piece in condition.split_inclusive(|c| !is_in_identifier(c)) {
        let (word, after) = piece.split_at(run(piece, is_in_identifier));
        let word = match word {
            "" => "",
            _ if std::mem::take(&mut asked) => ["0", "1"][usize::from(macros.is_defined(word))],
            "defined" => {
                asked = true;
                ""
            }
            _ => word,
        };
        settled.extend([word, after]);
    }
    settled
}

struct Expression<'a> {
    rest: &'a str,
    depth: usize,
}

impl Expression<'_> {
    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).inspect(|rest| self.rest = rest).is_some()
    }

    fn nested(&mut self, read: fn(&mut Self) -> Option<i64>) -> Option<i64> {
        self.depth += 1;
        let value = if self.depth > Limit::CppDepth.most() { return None } else { read(self)? };
        self.depth -= 1;
        Some(value)
    }

    fn conditional(&mut self) -> Option<i64> {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Some(condition);
        }
        let yes = self.nested(Self::conditional).filter(|_| self.take(":"))?;
        let no = self.nested(Self::conditional)?;
        Some(if condition != 0 { yes } else { no })
    }

    fn binary(&mut self, above: u8) -> Option<i64> {
        let mut left = self.nested(Self::operand)?;
        while let Some((symbol, precedence, operation)) =
            OPERATORS.into_iter().find(|(symbol, ..)| self.rest.trim_start().starts_with(symbol))
            && precedence > above
        {
            self.take(symbol);
            left = operation(left, self.binary(precedence)?);
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<i64> {
        if self.take("(") {
            return self.conditional().filter(|_| self.take(")"));
        }
        if self.take("!") {
            return self.nested(Self::operand).map(|value| i64::from(value == 0));
        }
        if self.take("-") {
            return self.nested(Self::operand).map(i64::wrapping_neg);
        }
        let text = self.rest.trim_start();
        let (word, rest) = text.split_at(run(text, is_in_identifier));
        self.rest = rest;
        let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
        match digits.as_bytes() {
            [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16).ok(),
            [b'0', ..] => i64::from_str_radix(digits, 8).ok(),
            [b'1'..=b'9', ..] => digits.parse().ok(),
            // A package that does not come with GHC is taken to be recent.
            _ if word.starts_with("MIN_VERSION_") && self.take("(") => {
                self.rest = self.rest.split_once(')')?.1;
                Some(1)
            }
            _ => (!word.is_empty()).then_some(0),
        }
    }
}
