//! Source text, positions in it, and interned names.

mod names;
mod text;

pub use names::{Names, Symbol};
pub use text::{Position, Source, SourceId, SourceName, Sources, Span};
