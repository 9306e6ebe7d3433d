//! What name resolution can find wrong.

#[derive(Clone, Debug)]
pub enum ScopeError {}
