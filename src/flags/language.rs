//! The language that a declaration is read in: an edition, and extensions switched on or off over it.

use enumset::{EnumSet, enum_set};
use strum::{EnumString, IntoStaticStr, VariantArray};

use super::Extension;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, EnumString, IntoStaticStr, VariantArray)]
pub enum Edition {
    Haskell98,
    Haskell2010,
    #[default]
    GHC2021,
    GHC2024,
}

impl Edition {
    pub fn extensions(self) -> EnumSet<Extension> {
        use Extension::*;
        let always = enum_set!(
            ImplicitPrelude
                | StarIsType
                | MonomorphismRestriction
                | TraditionalRecordSyntax
                | FieldSelectors
                | ListTuplePuns
        );
        let reports = enum_set!(CUSKs | DatatypeContexts | DeepSubsumption);
        let since_2010 =
            enum_set!(EmptyDataDecls | ForeignFunctionInterface | PatternGuards | DoAndIfThenElse | RelaxedPolyRec);
        let since_2021 = enum_set!(
            BangPatterns
                | BinaryLiterals
                | ConstrainedClassMethods
                | ConstraintKinds
                | DeriveDataTypeable
                | DeriveFoldable
                | DeriveFunctor
                | DeriveGeneric
                | DeriveLift
                | DeriveTraversable
                | EmptyCase
                | EmptyDataDeriving
                | ExistentialQuantification
                | ExplicitForAll
                | FlexibleContexts
                | FlexibleInstances
                | GADTSyntax
                | GeneralizedNewtypeDeriving
                | HexFloatLiterals
                | ImportQualifiedPost
                | InstanceSigs
                | KindSignatures
                | MultiParamTypeClasses
                | NamedFieldPuns
                | NamedWildCards
                | NumericUnderscores
                | PolyKinds
                | PostfixOperators
                | RankNTypes
                | ScopedTypeVariables
                | StandaloneDeriving
                | StandaloneKindSignatures
                | TupleSections
                | TypeApplications
                | TypeOperators
                | TypeSynonymInstances
        );
        let since_2024 = enum_set!(
            DataKinds
                | DerivingStrategies
                | DisambiguateRecordFields
                | ExplicitNamespaces
                | GADTs
                | MonoLocalBinds
                | LambdaCase
                | RoleAnnotations
        );
        match self {
            Edition::Haskell98 => always | reports | NPlusKPatterns | NondecreasingIndentation,
            Edition::Haskell2010 => always | reports | since_2010,
            Edition::GHC2021 => always | since_2010 | since_2021,
            Edition::GHC2024 => always | since_2010 | since_2021 | since_2024,
        }
    }
}

/// What follows `-X`, or one word of a `LANGUAGE` pragma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Edition(Edition),
    On(Extension),
    Off(Extension),
}

impl Switch {
    pub fn parse(word: &str) -> Option<Switch> {
        let off = || word.strip_prefix("No")?.parse().ok().map(Switch::Off);
        word.parse().map(Switch::Edition).or_else(|_| word.parse().map(Switch::On)).ok().or_else(off)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language {
    edition: Edition,
    active: EnumSet<Extension>,
    /// Those switched by name or by implication: a later edition leaves them as they are.
    decided: EnumSet<Extension>,
}

impl Default for Language {
    fn default() -> Language {
        let edition = Edition::default();
        Language { edition, active: edition.extensions(), decided: EnumSet::empty() }
    }
}

impl Language {
    pub fn has(&self, extension: Extension) -> bool {
        self.active.contains(extension)
    }

    pub fn edition(&self) -> Edition {
        self.edition
    }

    pub fn extensions(&self) -> EnumSet<Extension> {
        self.active
    }

    pub fn apply(&mut self, switch: Switch) {
        match switch {
            Switch::Edition(edition) => {
                self.edition = edition;
                self.active = (edition.extensions() - self.decided) | (self.active & self.decided);
            }
            Switch::On(extension) => {
                self.set(extension, true);
                for &implied in extension.implies() {
                    self.apply(Switch::On(implied));
                }
                if let Some(excluded) = extension.excludes() {
                    self.set(excluded, false);
                }
            }
            Switch::Off(extension) => self.set(extension, false),
        }
    }

    /// Switches one extension, without what it implies.
    pub fn set(&mut self, extension: Extension, on: bool) {
        self.decided |= extension;
        self.active = if on { self.active | extension } else { self.active - extension };
    }
}
