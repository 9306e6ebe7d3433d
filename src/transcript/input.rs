//! One input to the prompt, and the cutting of a block of text into inputs.

/// A line, a `:{ :}` block with its brackets, or a declaration on several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// Where it starts in its text, counting from 0.
    pub line: usize,
    pub text: String,
}

/// What a line of a block starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    Command,
    Bracketed,
    Pragma,
    Header,
    Import,
    Declarations,
}

impl Input {
    pub fn new(line: usize, text: &str) -> Input {
        Input { line, text: text.into() }
    }

    /// Cuts text that was written for a module or a script into what the prompt takes.
    ///
    /// Adjacent declarations stay together, since they may refer to each other.
    pub fn split<'a>(lines: impl IntoIterator<Item = (usize, &'a str)>) -> Vec<Input> {
        let lines: Vec<_> = lines.into_iter().collect();
        let indents = lines.iter().filter_map(|(_, line)| line.find(|character| character != ' '));
        let margin = indents.min().unwrap_or(0);
        let mut pieces: Vec<(Piece, Input)> = Vec::new();
        for (number, line) in lines {
            let line = line.get(margin..).unwrap_or_default();
            let piece = Piece::of(line);
            match pieces.last_mut() {
                Some((last, input)) if last.goes_on(input, piece, line) => input.push(line),
                _ if line.trim().is_empty() => {}
                _ => pieces.push((piece, Input::new(number, line))),
            }
        }
        pieces.into_iter().filter_map(|(piece, input)| piece.at_the_prompt(input)).collect()
    }

    pub fn push(&mut self, line: &str) {
        self.text.push('\n');
        self.text.push_str(line);
    }

    pub fn is_bracketed(&self) -> bool {
        self.text.split('\n').next().is_some_and(|first| first.trim() == ":{")
    }

    /// Whether a `:{` still lacks its `:}`.
    pub fn is_open(&self) -> bool {
        self.is_bracketed() && self.text.rsplit('\n').next().is_some_and(|last| last.trim() != ":}")
    }

    /// The text without `:{` and `:}`.
    pub fn body(&self) -> &str {
        let text = self.text.trim();
        text.strip_prefix(":{").map_or(text, |rest| rest.strip_suffix(":}").unwrap_or(rest).trim())
    }

    pub fn is_blank_or_comment(&self) -> bool {
        self.body().lines().map(str::trim).all(|line| line.is_empty() || line.starts_with("--"))
    }

    pub fn is_quit(&self) -> bool {
        matches!(self.body(), ":q" | ":qu" | ":qui" | ":quit")
    }

    pub fn writes_a_file(&self) -> bool {
        matches!(self.body().split_whitespace().collect::<Vec<_>>()[..], [":sa" | ":sav" | ":save", _, ..])
    }
}

impl Piece {
    fn of(line: &str) -> Piece {
        let is_word = |text: &str, word: &str| text.split([' ', '\t']).next() == Some(word);
        let pragma = line.strip_prefix("{-#").unwrap_or_default().trim_start().to_uppercase();
        match line {
            _ if line.trim_end() == ":{" => Piece::Bracketed,
            _ if line.starts_with(':') => Piece::Command,
            _ if is_word(&pragma, "LANGUAGE") || is_word(&pragma, "OPTIONS_GHC") => Piece::Pragma,
            _ if is_word(line, "module") || line.starts_with("#!") => Piece::Header,
            _ if is_word(line, "import") => Piece::Import,
            _ => Piece::Declarations,
        }
    }

    /// Whether `line`, which on its own would start `next`, belongs to `input`.
    fn goes_on(self, input: &Input, next: Piece, line: &str) -> bool {
        match self {
            Piece::Command => line.starts_with([' ', '\t']) && !line.trim().is_empty(),
            Piece::Bracketed => input.is_open(),
            Piece::Pragma => !input.text.contains("#-}"),
            Piece::Header => input.text.starts_with("module") && !input.text.contains("where"),
            Piece::Import => line.starts_with([' ', '\t']),
            Piece::Declarations => next == Piece::Declarations,
        }
    }

    fn at_the_prompt(self, Input { line, text }: Input) -> Option<Input> {
        match self {
            Piece::Header => None,
            Piece::Pragma => {
                let inside = text.trim_start_matches("{-#").split("#-}").next()?;
                let mut words = inside.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
                let prefix = if words.next()?.eq_ignore_ascii_case("LANGUAGE") { " -X" } else { " " };
                Some(Input { line, text: words.fold(":seti".into(), |text, word| text + prefix + word) })
            }
            _ => Some(Input::new(line, text.trim_end())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str) -> Vec<String> {
        Input::split(text.lines().enumerate()).into_iter().map(|input| input.text).collect()
    }

    #[test]
    fn a_module_becomes_flags_imports_and_one_block() {
        let module = "{-# LANGUAGE GADTs,\n DataKinds #-}\nmodule M\n  (T) where\n\nimport A\n  (a)\nimport B\n\n\
                      type T :: Type\n\ndata T\n  = T\n\n";
        assert_eq!(
            split(module),
            [":seti -XGADTs -XDataKinds", "import A\n  (a)", "import B", "type T :: Type\n\ndata T\n  = T"]
        );
    }

    #[test]
    fn commands_stand_alone_and_a_common_margin_is_dropped() {
        assert_eq!(
            split("  data T\n  :k T\n  :{\n  :k\n   T\n  :}\n  data U"),
            ["data T", ":k T", ":{\n:k\n T\n:}", "data U"]
        );
    }
}
