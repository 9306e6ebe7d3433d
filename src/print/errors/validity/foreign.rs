//! The wording of errors in foreign declarations.

use crate::diagnostic::{ForeignPart, ForeignViolation, Unacceptable};
use crate::flags::Extension;
use crate::print::prelude::*;
use crate::syntax::ast::{SignatureSort, ValueSignature};
use crate::types::Reference;

impl Printer<'_> {
    pub(super) fn foreign_violation(&self, violation: &ForeignViolation) -> Message {
        match *violation {
            ForeignViolation::Unacceptable(part, fault) => self.unacceptable(part, fault),
            ForeignViolation::PrimOff => Message::new(49692, "`foreign import prim' requires GHCForeignImportPrim.")
                .suggest(Extension::GHCForeignImportPrim),
            ForeignViolation::PrimSafety => {
                Message::new(26133, "The safe/unsafe annotation should not be used with `foreign import prim'.")
            }
            ForeignViolation::FunctionAsValue => Message::new(76251, "`value' imports cannot have function types"),
        }
    }

    fn unacceptable(&self, part: ForeignPart, fault: Unacceptable) -> Message {
        let unmarshallable = |ty| hsep![self.quoted_type(ty), "cannot be marshalled in a foreign call"];
        let (code, reason) = match fault {
            Unacceptable::Unmarshallable(ty) => (89401, unmarshallable(ty)),
            Unacceptable::NotADataType(ty) => (31136, hsep![self.quoted_type(ty), "is not a data type"]),
            Unacceptable::HiddenConstructor { ty, .. } => {
                (72317, hang(unmarshallable(ty), 2, "because its data constructor is not in scope"))
            }
            Unacceptable::Unlifted(ty) => {
                (10964, vcat![unmarshallable(ty), "UnliftedFFITypes is required to marshal unlifted types"])
            }
            Unacceptable::NotAnAddress(ty) => (
                26070,
                vcat![unmarshallable(ty), "A foreign-imported address (via &foo) must have type (Ptr a) or (FunPtr a)"],
            ),
            Unacceptable::WrongPointer { expected, actual } => {
                let is_atom = self.store.parts(expected).is_empty();
                let expected = hcat!["Expected: Ptr/FunPtr ", parens_if(!is_atom, self.ty(expected)), ","];
                (27555, vcat![expected, hsep!["  Actual:", self.ty(actual)]])
            }
            Unacceptable::NestedForAll => (92994, "Unexpected nested forall".into()),
            Unacceptable::Linear => (57396, "Linear types are not supported in FFI declarations, see #18472".into()),
            Unacceptable::NotInIo => (41843, "IO result type expected".into()),
            Unacceptable::Unsafe => (57638, "Safe Haskell is on, all FFI imports must be in the IO monad".into()),
            Unacceptable::NotOneArgument => (91490, "One argument expected".into()),
            Unacceptable::NoArgument => (7641, "At least one argument expected".into()),
        };
        let part = match part {
            ForeignPart::Argument => "argument type",
            ForeignPart::Result => "result type",
            ForeignPart::Whole => "type",
        };
        let message = Message::new(code, hang(hsep!["Unacceptable", part, "in foreign declaration:"], 2, reason));
        match fault {
            Unacceptable::Unlifted(_) => message.suggest(Extension::UnliftedFFITypes),
            Unacceptable::HiddenConstructor { newtype, constructor, .. } => {
                let name = |entity| quotes(self.bare_name(entity));
                message.hint(hsep!["Import the data constructor", name(constructor), "of", name(newtype)])
            }
            _ => message,
        }
    }

    /// `foreign import ccall safe "sin" f :: t`
    pub(in crate::print::errors) fn foreign_declaration(&self, declaration: &ValueSignature<Reference>) -> Doc {
        let (Some(foreign), Some(name)) = (&declaration.foreign, declaration.names.first()) else {
            return Doc::EMPTY;
        };
        let (convention, entity) =
            (&*foreign.convention, foreign.entity.as_ref().map(|entity| format!("\"{entity}\"")));
        let head = match declaration.sort {
            SignatureSort::ForeignImport => {
                hsep!["foreign import", convention, foreign.safety.as_deref().unwrap_or("safe"), entity]
            }
            _ => hsep![
                "foreign export",
                convention,
                entity.unwrap_or_else(|| format!("\"{}\"", self.text(name.written.name)))
            ],
        };
        hang(
            hsep![head, self.surface_prefix(name)],
            2,
            hsep![self.keyword("::"), self.surface(&declaration.signature.ty)],
        )
    }
}
