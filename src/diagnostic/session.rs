//! What a command or the loading of modules can find wrong.

#[derive(Clone, Debug)]
pub enum SessionError {}
