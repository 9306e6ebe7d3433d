//! The core language of types and kinds, and the store that holds them with every declared entity.
//!
//! Types and kinds are one syntax, and every invisible argument is explicit. Synonyms stay unexpanded, since GHCi
//! prints them as they were written.

mod arena;
mod entity;
mod known;
mod store;
mod ty;

pub use entity::*;
pub use known::{Known, TupleSort};
pub use store::{Checkpoint, Interfaces, Store};
pub use ty::*;
