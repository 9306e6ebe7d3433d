//! The instances that deriving clauses stand for.
