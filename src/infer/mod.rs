//! Kind inference and elaboration.
