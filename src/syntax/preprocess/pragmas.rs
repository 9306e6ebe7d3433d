//! Reads the `LANGUAGE` and `OPTIONS_GHC` pragmas before a module's first token.

use super::Prepared;
use crate::flags::{Extension, Switch};
use crate::syntax::error::Failure;
use crate::syntax::lexer::{Lexer, pragma_parts};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Lexical, Parsed, SyntaxError, Text};

/// What `-fglasgow-exts` switches on.
const GLASGOW_EXTENSIONS: &[Extension] = {
    use Extension::*;
    &[
        ConstrainedClassMethods,
        DeriveDataTypeable,
        DeriveFoldable,
        DeriveFunctor,
        DeriveGeneric,
        DeriveTraversable,
        EmptyDataDecls,
        ExistentialQuantification,
        ExplicitNamespaces,
        FlexibleContexts,
        FlexibleInstances,
        ForeignFunctionInterface,
        FunctionalDependencies,
        GeneralizedNewtypeDeriving,
        ImplicitParams,
        InterruptibleFFI,
        KindSignatures,
        LiberalTypeSynonyms,
        MagicHash,
        MultiParamTypeClasses,
        ParallelListComp,
        PatternGuards,
        PostfixOperators,
        RankNTypes,
        RecursiveDo,
        ScopedTypeVariables,
        StandaloneDeriving,
        TypeOperators,
        TypeSynonymInstances,
        UnboxedTuples,
        UnicodeSyntax,
        UnliftedFFITypes,
    ]
};

pub fn read(input: Text) -> Parsed<Prepared> {
    let mut prepared = Prepared {
        missing_header: None,
        source: input.source,
        language: input.language,
        switches: vec![],
        options: vec![],
    };
    read_into(input, &mut prepared).map_err(|failure| vec![*failure])?;
    for &switch in &prepared.switches {
        prepared.language.apply(switch);
    }
    Ok(prepared)
}

fn read_into(input: Text, prepared: &mut Prepared) -> Result<(), Failure> {
    let mut lexer = Lexer::new(input);
    loop {
        let comment = match lexer.token_or_comment() {
            Ok(token) if token.kind == Kind::Comment => token,
            Err(failure) if matches!(failure.1, SyntaxError::Lexical { problem: Lexical::UnclosedComment, .. }) => {
                return Err(failure);
            }
            // Any other error is the parser's to report, unless CPP takes it away first.
            _ => return Ok(()),
        };
        let Some((name, body)) = pragma_parts(comment.text(input.text)) else { continue };
        let start = comment.end - body.len() as u32;
        match name.as_str() {
            "LANGUAGE" => language(input, start, prepared)?,
            "OPTIONS_GHC" | "OPTIONS" => options(input, start, body.trim_end_matches("#-}"), prepared)?,
            _ => {}
        }
    }
}

fn language(input: Text, start: u32, prepared: &mut Prepared) -> Result<(), Failure> {
    let mut lexer = Lexer::starting_at(input, start);
    let failure = |token: Token, error| Box::new((input.span(token.start, token.end), error));
    loop {
        let name = lexer.token()?;
        if name.kind != Kind::Constructor {
            return Err(failure(name, SyntaxError::MalformedLanguagePragma));
        }
        let word = name.text(input.text);
        prepared
            .switches
            .push(Switch::parse(word).ok_or_else(|| failure(name, SyntaxError::UnknownExtension(word.into())))?);
        match lexer.token() {
            Ok(Token { kind: Kind::Comma, .. }) => {}
            Ok(Token { kind: Kind::PragmaEnd, .. }) => return Ok(()),
            Ok(other) => return Err(failure(other, SyntaxError::MalformedLanguagePragma)),
            // A directive among the names: what follows it is read after CPP.
            Err(_) if prepared.switches.contains(&Switch::On(Extension::Cpp)) => return Ok(()),
            Err(failure) => return Err(failure),
        }
    }
}

fn options(input: Text, mut start: u32, body: &str, prepared: &mut Prepared) -> Result<(), Failure> {
    for piece in body.split_inclusive(char::is_whitespace) {
        let span = input.span(start, start + piece.trim_end().len() as u32);
        start += piece.len() as u32;
        match piece.trim_end().trim_matches('"') {
            "" => {}
            "-cpp" => prepared.switches.push(Switch::On(Extension::Cpp)),
            "-fglasgow-exts" => prepared.switches.extend(GLASGOW_EXTENSIONS.iter().copied().map(Switch::On)),
            word => match word.strip_prefix("-X").map(Switch::parse) {
                Some(Some(switch)) => prepared.switches.push(switch),
                Some(None) => return Err(Box::new((span, SyntaxError::UnknownOption(word.into())))),
                None => prepared.options.push((span, word.into())),
            },
        }
    }
    Ok(())
}
