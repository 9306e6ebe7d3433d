//! What the session says of dialects.

use crate::flags::{Dialect, Extension};

pub fn dialect(dialect: Dialect) -> String {
    format!("dialect is: {dialect}\n")
}

/// Adds to an error that `first` accepts the input, if need be with one more extension.
pub fn with_accepting_dialect(error: &str, current: Dialect, first: Dialect, extra: Option<Extension>) -> String {
    let extra = extra.map(|extension| format!(", with {}", extension.name())).unwrap_or_default();
    let verdict = format!("NB: this is due to dialect {current}. The first that accepts the input is {first}{extra}.");
    format!("{}\n    {verdict}\n", error.trim_end())
}

/// The first line of a saved module.
pub fn written_in_dialect(dialect: Dialect) -> String {
    format!("-- Written in the kind system of GHC {dialect}: kindi --dialect {dialect}")
}

pub fn saved_in_dialect(dialect: Dialect) -> String {
    format!("-- that is how GHC 9.10 reads the file; a pragma cannot say dialect {dialect}, so load it with --dialect")
}
