//! Reads a listing: inputs after prompts, each followed by its answer.

use kindi::Mode;

use super::Input;
use super::document::{Answer, Example};

/// A line of a file, cut where the listing's own text starts.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub number: usize,
    pub margin: &'a str,
    pub text: &'a str,
}

/// A line that starts with a prompt.
struct Prompted<'a> {
    mode: Mode,
    /// `ghci|` and not `ghci>`.
    continues: bool,
    input: &'a str,
}

/// What stands before the first prompt, such as `$ ghci` and a banner, is passed over.
pub fn examples(lines: &[Line]) -> Vec<Example> {
    // A listing may be indented as a whole.
    let first = lines.iter().find(|line| prompted(line.text.trim_start()).is_some());
    let indent = first.map_or("", |line| &line.text[..line.text.len() - line.text.trim_start().len()]);
    let last_close = lines.iter().rposition(|line| line.text.trim_end().ends_with(":}"));
    let mut steps: Vec<(Mode, Input, Answer)> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let text = line.text.strip_prefix(indent).unwrap_or(line.text);
        let no_answer = || Answer::after(line.number, &[line.margin, indent].concat());
        match (prompted(text), steps.last_mut()) {
            (Some(Prompted { continues: true, input: more, .. }), Some((_, input, answer))) => {
                input.push(more);
                *answer = no_answer();
            }
            (Some(Prompted { mode, input, .. }), _) => steps.push((mode, Input::new(line.number, input), no_answer())),
            // Writers often leave out the prompts between `:{` and `:}`.
            (None, Some((_, input, answer))) if input.is_open() && Some(index) <= last_close => {
                input.push(text);
                *answer = no_answer();
            }
            (None, Some((_, _, answer))) => answer.push(line.number, text),
            (None, None) => {}
        }
    }
    steps.into_iter().map(|(mode, input, answer)| Example { input, mode: Some(mode), answer: Some(answer) }).collect()
}

/// The inputs of a listing, without its answers; or else of a block of commands and declarations.
pub fn pasted_inputs(text: &str) -> Vec<Input> {
    let lines: Vec<_> = text.lines().enumerate().map(|(number, text)| Line { number, margin: "", text }).collect();
    match examples(&lines) {
        examples if examples.is_empty() => Input::split(text.lines().enumerate()),
        examples => examples.into_iter().map(|example| example.input).collect(),
    }
}

fn prompted(line: &str) -> Option<Prompted<'_>> {
    let (name, rest) = line.split_at(line.find(['>', '|'])?);
    let mode = match name {
        "kindi" => Mode::Live,
        "ghci" | "λ" => Mode::Ghci,
        _ if is_module_list(name) => Mode::Ghci,
        _ => return None,
    };
    let input = rest[1..].strip_prefix([' ', '\t', '\u{A0}']).unwrap_or(&rest[1..]);
    Some(Prompted { mode, continues: rest.starts_with('|'), input })
}

/// Before GHC 9.0 the prompt listed the modules in scope: `Prelude Data.Kind>`, `*Main>`.
fn is_module_list(text: &str) -> bool {
    let is_module = |word: &str| {
        let name = word.strip_prefix('*').unwrap_or(word);
        name.starts_with(char::is_uppercase) && name.chars().all(|c| c.is_alphanumeric() || "._'".contains(c))
    };
    (text.starts_with('*') || text.split(' ').next() == Some("Prelude")) && text.split(' ').all(is_module)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prompt_picks_the_mode() {
        let mode = |line| prompted(line).map(|prompted| prompted.mode);
        assert_eq!(mode("kindi> :k T"), Some(Mode::Live));
        for line in ["ghci>", "λ> :k T", "Prelude> :k T", "Prelude Data.Kind| a", "*Main> :k T", "*A.B C> :k T"] {
            assert_eq!(mode(line), Some(Mode::Ghci), "{line}");
        }
        for line in ["<interactive>:1:1: error:", "T :: * -> *", "* -> *", "3 | data T", "  |  ^", "Prelude.T | U"] {
            assert_eq!(mode(line), None, "{line}");
        }
    }

    #[test]
    fn a_block_needs_no_continuation_prompts() {
        let inputs = pasted_inputs("$ ghci\nghci> :{\ndata T\n  = T\n:}\nghci> :k T\nT :: *");
        assert_eq!(inputs, [Input::new(1, ":{\ndata T\n  = T\n:}"), Input::new(5, ":k T")]);
    }
}
