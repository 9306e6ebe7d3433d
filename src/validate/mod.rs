//! Checks on elaborated declarations.
