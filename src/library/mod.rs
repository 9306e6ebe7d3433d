//! The bundled interfaces of base and friends.
