//! Makes text fit for a terminal: colours it, and shows its control characters.

use std::borrow::Cow;
use std::env;

use clap::ColorChoice;
use kindi::unstable::{TokenClass, classify};
use kindi::{Message, MessageKind};
use owo_colors::{OwoColorize, Style};

/// Replaces each control character but line ends and tabs with a visible one, so that columns stay in place.
pub fn printable(text: &str) -> Cow<'_, str> {
    // Bytes are scanned much faster than characters, and the controls beyond ASCII all start with this one.
    let is_suspect = |byte: u8| byte.is_ascii_control() && byte != b'\n' || byte == 0xC2;
    if text.bytes().fold(false, |any, byte| any | is_suspect(byte)) {
        text.chars().map(picture).collect()
    } else {
        text.into()
    }
}

fn is_unprintable(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

fn picture(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        _ if !is_unprintable(character) => character,
        ..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::REPLACEMENT_CHARACTER,
    }
}

/// Whether one stream gets colour. Every method gives [`printable`] text.
#[derive(Clone, Copy, Debug)]
pub struct Paint {
    colored: bool,
}

impl Paint {
    pub fn new(choice: ColorChoice, is_terminal: bool) -> Paint {
        let is_unwanted = || {
            env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || env::var_os("TERM").is_some_and(|value| value == "dumb")
        };
        let colored = match choice {
            ColorChoice::Auto => is_terminal && !is_unwanted(),
            ColorChoice::Always => true,
            ColorChoice::Never => false,
        };
        Paint { colored }
    }

    pub fn is_colored(self) -> bool {
        self.colored
    }

    pub fn styled(self, text: &str, style: Style) -> Cow<'_, str> {
        if self.colored { printable(text).style(style).to_string().into() } else { printable(text) }
    }

    pub fn message(self, message: &Message) -> Cow<'_, str> {
        let text = &message.text;
        match message.kind {
            _ if !self.colored => printable(text),
            MessageKind::Error => self.complaint(text, "error:", Style::new().red().bold()).into(),
            MessageKind::Warning => self.complaint(text, "warning:", Style::new().magenta().bold()).into(),
            MessageKind::Note => self.styled(text, Style::new().dimmed()),
            _ => printable(text),
        }
    }

    /// A command, or Haskell, as it is typed.
    pub fn input(self, text: &str) -> String {
        let command_end = if text.starts_with(':') { text.find(char::is_whitespace).unwrap_or(text.len()) } else { 0 };
        let (command, code) = text.split_at(command_end);
        let mut painted = String::new();
        if !command.is_empty() {
            painted += &self.styled(command, Style::new().bold());
        }
        let mut done = 0;
        for (range, class) in classify(code) {
            let style = match class {
                TokenClass::Keyword => Style::new().magenta(),
                TokenClass::Constructor => Style::new().cyan(),
                TokenClass::Operator => Style::new().yellow(),
                TokenClass::Number | TokenClass::Text => Style::new().green(),
                TokenClass::Comment => Style::new().dimmed(),
                TokenClass::Variable | TokenClass::Punctuation => continue,
            };
            painted += &printable(&code[done..range.start]);
            done = range.end;
            painted += &self.styled(&code[range], style);
        }
        painted + &printable(&code[done..])
    }

    /// Picks out the place, the word `label` and the carets under an excerpt, as GHC does.
    fn complaint(self, text: &str, label: &str, style: Style) -> String {
        let lines = text.split('\n').map(|line| {
            let underline = line.trim_start().strip_prefix('|').filter(|rest| rest.trim_start().starts_with('^'));
            match (line.split_once(label), underline) {
                (Some((place, rest)), _) if !line.starts_with(' ') => {
                    [self.styled(place, Style::new().bold()), self.styled(label, style), printable(rest)].concat()
                }
                (_, Some(carets)) => [&line[..line.len() - carets.len()], &self.styled(carets, style)].concat(),
                _ => printable(line).into(),
            }
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}
