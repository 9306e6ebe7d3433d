//! Decides whether an answer is the one that a file expects.
//!
//! Line breaks count. Blank lines, the amount of white space within a line, and the order of instances do not.

use super::Format;

const WILDCARD: &str = "...";

/// A line that starts in the first column, with the lines that hang under it.
type Item = String;

pub fn agree(expected: &str, actual: &str, format: Format) -> bool {
    // kindi gives only some of GHC's warnings.
    let [mut expected, mut actual] = [expected, actual].map(|text| items(text, format, |item| !is_warning(item)));
    if fits(&expected, &actual) {
        return true;
    }
    sort_instances(&mut expected);
    sort_instances(&mut actual);
    fits(&expected, &actual)
}

pub fn warnings_agree(expected: &str, actual: &str, format: Format) -> bool {
    fits(&items(expected, format, is_warning), &items(actual, format, is_warning))
}

/// Each of GHC's has a code.
fn is_warning(item: &str) -> bool {
    item.lines().next().is_some_and(|head| head.contains(": warning: ["))
}

/// What GHCi prints as it works, and is no part of an answer.
pub fn is_chatter(line: &str) -> bool {
    line.trim_end() == "Leaving GHCi." || (line.starts_with('[') && line.contains("] Compiling "))
}

fn items(text: &str, format: Format, is_wanted: fn(&str) -> bool) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for line in text.lines().filter(|line| !is_chatter(line)) {
        let mut folded = line.split_whitespace().collect::<Vec<_>>().join(" ").replace("instance [safe] ", "instance ");
        if format != Format::Transcript {
            folded = without_input_numbers(&folded);
        }
        // The source excerpt under an error starts with a line number.
        let hangs = line.starts_with(|first: char| first.is_whitespace() || first.is_ascii_digit());
        match items.last_mut() {
            _ if folded.is_empty() || folded == format.blank_line() => {}
            Some(item) if hangs => *item += &format!("\n{folded}"),
            _ => items.push(folded),
        }
    }
    items.retain(|item| is_wanted(item));
    items
}

/// The `23` of `<interactive>:23:1` counts all that its author had typed, of which a document shows only a part.
fn without_input_numbers(line: &str) -> String {
    const PLACE: &str = "<interactive>:";
    let parts = line.split(PLACE).enumerate();
    let parts = parts.map(|(index, part)| part.trim_start_matches(|c: char| index > 0 && c.is_ascii_digit()));
    parts.collect::<Vec<_>>().join(PLACE)
}

fn sort_instances(items: &mut [Item]) {
    let is_instance = |item: &Item| item.split_whitespace().take(2).any(|word| word == "instance");
    for run in items.chunk_by_mut(|one, next| is_instance(one) && is_instance(next)) {
        run.sort();
    }
}

fn fits(expected: &[Item], actual: &[Item]) -> bool {
    let (pattern, text) = (expected.join("\n"), actual.join("\n"));
    let Some((first, rest)) = pattern.split_once(WILDCARD) else { return pattern == text };
    let (middle, last) = rest.rsplit_once(WILDCARD).unwrap_or(("", rest));
    // The blanks around a wildcard are trimmed, so that one on a line of its own may stand for no line.
    let between = text.strip_prefix(first.trim_end()).and_then(|text| text.strip_suffix(last.trim_start()));
    between.is_some_and(|text| {
        middle.split(WILDCARD).try_fold(text, |text, part| Some(text.split_once(part.trim())?.1)).is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn same(expected: &str, actual: &str) -> bool {
        agree(expected, actual, Format::Transcript)
    }

    #[test]
    fn line_breaks_count_and_other_white_space_does_not() {
        assert!(same("\nT  ::\u{A0}* \n\t-- Defined\n\n", "T :: *\n  \t-- Defined\n"));
        assert!(!same("T ::\n  *", "T :: *"));
        assert!(!same("", "T :: *"));
    }

    #[test]
    fn a_wildcard_matches_anything_or_nothing() {
        assert!(same("a ... d", "a b\nc d"));
        assert!(same("a\n...\nb", "a\nb"));
        assert!(same("...b...d...", "abcde"));
        assert!(!same("...d...b...", "abcde"));
        assert!(!same("ab...bc", "abc"));
    }

    #[test]
    fn instances_come_in_any_order_and_nothing_else_does() {
        assert!(same(
            "data T\ninstance A T\n  -- 1\ninstance B T",
            "data T\ninstance [safe] B T\ninstance A T\n  -- 1"
        ));
        assert!(!same("instance A T\n  -- 1\ninstance B T", "instance A T\ninstance B T\n  -- 1"));
        assert!(!same("data T\ndata U", "data U\ndata T"));
    }

    #[test]
    fn only_a_whole_transcript_fixes_the_numbers_of_inputs() {
        assert!(!same("<interactive>:23:1: error:", "<interactive>:2:1: error:"));
        assert!(agree("<interactive>:23:1: error:", "<interactive>:2:1: error:", Format::Markdown));
        assert!(!agree("<interactive>:2:5: error:", "<interactive>:2:1: error:", Format::Markdown));
    }

    #[test]
    fn warnings_and_progress_are_passed_over() {
        let listing =
            "[1 of 2] Compiling M\nM.hs:1:1: warning: [GHC-1]\n  Unused\n1 | data T\n\nOk, one module loaded.";
        assert!(same(listing, "Ok, one module loaded."));
    }
}
