//! The examples of one file, whatever its format.

use std::ops::Range;
use std::path::Path;

use kindi::Mode;

use super::{Input, comments, listing, markdown};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Transcript,
    Markdown,
    Haskell,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub input: Input,
    /// What its prompt asks for. `None` for a block of Haskell, which is entered in each mode that the file uses.
    pub mode: Option<Mode>,
    /// `None` if the input only has to be accepted.
    pub answer: Option<Answer>,
}

/// An answer as a file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub text: String,
    /// Its lines in the file, from 0, without the blank ones that follow.
    pub lines: Range<usize>,
    /// What stands before each line: the `> ` of a quotation, the `-- ` of a comment.
    pub margin: String,
}

impl Format {
    pub fn of(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "transcript" => Some(Format::Transcript),
            "md" | "markdown" => Some(Format::Markdown),
            "hs" | "lhs" => Some(Format::Haskell),
            _ => None,
        }
    }

    pub(super) fn examples(self, lines: &[String]) -> Vec<Example> {
        match self {
            Format::Transcript => {
                let lines = lines.iter().enumerate().map(|(number, text)| listing::Line { number, margin: "", text });
                listing::examples(&lines.collect::<Vec<_>>())
            }
            Format::Markdown => markdown::examples(lines),
            Format::Haskell => comments::examples(lines),
        }
    }

    /// How a blank line of an answer is written.
    pub(super) fn blank_line(self) -> &'static str {
        if self == Format::Haskell { comments::BLANK_LINE } else { "" }
    }
}

impl Answer {
    /// No output, for an input that ends on the line `last_input_line`.
    pub fn after(last_input_line: usize, margin: &str) -> Answer {
        Answer { text: String::new(), lines: last_input_line + 1..last_input_line + 1, margin: margin.into() }
    }

    pub fn push(&mut self, number: usize, line: &str) {
        self.text.push_str(line);
        self.text.push('\n');
        if !line.trim().is_empty() {
            self.lines.end = number + 1;
        }
    }
}
