//! What kind inference can find wrong.

#[derive(Clone, Debug)]
pub enum KindError {}
