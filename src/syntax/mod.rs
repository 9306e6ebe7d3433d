//! Text to surface syntax: layout, then `grammar.pest`.

pub mod ast;
mod error;

pub use error::SyntaxError;
