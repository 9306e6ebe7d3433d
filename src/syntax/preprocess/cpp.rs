//! The C preprocessor's directives: conditionals, `#define` and `#include`.

use std::borrow::Cow;
use std::rc::Rc;

use super::Include;
use super::condition::holds;
use super::macros::{Macros, is_in_identifier, piece_length};
use crate::syntax::characters::run as run_of;
use crate::syntax::{CppError, Limit, SyntaxError};

/// The headers that come with GHC and Cabal. What modules use of them is predefined.
const SYSTEM_HEADERS: [&str; 7] =
    ["MachDeps.h", "HsFFI.h", "ghcautoconf.h", "ghcconfig.h", "ghcplatform.h", "ghcversion.h", "cabal_macros.h"];

/// What opening an included file costs of the budget for text, so that many small files also reach it.
const INCLUDE_COST: usize = 4096;

#[derive(Default)]
pub struct Output {
    pub text: String,
    /// The lines of `text`, counted from 0, that an `#include` added.
    pub inserted: Vec<u32>,
    /// The first `#include` whose file was not found, by its line. It was passed over.
    pub missing_header: Option<(usize, Rc<str>)>,
}

/// An error, and its line counted from 0. One in an included file is put at the `#include`.
type Fault = (usize, SyntaxError);

struct Preprocessor<'a> {
    macros: Macros,
    include: Include<'a>,
    /// The files being read, outermost first.
    paths: Vec<String>,
    /// The line in hand of the outermost file.
    line: usize,
    missing_header: Option<(usize, Rc<str>)>,
}

struct Conditional {
    line: usize,
    /// Whether its current branch is kept.
    is_kept: bool,
    /// Whether no later branch can be: one was kept already, or the whole lies in a dropped branch.
    is_settled: bool,
}

pub fn run<'o>(
    path: &str,
    text: &str,
    options: impl Iterator<Item = &'o str>,
    include: Include,
) -> Result<Output, Fault> {
    let mut macros = Macros::new();
    for option in options.map(|option| option.trim_start_matches("-optP")) {
        if let Some(definition) = option.strip_prefix("-D") {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            macros.define(&format!("{name} {value}"));
        } else if let Some(name) = option.strip_prefix("-U") {
            macros.undefine(name);
        } else if let Some(package) = option.strip_prefix("-package=") {
            macros.depend_on(package);
        }
    }
    let mut preprocessor = Preprocessor { macros, include, paths: vec![path.into()], line: 0, missing_header: None };
    match (preprocessor.file(text), preprocessor.missing_header) {
        (Ok(output), missing_header) => Ok(Output { missing_header, ..output }),
        // What went wrong after it is probably due to it.
        (Err(_), Some((line, name))) => Err((line, SyntaxError::Cpp(CppError::MissingInclude(name)))),
        (Err(fault), None) => Err(fault),
    }
}

impl Preprocessor<'_> {
    fn file(&mut self, text: &str) -> Result<Output, Fault> {
        let text = without_comments(text)?;
        let mut output = Output::default();
        let mut conditionals: Vec<Conditional> = Vec::new();
        let (mut rest, mut line) = (text.as_str(), 0);
        while !rest.is_empty() {
            let (section, after) = rest.split_at(section_length(rest));
            let lines = section.matches('\n').count();
            if is_directive(section) {
                if self.paths.len() == 1 {
                    self.line = line;
                }
                let directive = section[1..].replace("\\\n", "");
                let included =
                    self.directive(directive.trim(), line, &mut conditionals).map_err(|error| (line, error))?;
                for included in included.lines().filter(|line| !line.trim().is_empty()) {
                    output.inserted.push((line + output.inserted.len()) as u32);
                    output.text.extend([included, "\n"]);
                }
                output.text.extend(std::iter::repeat_n('\n', lines));
            } else if conditionals.last().is_none_or(|conditional| conditional.is_kept) {
                let start = output.text.len();
                let result = self.macros.expand(&joined(section), &mut output.text);
                result.map_err(|error| (line + output.text[start..].matches('\n').count(), error))?;
            } else {
                output.text.extend(std::iter::repeat_n('\n', lines));
            }
            (rest, line) = (after, line + lines);
        }
        conditionals.pop().map_or(Ok(output), |open| Err((open.line, SyntaxError::Cpp(CppError::UnclosedIf))))
    }

    /// Obeys a directive, and gives the text that it includes.
    fn directive(
        &mut self,
        text: &str,
        line: usize,
        conditionals: &mut Vec<Conditional>,
    ) -> Result<String, SyntaxError> {
        let (name, argument) = text.split_at(run_of(text, is_in_identifier));
        let argument = argument.trim_start();
        let word = &argument[..run_of(argument, is_in_identifier)];
        let is_kept = conditionals.last().is_none_or(|conditional| conditional.is_kept);
        let unopened = || SyntaxError::Cpp(CppError::Unopened(name.into()));
        let malformed = || SyntaxError::Cpp(CppError::Malformed(format!("#{text}").into()));
        if matches!(name, "if" | "ifdef" | "ifndef") {
            conditionals.push(Conditional { line, is_kept: false, is_settled: !is_kept });
        }
        match name {
            "if" | "ifdef" | "ifndef" | "elif" | "else" => {
                let conditional = conditionals.last_mut().ok_or_else(unopened)?;
                conditional.is_kept = !conditional.is_settled
                    && match name {
                        "ifdef" => self.macros.is_defined(word),
                        "ifndef" => !self.macros.is_defined(word),
                        "else" => true,
                        _ => holds(argument, &mut self.macros)?,
                    };
                conditional.is_settled |= conditional.is_kept;
            }
            "endif" => _ = conditionals.pop().ok_or_else(unopened)?,
            _ if !is_kept => {}
            "define" => self.macros.define(argument).ok_or_else(malformed)?,
            "undef" => self.macros.undefine(word),
            "include" => return self.include(argument.split(['"', '<', '>']).nth(1).ok_or_else(malformed)?),
            "error" => return Err(SyntaxError::Cpp(CppError::Raised(argument.into()))),
            "" | "warning" | "pragma" | "line" => {}
            _ if name.starts_with(|c: char| c.is_ascii_digit()) => {}
            _ => return Err(malformed()),
        }
        Ok(String::new())
    }

    fn include(&mut self, name: &str) -> Result<String, SyntaxError> {
        let Some((path, text)) = (self.include)(self.paths.last().map_or("", String::as_str), name) else {
            if name == "HsBaseConfig.h" {
                self.macros.define_c_types();
            } else if !SYSTEM_HEADERS.contains(&name) {
                self.missing_header.get_or_insert_with(|| (self.line, name.into()));
            }
            return Ok(String::new());
        };
        // A file may include itself behind a guard, so only the depth shows that a cycle has no end.
        if self.paths.len() >= Limit::CppDepth.most() {
            let cycle = SyntaxError::Cpp(CppError::IncludeCycle(name.into()));
            return Err(if self.paths.contains(&path) { cycle } else { SyntaxError::Limit(Limit::CppDepth) });
        }
        self.macros.spend(text.len() + INCLUDE_COST)?;
        self.paths.push(path);
        let output = self.file(&text).map_err(|(_, error)| error)?;
        self.paths.pop();
        Ok(output.text)
    }
}

/// Whether a line is a directive: it starts with `#`, but not with the `#-}` or `#)` of Haskell.
fn is_directive(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| !rest.starts_with(['-', ')']))
}

/// The length of one directive with its continuation lines, or of all the lines before the next directive.
fn section_length(text: &str) -> usize {
    let mut ends = text.match_indices('\n').map(|(at, _)| at + 1);
    let end = if is_directive(text) {
        ends.find(|&end| !text[..end].ends_with("\\\n"))
    } else {
        ends.find(|&end| is_directive(&text[end..]))
    };
    end.unwrap_or(text.len())
}

/// Joins each line that ends in a backslash to the next, and puts the line ends that this takes after them.
fn joined(text: &str) -> Cow<'_, str> {
    if !text.contains("\\\n") {
        return text.into();
    }
    let (mut joined, mut owed_lines) = (String::with_capacity(text.len()), 0);
    for line in text.split_inclusive('\n') {
        match line.strip_suffix("\\\n") {
            Some(start) => {
                joined.push_str(start);
                owed_lines += 1;
            }
            None => joined.extend([line, &"\n".repeat(std::mem::take(&mut owed_lines))]),
        }
    }
    (joined + &"\n".repeat(owed_lines)).into()
}

/// Drops each `/* … */` but for its line ends. `/**/` stays until macros are expanded.
fn without_comments(text: &str) -> Result<String, Fault> {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let (piece, after) = rest.split_at(piece_length(rest));
        rest = if piece == "/" && after.starts_with('*') {
            let unclosed = || (kept.matches('\n').count(), SyntaxError::Cpp(CppError::UnclosedComment));
            let (comment, after) = after[1..].split_once("*/").ok_or_else(unclosed)?;
            kept.extend(comment.matches('\n'));
            after
        } else {
            kept.push_str(piece);
            after
        };
    }
    Ok(kept)
}
