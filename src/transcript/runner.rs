//! Runs the examples of files, and reports or rewrites the answers that differ.

use std::io;
use std::path::Path;

use kindi::Mode;
use owo_colors::Style;
use similar::{ChangeTag, TextDiff};

use super::compare::{agree, warnings_agree};
use super::document::{Example, Format};
use super::reference::Reference;
use super::replay::{Halt, Outcome, Run};
use super::saved::{Edit, SavedFile};
use crate::console::{Console, Status, Stream};

pub struct Runner<'a> {
    console: &'a mut Console,
    /// GHC flags for every environment.
    flags: &'a [String],
    reference: Option<Reference>,
    update: bool,
    tally: Tally,
    status: Status,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
}

impl<'a> Runner<'a> {
    pub fn new(console: &'a mut Console, flags: &'a [String], reference: Option<Reference>, update: bool) -> Self {
        Runner { console, flags, reference, update, tally: Tally::default(), status: Status::Success }
    }

    pub fn check_file(&mut self, path: &Path) {
        if self.console.is_closed() && !self.update {
            return;
        }
        match SavedFile::read(path) {
            Ok(file) => self.check(path, &file),
            Err(error) => self.complain(format!("cannot read {}: {error}", path.display())),
        }
        self.console.flush();
    }

    /// Prints the last line.
    pub fn finish(mut self) -> Status {
        let Tally { passed, failed, skipped } = self.tally;
        if passed + failed + skipped == 0 && self.status == Status::Success {
            self.complain("no example found: expected ‘ghci>’ or ‘kindi>’ listings, or ‘-- >>>’ comments".into());
        }
        self.console.say(format_args!("{passed} passed, {failed} failed, {skipped} skipped"));
        self.status.max(if failed > 0 { Status::Failure } else { Status::Success })
    }

    fn check(&mut self, path: &Path, file: &SavedFile) {
        let format = Format::of(path).unwrap_or(Format::Transcript);
        let examples = format.examples(&file.lines);
        let outcomes = match self.outcomes(path, format, &examples) {
            Ok(outcomes) => outcomes,
            Err(halt) => return self.halt(path, halt, examples.len()),
        };
        let asks_for_warnings = |input: &str| input.starts_with(":set") && input.contains(" -W");
        let warns = format == Format::Transcript && examples.iter().any(|it| asks_for_warnings(it.input.body()));
        let mut edits = Vec::new();
        for (example, outcome) in examples.iter().zip(&outcomes) {
            match (outcome, &example.answer) {
                (Outcome::Skipped, _) if example.input.is_blank_or_comment() => {}
                (Outcome::Skipped, _) => self.tally.skipped += 1,
                (Outcome::Accepted(_), None) => self.pass(example),
                (Outcome::Rejected(actual), None) => self.fail(path, example, "this block is rejected", actual),
                (Outcome::Panicked(actual), _) => {
                    self.fail(path, example, "kindi met a bug", actual);
                    self.status = Status::Bug;
                }
                (Outcome::Accepted(actual) | Outcome::Rejected(actual), Some(answer)) => {
                    if agree(&answer.text, actual, format) && (!warns || warnings_agree(&answer.text, actual, format)) {
                        self.pass(example);
                    } else if self.update {
                        edits.push(Edit { old: answer.lines.clone(), new: written(actual, &answer.margin, format) });
                    } else {
                        self.fail(path, example, "the answer differs", actual);
                    }
                }
            }
        }
        if !edits.is_empty() {
            edits.sort_by_key(|edit| edit.old.start);
            self.rewrite(path, edited(file, &edits, format, &examples), edits.len());
        }
    }

    /// One outcome for each example. Each mode has an environment of its own, and `:quit` starts a new one.
    fn outcomes(&self, path: &Path, format: Format, examples: &[Example]) -> Result<Vec<Outcome>, Halt> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let module = path.file_name().map(Path::new).filter(|_| format == Format::Haskell);
        let mut modes = vec![Mode::Ghci, Mode::Live];
        modes.retain(|&mode| examples.iter().any(|example| example.mode == Some(mode)));
        if modes.is_empty() {
            modes.push(Mode::Ghci);
        }
        let mut outcomes = vec![Outcome::Skipped; examples.len()];
        for mode in modes {
            let own = examples.iter().enumerate().filter(|(_, example)| example.mode.is_none_or(|own| own == mode));
            for part in own.collect::<Vec<_>>().split_inclusive(|(_, example)| example.input.is_quit()) {
                let inputs = part.iter().map(|(_, example)| &example.input).collect();
                let run = Run { mode, folder, module, flags: self.flags, inputs };
                let answered = match &self.reference {
                    None => run.replay()?,
                    Some(reference) if mode == Mode::Ghci || module.is_some() => reference.replay(&run)?,
                    Some(_) => continue,
                };
                for (&(index, _), outcome) in part.iter().zip(answered) {
                    // A block of Haskell must be accepted in both modes.
                    if matches!(outcomes[index], Outcome::Skipped | Outcome::Accepted(_)) {
                        outcomes[index] = outcome;
                    }
                }
            }
        }
        Ok(outcomes)
    }

    fn pass(&mut self, example: &Example) {
        self.tally.passed += usize::from(!example.input.is_blank_or_comment() && !example.input.is_quit());
    }

    fn fail(&mut self, path: &Path, example: &Example, reason: &str, actual: &str) {
        self.tally.failed += 1;
        self.line(&format!("{}:{}: {reason}", path.display(), example.input.line + 1), Style::new().bold());
        for line in example.input.text.lines() {
            self.line(&format!("> {line}"), Style::new());
        }
        let expected = example.answer.as_ref().map_or("", |answer| &answer.text);
        let [expected, actual] = [expected, actual].map(|text| trimmed(text).collect::<Vec<_>>());
        for change in TextDiff::from_slices(&expected, &actual).iter_all_changes() {
            let (sign, style) = match change.tag() {
                ChangeTag::Equal => (' ', Style::new()),
                ChangeTag::Delete => ('-', Style::new().red()),
                ChangeTag::Insert => ('+', Style::new().green()),
            };
            self.line(format!("{sign} {}", change.value()).trim_end(), style);
        }
        if example.answer.is_none() {
            self.console.say("To leave the block out, write ‘haskell skip’ after its opening fence.");
        }
        if expected.iter().chain([&&*example.input.text]).any(|text| text.contains(char::REPLACEMENT_CHARACTER)) {
            self.console.say("The example has bytes that are not UTF-8; save the file as UTF-8.");
        }
        self.console.say("");
    }

    fn halt(&mut self, path: &Path, halt: Halt, examples: usize) {
        let path = path.display();
        match halt {
            Halt::Unloadable(errors) => {
                self.tally.failed += examples;
                self.line(&format!("{path}: the module does not load, so its examples fail"), Style::new().bold());
                self.console.say(errors);
            }
            Halt::Trouble { line, reason } => {
                self.tally.skipped += examples;
                self.complain(format!(
                    "{path}{}: {reason}",
                    line.map(|line| format!(":{}", line + 1)).unwrap_or_default()
                ));
            }
        }
    }

    fn rewrite(&mut self, path: &Path, edited: io::Result<SavedFile>, answers: usize) {
        match edited.and_then(|file| file.write(path)) {
            Ok(()) => {
                self.tally.passed += answers;
                let plural = if answers == 1 { "" } else { "s" };
                self.console.say(format_args!("{}: updated {answers} answer{plural}", path.display()));
            }
            Err(error) => {
                self.tally.failed += answers;
                self.complain(format!("cannot update {}: {error}", path.display()));
            }
        }
    }

    fn line(&mut self, text: &str, style: Style) {
        let line = self.console.paint(Stream::Output).styled(text, style) + "\n";
        self.console.write(Stream::Output, &line);
    }

    fn complain(&mut self, text: String) {
        self.status = self.status.max(self.console.complain(text));
    }
}

/// The file after `edits`, provided that it still has the same inputs.
fn edited(file: &SavedFile, edits: &[Edit], format: Format, examples: &[Example]) -> io::Result<SavedFile> {
    let edited = file.edited(edits)?;
    let after = format.examples(&edited.lines);
    if after.iter().map(|example| &example.input.text).eq(examples.iter().map(|example| &example.input.text)) {
        Ok(edited)
    } else {
        Err(io::Error::other("a new answer holds a line that would be read as a prompt or a fence"))
    }
}

/// An answer as lines of a file.
fn written(answer: &str, margin: &str, format: Format) -> Vec<String> {
    let lines = trimmed(answer).map(|line| if line.is_empty() { format.blank_line() } else { line });
    lines.map(|line| [margin, line].concat().trim_end().into()).collect()
}

fn trimmed(text: &str) -> impl Iterator<Item = &str> {
    text.trim_end().lines().map(str::trim_end).skip_while(|line| line.is_empty())
}
