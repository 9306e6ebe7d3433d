//! Answers GHCi's kind queries without GHC.
#![forbid(unsafe_code)]

mod source;

mod flags;

mod syntax;

mod types;

mod diagnostic;

mod resolve;

mod infer;

mod validate;

mod derive;

mod lint;

mod print;

mod library;

mod session;

pub use session::api::*;
