//! Literals as Haskell's `show` writes them.

use crate::types::Literal;

const CONTROLS: [&str; 32] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "a", "b", "t", "n", "v", "f", "r", "SO", "SI", "DLE", "DC1",
    "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US",
];

pub fn show_literal(literal: &Literal) -> String {
    match literal {
        Literal::Natural(number) => number.to_string(),
        Literal::Symbol(text) => show_string(text),
        Literal::Character(character) => {
            let mut shown = String::from('\'');
            escape(*character, '\'', &mut shown);
            shown + "'"
        }
    }
}

fn show_string(text: &str) -> String {
    let mut shown = String::from('"');
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        escape(character, '"', &mut shown);
        // `"\1234\&5"` and `"\SO\&H"` would otherwise read as one escape.
        let runs_on =
            |&next: &char| (!character.is_ascii() && next.is_ascii_digit()) || (character, next) == ('\x0e', 'H');
        if characters.peek().is_some_and(runs_on) {
            shown.push_str("\\&");
        }
    }
    shown + "\""
}

/// Writes one character of a literal that `quote` delimits.
pub fn escape(character: char, quote: char, shown: &mut String) {
    if !matches!(character, ' '..='~') || character == quote || character == '\\' {
        shown.push('\\');
    }
    match character {
        '\0'..' ' => shown.push_str(CONTROLS[character as usize]),
        ' '..='~' => shown.push(character),
        '\x7f' => shown.push_str("DEL"),
        _ => shown.push_str(&u32::from(character).to_string()),
    }
}
