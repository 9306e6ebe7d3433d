//! Breaks lines between words, for a terminal that is too narrow for them.

use textwrap::core::display_width;
use textwrap::{Options, WordSplitter};

/// A second column is kept only if it leaves this much room.
const NARROWEST_COLUMN: usize = 20;

/// `text` with no line wider than `width`, but for source excerpts and single words.
pub fn wrap(text: &str, width: usize) -> String {
    text.split('\n').map(|line| wrap_line(line, width)).collect::<Vec<_>>().join("\n")
}

fn wrap_line(line: &str, width: usize) -> String {
    if display_width(line) <= width || is_excerpt(line) {
        return line.into();
    }
    let margin = line.len() - line.trim_start().len();
    let second_column =
        line[margin..].split_once("  ").map(|(_, rest)| display_width(line) - display_width(rest.trim_start()));
    let column = second_column.filter(|column| column + NARROWEST_COLUMN <= width);
    let indent = " ".repeat(column.unwrap_or((margin + 2).min(width / 2)));
    let options = Options::new(width).subsequent_indent(&indent).word_splitter(WordSplitter::NoHyphenation);
    textwrap::fill(line, options.break_words(false))
}

/// `12 | data T = T`, or the carets under it.
fn is_excerpt(line: &str) -> bool {
    let rest = line.trim_start().trim_start_matches(|character: char| character.is_ascii_digit());
    rest.len() < line.trim_start().len() && rest.starts_with(" |") || rest.starts_with('|') && rest.contains('^')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_hangs_from_its_margin_or_its_second_column() {
        assert_eq!(wrap("  one two-three four\nfive", 12), "  one\n    two-three\n    four\nfive");
        assert_eq!(
            wrap("  a :: *   a is a field of the constructor", 32),
            "  a :: *   a is a field of the\n           constructor"
        );
    }

    #[test]
    fn an_excerpt_stays_above_its_carets() {
        let excerpt = "8 | data T = T Maybe\n  |            ^^^^^";
        assert_eq!(wrap(excerpt, 10), excerpt);
    }
}
