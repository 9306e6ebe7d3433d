//! Text to surface syntax: layout, then `grammar.pest`.

pub mod ast;
mod error;

use std::ops::Range;

pub use error::{Parsed, SyntaxError};

use crate::flags::{Language, Switch};
use crate::source::{Names, SourceId, Sources, Span};
use ast::{Declaration, Ident, Import, Module, Type};

/// One source, and the language to read it in.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    source: SourceId,
    text: &'a str,
    language: Language,
}

/// What was typed at the prompt, if not a command.
#[derive(Clone, Debug)]
pub enum Input {
    /// Only white space and comments.
    Nothing,
    Imports(Vec<Import>),
    /// Also `x = 1`, `x :: T; x = 1` and `let x = 1`.
    Declarations(Vec<Declaration<Ident>>),
    /// An expression, or a statement such as `x <- getLine`.
    Statement,
}

/// A module's text after `unlit` and CPP, and what the pragmas at its top say.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub source: SourceId,
    pub language: Language,
    /// Those of `LANGUAGE` pragmas and of `-X` in `OPTIONS_GHC`, in order. `language` already has them.
    pub switches: Vec<Switch>,
    /// The other words of `OPTIONS_GHC` pragmas, each with the place of its pragma's text.
    pub options: Vec<(Span, String)>,
}

/// Given the path of the including file and the name after `#include`, finds the path and the text of that file.
pub type Include<'a> = &'a mut dyn FnMut(&str, &str) -> Option<(String, String)>;

/// Adds a module's file to `sources`, ready to parse. A path ending in `.lhs` or `.lhs-boot` is literate.
pub fn prepare(
    sources: &mut Sources,
    path: &str,
    text: &str,
    language: Language,
    include: Include,
) -> Parsed<Prepared> {
    let _ = (sources, path, text, language, include);
    Err(Vec::new())
}

impl<'a> Text<'a> {
    pub fn new(sources: &'a Sources, source: SourceId, language: Language) -> Text<'a> {
        Text { source, text: &sources[source].text, language }
    }

    /// A module or an `hs-boot` file.
    pub fn module(self, _names: &mut Names) -> Parsed<Module> {
        Err(Vec::new())
    }

    /// A module's name, exports and imports, without reading its declarations.
    pub fn module_header(self, _names: &mut Names) -> Parsed<Module> {
        Err(Vec::new())
    }

    pub fn input(self, _names: &mut Names) -> Parsed<Input> {
        Err(Vec::new())
    }

    /// The argument of `:kind`.
    pub fn ty(self, _names: &mut Names) -> Parsed<Type<Ident>> {
        Err(Vec::new())
    }

    /// One argument of `:info`: `Maybe`, `M.Map`, `+`, `(+)`, `[]`, `(,)`, `->`.
    pub fn name(self, _names: &mut Names) -> Parsed<Ident> {
        Err(Vec::new())
    }
}

/// What a piece of text is, for highlighting and completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    Constructor,
    Variable,
    Operator,
    Punctuation,
    Number,
    /// A string or a character.
    Text,
    /// A comment or a pragma.
    Comment,
}

/// The byte ranges of the tokens and comments of any text, in order. What is no token is left out.
pub fn classify(_text: &str, _language: Language) -> Vec<(Range<usize>, TokenClass)> {
    Vec::new()
}

/// Whether more must follow: a bracket or a comment is open, or the last token is `where`, `=`, `|` or `->`.
pub fn is_unfinished(_text: &str, _language: Language) -> bool {
    false
}
