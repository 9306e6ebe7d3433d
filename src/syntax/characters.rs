//! The part that each character can play in Haskell, in any script.

use unicode_general_category::{GeneralCategory, get_general_category};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Upper,
    /// Also `_`, and the letters of scripts without case.
    Lower,
    /// May continue a name but not start one: digits, `'`, accents.
    Continuing,
    Symbol,
    Space,
    /// Brackets, quotes and other punctuation.
    Graphic,
    Invisible,
}

#[inline]
pub fn class(c: char) -> Class {
    match c {
        'a'..='z' | '_' => Class::Lower,
        'A'..='Z' => Class::Upper,
        '0'..='9' | '\'' => Class::Continuing,
        ' ' | '\t'..='\r' => Class::Space,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' | '"' => Class::Graphic,
        '!'..='~' => Class::Symbol,
        _ => unicode_class(c),
    }
}

fn unicode_class(c: char) -> Class {
    use GeneralCategory::*;
    match get_general_category(c) {
        // It stands for a byte that was not UTF-8.
        _ if c == char::REPLACEMENT_CHARACTER => Class::Invisible,
        UppercaseLetter | TitlecaseLetter => Class::Upper,
        LowercaseLetter | OtherLetter => Class::Lower,
        ModifierLetter | NonspacingMark | DecimalNumber | LetterNumber | OtherNumber => Class::Continuing,
        ConnectorPunctuation | DashPunctuation | OtherPunctuation | MathSymbol | CurrencySymbol | ModifierSymbol
        | OtherSymbol => Class::Symbol,
        SpaceSeparator => Class::Space,
        SpacingMark | EnclosingMark | OpenPunctuation | ClosePunctuation | InitialPunctuation | FinalPunctuation => {
            Class::Graphic
        }
        _ => Class::Invisible,
    }
}

#[inline]
pub fn is_in_name(c: char) -> bool {
    matches!(class(c), Class::Upper | Class::Lower | Class::Continuing)
}

pub fn is_symbol(c: char) -> bool {
    class(c) == Class::Symbol
}

/// The length in bytes of the longest start of `text` whose characters all pass `test`.
#[inline]
pub fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// `Data.Map.Map` is `Data.Map` and `Map`; `M..` is `M` and `.`.
pub fn split_qualifier(name: &str) -> (Option<&str>, &str) {
    let mut start = 0;
    loop {
        let rest = &name[start..];
        let length = run(rest, is_in_name);
        if !rest.starts_with(|c| class(c) == Class::Upper) || !rest[length..].starts_with('.') {
            return (start.checked_sub(1).map(|dot| &name[..dot]), rest);
        }
        start += length + 1;
    }
}

/// Whether a name can be that of a data constructor: `Just`, `:+`, `[]`, `(,)`.
pub fn is_constructor_name(name: &str) -> bool {
    name.starts_with(|c| matches!(c, ':' | '(' | '[') || class(c) == Class::Upper)
}
