//! What reading text can find wrong.

#[derive(Clone, Debug)]
pub enum SyntaxError {}
