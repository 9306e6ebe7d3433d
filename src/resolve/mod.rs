//! Scopes, imports, fixity, implicit binders and binding groups.
