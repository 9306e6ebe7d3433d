//! Takes resolved declarations through inference, validation and deriving, in GHC's order.
