//! Names, keywords and places.

use std::borrow::Cow;

use super::prelude::*;
use crate::flags::Extension;
use crate::resolve::Qualification;
use crate::source::{SourceName, Span, Symbol};
use crate::types::{EntityId, Flavour};

/// Whether a name is written between its arguments: `+`, `:|`.
pub fn is_operator(name: &str) -> bool {
    name.chars().next().is_some_and(|first| !first.is_alphanumeric() && !matches!(first, '_' | '(' | '['))
}

impl<'a> Printer<'a> {
    pub fn text(&self, symbol: Symbol) -> &'a str {
        &self.store.names[symbol]
    }

    /// An entity's name without any qualifier.
    pub fn bare_name(&self, entity: EntityId) -> &'a str {
        self.text(self.store[entity].original.name)
    }

    /// `Maybe`, `+`, `Ghci1.T`: qualified as far as the scope needs.
    pub fn name(&self, entity: EntityId) -> Doc {
        self.qualified_name(entity).into_owned().into()
    }

    pub(super) fn qualified_name(&self, entity: EntityId) -> Cow<'a, str> {
        let name = self.bare_name(entity);
        let module = match self.scope.qualification(self.store, entity) {
            Qualification::Unqualified => return name.into(),
            Qualification::Qualified(qualifier) => qualifier,
            Qualification::NotInScope => self.store[entity].original.module,
        };
        format!("{}.{name}", self.text(module)).into()
    }

    /// `Maybe`, `(+)`
    pub fn prefix_name(&self, entity: EntityId) -> Doc {
        parens_if(is_operator(self.bare_name(entity)), self.name(entity))
    }

    /// `` `Either` ``, `+`
    pub fn infix_name(&self, entity: EntityId) -> Doc {
        if is_operator(self.bare_name(entity)) { self.name(entity) } else { hcat!["`", self.name(entity), "`"] }
    }

    /// `‘Maybe’`
    pub fn quoted_name(&self, entity: EntityId) -> Doc {
        quotes(self.name(entity))
    }

    /// `‘a’`
    pub fn quoted_symbol(&self, symbol: Symbol) -> Doc {
        quotes(self.text(symbol))
    }

    /// `data type`, `associated type family`
    pub fn flavour(&self, flavour: Flavour) -> &'static str {
        match flavour {
            Flavour::Data => "data type",
            Flavour::Newtype => "newtype",
            Flavour::Synonym => "type synonym",
            Flavour::Class => "class",
            Flavour::ClosedFamily | Flavour::OpenFamily { associated: false } => "type family",
            Flavour::OpenFamily { associated: true } => "associated type family",
            Flavour::DataFamily { associated: false } => "data family",
            Flavour::DataFamily { associated: true } => "associated data family",
            Flavour::Primitive => "built-in type",
            Flavour::PromotedConstructor => "promoted data constructor",
        }
    }

    /// `::`, `->`, `=>`, `forall` or `*`, in Unicode if the flags say so.
    pub fn keyword(&self, ascii: &'static str) -> &'static str {
        if !(self.options.unicode_syntax && self.language.has(Extension::UnicodeSyntax)) {
            return ascii;
        }
        match ascii {
            "::" => "∷",
            "->" => "→",
            "=>" => "⇒",
            "%1 ->" => "⊸",
            "forall" => "∀",
            "*" => "★",
            _ => ascii,
        }
    }

    fn source_name(&self, span: Span) -> Option<&'a str> {
        match &self.sources[span.source].name {
            SourceName::Nowhere => None,
            SourceName::Interactive => Some("<interactive>"),
            SourceName::File(path) => Some(path),
        }
    }

    /// Where a span starts: `T.hs:3:1`.
    pub fn location(&self, span: Span) -> String {
        let Some(name) = self.source_name(span) else { return "<no location info>".into() };
        let start = self.sources[span.source].position(span.start);
        format!("{name}:{}:{}", start.line, start.column)
    }

    /// A whole span: `T.hs:3:1-10`, `T.hs:(3,1)-(4,7)`.
    pub fn span(&self, span: Span) -> String {
        let Some(name) = self.source_name(span) else { return self.location(span) };
        let source = &self.sources[span.source];
        let (start, end) = (source.position(span.start), source.position(span.end));
        if start.line != end.line {
            format!("{name}:({},{})-({},{})", start.line, start.column, end.line, end.column - 1)
        } else if end.column > start.column + 1 {
            format!("{}-{}", self.location(span), end.column - 1)
        } else {
            self.location(span)
        }
    }

    /// `at T.hs:3:1` or `in ‘GHC.Types’`, to follow "Defined".
    pub fn origin(&self, span: Span, module: Symbol) -> Doc {
        if span == Span::NOWHERE { hsep!["in", self.quoted_symbol(module)] } else { hsep!["at", self.location(span)] }
    }
}
