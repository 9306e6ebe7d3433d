//! What reading text can find wrong.

use crate::source::Span;

/// Reading either succeeds or gives each error with its place.
pub type Parsed<T> = Result<T, Vec<(Span, SyntaxError)>>;

#[derive(Clone, Debug)]
pub enum SyntaxError {}
