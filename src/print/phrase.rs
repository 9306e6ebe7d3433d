//! Brackets, lists and the small change of English, as GHC writes them.

use super::doc::{Doc, fsep, hcat, hsep, punctuate, vcat};

/// `‘doc’`
pub fn quotes(doc: impl Into<Doc>) -> Doc {
    hcat!["‘", doc.into(), "’"]
}

pub fn parens(doc: impl Into<Doc>) -> Doc {
    hcat!["(", doc.into(), ")"]
}

pub fn parens_if(condition: bool, doc: impl Into<Doc>) -> Doc {
    if condition { parens(doc) } else { doc.into() }
}

pub fn brackets(doc: impl Into<Doc>) -> Doc {
    hcat!["[", doc.into(), "]"]
}

pub fn braces(doc: impl Into<Doc>) -> Doc {
    hcat!["{", doc.into(), "}"]
}

/// `a, b, c`, filled: GHC's `pprWithCommas`.
pub fn commas(parts: impl IntoIterator<Item: Into<Doc>>) -> Doc {
    fsep(punctuate(",", parts))
}

/// `‘a’, ‘b’, ‘c’`: GHC's `pprQuotedList`.
pub fn quoted_list(parts: impl IntoIterator<Item: Into<Doc>>) -> Doc {
    commas(parts.into_iter().map(quotes))
}

/// `a, b and c`, with the conjunction given.
pub fn listed(conjunction: &str, parts: impl IntoIterator<Item: Into<Doc>>) -> Doc {
    let mut parts: Vec<Doc> = parts.into_iter().map(Into::into).collect();
    let last = parts.pop();
    if parts.is_empty() { last.into() } else { hsep![commas(parts), conjunction, last] }
}

/// `• a` above `• b`
pub fn bullets(parts: impl IntoIterator<Item: Into<Doc>>) -> Doc {
    vcat(parts.into_iter().map(|part| hsep!["•", part.into()]))
}

/// `first`, …, `sixth`, `7th`, `21st`
pub fn ordinal(number: usize) -> String {
    let words = ["first", "second", "third", "fourth", "fifth", "sixth"];
    if let Some(word) = number.checked_sub(1).and_then(|index| words.get(index)) {
        return (*word).into();
    }
    let suffix = match number % 10 {
        _ if number <= 20 => "th",
        1 => "st",
        2 => "nd",
        3 => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}

/// `none`, `one`, …, `six`, `7`
pub fn cardinal(number: usize) -> String {
    let words = ["none", "one", "two", "three", "four", "five", "six"];
    words.get(number).map_or_else(|| number.to_string(), |&word| word.into())
}

/// `no arguments`, `one argument`, `two arguments`
pub fn counted(number: usize, noun: &str) -> String {
    let amount = if number == 0 { "no".into() } else { cardinal(number) };
    format!("{amount} {}", plural(number, noun))
}

/// `noun` for one, `nouns` for any other number.
pub fn plural(number: usize, noun: &str) -> String {
    format!("{noun}{}", agree(number, "", "s"))
}

/// `agree(n, "is", "are")`
pub fn agree<'a>(number: usize, one: &'a str, many: &'a str) -> &'a str {
    if number == 1 { one } else { many }
}
