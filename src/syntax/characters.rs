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

const ASCII_CLASSES: [Class; 128] = {
    let (mut classes, mut code) = ([Class::Invisible; 128], 0_u8);
    while code < 128 {
        classes[code as usize] = ascii_class(code as char);
        code += 1;
    }
    classes
};

#[inline]
pub fn class(c: char) -> Class {
    ASCII_CLASSES.get(c as usize).copied().unwrap_or_else(|| unicode_class(c))
}

const fn ascii_class(c: char) -> Class {
    match c {
        'a'..='z' | '_' => Class::Lower,
        'A'..='Z' => Class::Upper,
        '0'..='9' | '\'' => Class::Continuing,
        ' ' | '\t'..='\r' => Class::Space,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' | '"' => Class::Graphic,
        '!'..='~' => Class::Symbol,
        _ => Class::Invisible,
    }
}

#[cold]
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
#[inline(always)]
pub fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    let ascii = text.bytes().take_while(|&byte| byte.is_ascii() && test(byte.into())).count();
    match text.as_bytes().get(ascii) {
        Some(byte) if !byte.is_ascii() => text[ascii..].find(|c| !test(c)).map_or(text.len(), |more| ascii + more),
        _ => ascii,
    }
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

/// Whether a name is written infix: `+` and `:|`, but not `[]` or `(,)`.
pub fn is_operator_name(name: &str) -> bool {
    name.starts_with(is_symbol)
}
