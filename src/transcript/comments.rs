//! Finds the `-- >>>` examples in the comments of a Haskell module, as Haddock writes them.

use std::collections::HashSet;

use kindi::Mode;

use super::Input;
use super::document::{Answer, Example};

/// Stands for a blank line in an answer, since a real one ends it.
pub const BLANK_LINE: &str = "<BLANKLINE>";

/// Those of the comment named `$setup` come first, as in doctest.
pub fn examples(lines: &[String]) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let (mut is_inside, mut is_setup, mut setup_lines) = (false, false, HashSet::new());
    for (number, line) in lines.iter().enumerate() {
        let Some((margin, text)) = comment(line) else {
            (is_inside, is_setup) = (false, false);
            continue;
        };
        is_setup |= text.trim_end() == "$setup";
        setup_lines.extend(is_setup.then_some(number));
        let no_answer = || Some(Answer::after(number, &margin.replace(['|', '^'], " ")));
        match (text.strip_prefix(">>>"), examples.last_mut().filter(|_| is_inside)) {
            (_, Some(Example { input, answer, .. })) if input.is_open() => {
                let indent = answer.as_ref().map_or(margin.len(), |answer| answer.margin.len().min(margin.len()));
                let rest = line[indent..].strip_prefix(">>> ").unwrap_or(&line[indent..]);
                input.push(rest);
                *answer = answer.take().map(|answer| Answer::after(number, &answer.margin));
            }
            (Some(input), _) => {
                // Live mode reads the `.cabal` file, without which few modules of a project load.
                let input = Input::new(number, input.trim_start());
                examples.push(Example { input, mode: Some(Mode::Live), answer: no_answer() });
                is_inside = true;
            }
            (None, Some(Example { answer: Some(answer), .. })) if !text.is_empty() => answer.push(number, text),
            _ => is_inside = false,
        }
    }
    examples.sort_by_key(|example| !setup_lines.contains(&example.input.line));
    examples
}

/// A line comment, cut after its dashes, Haddock's mark and the blanks around them.
fn comment(line: &str) -> Option<(&str, &str)> {
    let text = line.trim_ascii_start().strip_prefix("--")?.trim_ascii_start();
    let marked = text.strip_prefix(['|', '^']).map(str::trim_ascii_start).filter(|rest| rest.starts_with(">>>"));
    Some(line.split_at(line.len() - marked.unwrap_or(text).len()))
}
