//! Why an instance cannot be derived.

#[derive(Clone, Debug)]
pub enum DerivingError {}
