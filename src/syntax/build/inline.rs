//! Checks that each `INLINE` pragma, or one of its like, stands beside the binding that it names.

use rustc_hash::FxHashSet;

use super::Builder;
use crate::source::Symbol;
use crate::syntax::ast::{Binding, Declaration, Form, Ident, ValueSignature};
use crate::syntax::error::SyntaxError;
use crate::syntax::lexer::{Lexer, pragma_parts};
use crate::syntax::token::{Kind, Token};

impl Builder<'_> {
    /// The pragmas at the top level.
    pub fn check_inlined(&mut self, pragmas: &[Token], declarations: &[Declaration<Ident>]) {
        // A splice may bind anything.
        if pragmas.is_empty() || declarations.iter().any(|declaration| matches!(declaration.form, Form::Splice)) {
            return;
        }
        let bound = declarations.iter().flat_map(|declaration| match &declaration.form {
            Form::Binding(binding) => &binding.names[..],
            // Of a foreign import. Any other has a binding too, or an error of its own.
            Form::Signature(signature) => &signature.names[..],
            _ => &[],
        });
        self.report_unbound(pragmas, &bound.map(|ident| ident.name).collect(), &[]);
    }

    /// The pragmas of the class or instance in hand.
    pub(super) fn check_members_inlined(&mut self, bindings: &[Binding<Ident>], methods: &[ValueSignature<Ident>]) {
        let starts_item = |pair: &&[Token]| matches!(pair[0].kind, Kind::Open | Kind::Separator);
        let firsts = self.tokens.windows(2).filter(starts_item).map(|pair| pair[1]);
        let pragmas: Vec<Token> = firsts.filter(|first| first.kind == Kind::Pragma).collect();
        if !pragmas.is_empty() {
            let bound = bindings.iter().flat_map(|binding| &binding.names).map(|ident| ident.name);
            self.report_unbound(&pragmas, &bound.collect(), methods);
        }
    }

    fn report_unbound(&mut self, pragmas: &[Token], bound: &FxHashSet<Symbol>, methods: &[ValueSignature<Ident>]) {
        for &token in pragmas {
            let Some((pragma, name)) = self.inlined(token).filter(|(_, name)| !bound.contains(&name.name)) else {
                continue;
            };
            let is_method = methods.iter().flat_map(|method| &method.names).any(|method| method.name == name.name);
            let span = if is_method { self.input.span(token.start, token.end) } else { name.span };
            self.later_errors
                .push((span, SyntaxError::InlineWithoutBinding { pragma: pragma.into(), name, is_method }));
        }
    }

    /// The keyword and the name in `{-# INLINE CONLIKE [1] (+) #-}`.
    fn inlined(&mut self, pragma: Token) -> Option<(String, Ident)> {
        let (keyword, rest) = pragma_parts(pragma.text(self.input.text))?;
        if !keyword.contains("INLIN") && keyword != "OPAQUE" {
            return None;
        }
        let mut lexer = Lexer::starting_at(self.input, pragma.end - rest.len() as u32);
        let inside = std::iter::from_fn(|| lexer.token().ok()).take_while(|token| token.end < pragma.end);
        let (first, name, last) = match *inside.collect::<Vec<_>>() {
            [.., first, name, last] if last.kind == Kind::RightParenthesis => (first, name, last),
            [.., name] if name.kind == Kind::Variable => (name, name, name),
            _ => return None,
        };
        let name = self.names.intern(name.text(self.input.text));
        Some((keyword, Ident { span: self.input.span(first.start, last.end), qualifier: None, name }))
    }
}
