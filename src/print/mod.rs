//! Types, `:info`, errors and explanations as GHC lays them out.
