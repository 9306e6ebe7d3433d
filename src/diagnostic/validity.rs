//! What a check on elaborated declarations can find wrong.

#[derive(Clone, Debug)]
pub enum ValidityError {}
