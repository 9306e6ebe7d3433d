//! The answers to commands that print no type.
