//! Checks the GHCi listings in transcripts, Markdown and Haskell comments.

mod comments;
mod compare;
mod document;
mod input;
mod listing;
mod markdown;
mod reference;
mod replay;
mod runner;
mod saved;
mod screen;

pub use document::Format;
pub use input::Input;
pub use listing::pasted_inputs;
pub use reference::Reference;
pub use runner::Runner;
