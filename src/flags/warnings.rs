//! Which warnings are on, and which of them are errors: GHC's `-W…` flags.

use enumset::{EnumSet, EnumSetType, enum_set};
use strum::{EnumString, IntoStaticStr};

/// The warnings that kindi can decide, by the names of their flags.
#[derive(Debug, EnumSetType, EnumString, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum WarningFlag {
    CompatUnqualifiedImports,
    DeprecatedFlags,
    DerivingDefaults,
    DerivingTypeable,
    DodgyExports,
    DodgyImports,
    DuplicateExports,
    ImplicitPrelude,
    ImplicitRhsQuantification,
    InaccessibleCode,
    MisplacedPragmas,
    MissingDerivingStrategies,
    MissingExportLists,
    MissingImportLists,
    MissingKindSignatures,
    MissingMethods,
    MissingPolyKindSignatures,
    MissingRoleAnnotations,
    Orphans,
    PartialFields,
    PrepositiveQualifiedModule,
    RedundantStrictnessFlags,
    SimplifiableClassConstraints,
    StarBinder,
    StarIsType,
    Tabs,
    TermVariableCapture,
    TypeEqualityOutOfScope,
    TypeEqualityRequiresOperators,
    UnrecognisedPragmas,
    UnrecognisedWarningFlags,
    UntickedPromotedConstructors,
    UnusedForalls,
    UnusedImports,
    UnusedTopBinds,
    UnusedTypePatterns,
}

use WarningFlag::*;

const DEFAULT: EnumSet<WarningFlag> = enum_set!(
    DeprecatedFlags
        | DerivingDefaults
        | DuplicateExports
        | InaccessibleCode
        | MisplacedPragmas
        | MissingMethods
        | SimplifiableClassConstraints
        | StarBinder
        | StarIsType
        | Tabs
        | TypeEqualityOutOfScope
        | TypeEqualityRequiresOperators
        | UnrecognisedPragmas
        | UnrecognisedWarningFlags
);

/// What the name of a warning or of a group stands for. `None` if GHC has no such name.
fn named(name: &str) -> Option<EnumSet<WarningFlag>> {
    let extra = DEFAULT | DodgyExports | DodgyImports | UnusedForalls | UnusedImports | UnusedTopBinds;
    let mut others = include_str!("other-warnings.txt").lines().skip(1).flat_map(str::split_ascii_whitespace);
    match name {
        "default" => Some(DEFAULT),
        "extra" => Some(extra),
        "all" => Some(extra | Orphans),
        "everything" => Some(EnumSet::all()),
        "compat" => Some(CompatUnqualifiedImports | ImplicitRhsQuantification),
        "unused-binds" => Some(UnusedTopBinds.into()),
        _ => match name.parse::<WarningFlag>() {
            Ok(flag) => Some(flag.into()),
            Err(_) => (name.starts_with("x-") || others.any(|other| other == name)).then(EnumSet::empty),
        },
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WarningSwitch {
    On(EnumSet<WarningFlag>),
    Off(EnumSet<WarningFlag>),
    /// `-Werror=x`, which also switches `x` on
    Fatal(EnumSet<WarningFlag>),
    /// `-Wwarn=x`
    Harmless(EnumSet<WarningFlag>),
    /// `-Werror`, or `-Wwarn`
    AllFatal(bool),
    /// `-Wnonsense`, which is no error.
    Unrecognised,
}

type Switcher = fn(EnumSet<WarningFlag>) -> WarningSwitch;

/// The longer of two that start alike comes first.
const PREFIXES: [(&str, Switcher); 7] = [
    ("-Werror=", WarningSwitch::Fatal),
    ("-Wwarn=", WarningSwitch::Harmless),
    ("-Wno-error=", WarningSwitch::Harmless),
    ("-Wno-", WarningSwitch::Off),
    ("-fno-warn-", WarningSwitch::Off),
    ("-fwarn-", WarningSwitch::On),
    ("-W", WarningSwitch::On),
];

impl WarningSwitch {
    /// `None` if the word is not about warnings.
    pub fn parse(word: &str) -> Option<WarningSwitch> {
        match word {
            "-w" | "-Wnot" => Some(WarningSwitch::Off(EnumSet::all())),
            "-W" => named("extra").map(WarningSwitch::On),
            "-Werror" | "-Wwarn" => Some(WarningSwitch::AllFatal(word == "-Werror")),
            _ => split(word).map(|(switch, name)| named(name).map_or(WarningSwitch::Unrecognised, switch)),
        }
    }

    /// `tabs` in `-Wno-tabs`
    pub fn name_in(word: &str) -> Option<&str> {
        split(word).map(|(_, name)| name)
    }
}

fn split(word: &str) -> Option<(Switcher, &str)> {
    PREFIXES.iter().find_map(|&(prefix, switch)| Some((switch, word.strip_prefix(prefix)?)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warnings {
    on: EnumSet<WarningFlag>,
    fatal: EnumSet<WarningFlag>,
    /// Decides for the warnings that have no flag, and so cannot be switched off.
    all_fatal: bool,
}

impl Default for Warnings {
    fn default() -> Warnings {
        Warnings { on: DEFAULT, fatal: EnumSet::empty(), all_fatal: false }
    }
}

impl Warnings {
    /// What live mode starts with: its answers say `*`, and its instances need no methods.
    pub fn live() -> Warnings {
        Warnings { on: DEFAULT - StarIsType - MissingMethods, ..Warnings::default() }
    }

    pub fn has(self, flag: WarningFlag) -> bool {
        self.on.contains(flag)
    }

    pub fn any(self) -> bool {
        !self.on.is_empty()
    }

    pub fn is_fatal(self, flag: Option<WarningFlag>) -> bool {
        flag.map_or(self.all_fatal, |flag| self.fatal.contains(flag))
    }

    pub fn apply(&mut self, switch: WarningSwitch) {
        match switch {
            WarningSwitch::On(flags) => self.on |= flags,
            WarningSwitch::Off(flags) => self.on -= flags,
            WarningSwitch::Fatal(flags) => (self.on, self.fatal) = (self.on | flags, self.fatal | flags),
            WarningSwitch::Harmless(flags) => self.fatal -= flags,
            WarningSwitch::AllFatal(fatal) => {
                (self.all_fatal, self.fatal) = (fatal, if fatal { EnumSet::all() } else { EnumSet::empty() });
            }
            WarningSwitch::Unrecognised => {}
        }
    }
}

/// Why a flag should no longer be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Deprecation {
    /// `-XDoRec`, with the extension to use
    Renamed(String),
    /// `-XOverlappingInstances`, `-Wsemigroup`: each has its own story.
    Retired(Retired),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum Retired {
    #[strum(serialize = "-XAutoDeriveTypeable")]
    AutoDeriveTypeable,
    #[strum(serialize = "-XDatatypeContexts")]
    DatatypeContexts,
    #[strum(serialize = "-XOverlappingInstances", serialize = "-XNoOverlappingInstances")]
    OverlappingInstances,
    #[strum(serialize = "-XNoRelaxedPolyRec")]
    NoRelaxedPolyRec,
    #[strum(serialize = "-XTypeInType")]
    TypeInType,
    #[strum(serialize = "-XNoTypeInType")]
    NoTypeInType,
    #[strum(serialize = "-fglasgow-exts", serialize = "-fno-glasgow-exts")]
    GlasgowExtensions,
    #[strum(serialize = "-#include")]
    Include,
    // The rest are warnings.
    AutoOrphans,
    DuplicateConstraints,
    ForallIdentifier,
    HiShadowing,
    #[strum(serialize = "implicit-kind-vars", serialize = "loopy-superclass-solve")]
    NowAnError,
    MissingExportedSigs,
    MissingLocalSigs,
    #[strum(serialize = "missing-monadfail-instances", serialize = "noncanonical-monadfail-instances")]
    MonadFail,
    MissingSpaceAfterBang,
    Semigroup,
}

/// Each old name of an extension without its `-X` or `-f`, and the new one.
const RENAMED: [(&str, &str); 14] = [
    ("DoRec", "RecursiveDo"),
    ("NullaryTypeClasses", "MultiParamTypeClasses"),
    ("PatternSignatures", "ScopedTypeVariables"),
    ("RecordPuns", "NamedFieldPuns"),
    ("allow-incoherent-instances", "IncoherentInstances"),
    ("allow-overlapping-instances", "OverlappingInstances"),
    ("allow-undecidable-instances", "UndecidableInstances"),
    ("arrows", "Arrows"),
    ("bang-patterns", "BangPatterns"),
    ("ffi", "ForeignFunctionInterface"),
    ("implicit-params", "ImplicitParams"),
    ("implicit-prelude", "ImplicitPrelude"),
    ("scoped-type-variables", "ScopedTypeVariables"),
    ("th", "TemplateHaskell"),
];

impl Deprecation {
    pub fn of(word: &str) -> Option<Deprecation> {
        if let Ok(retired) = WarningSwitch::name_in(word).unwrap_or(word).parse() {
            return Some(Deprecation::Retired(retired));
        }
        [("-X", ""), ("-f", ""), ("-XNo", "No"), ("-fno-", "No")].into_iter().find_map(|(prefix, negation)| {
            let (_, new) = RENAMED.iter().find(|(old, _)| word.strip_prefix(prefix) == Some(old))?;
            Some(Deprecation::Renamed([negation, new].concat()))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(words: &str) -> Warnings {
        let mut warnings = Warnings::default();
        words.split(' ').filter_map(WarningSwitch::parse).for_each(|switch| warnings.apply(switch));
        warnings
    }

    #[test]
    fn later_flags_win() {
        assert!(!after("-Wall -w").any());
        assert!(after("-w -Wall").has(Tabs));
        assert!(!after("-Wall -fno-warn-orphans").has(Orphans));
    }

    #[test]
    fn only_a_named_error_switches_its_warning_on() {
        assert!(after("-Werror=orphans").has(Orphans));
        assert!(!after("-Werror").has(Orphans));
        assert!(after("-Werror -Wwarn=tabs").is_fatal(None));
        assert!(!after("-Werror -Wwarn=tabs").is_fatal(Some(Tabs)));
    }

    #[test]
    fn warnings_about_terms_are_known_and_mean_nothing() {
        assert_eq!(WarningSwitch::parse("-Wname-shadowing"), Some(WarningSwitch::On(EnumSet::empty())));
        assert_eq!(WarningSwitch::parse("-Wname-shading"), Some(WarningSwitch::Unrecognised));
        assert_eq!(WarningSwitch::parse("-O2"), None);
    }
}
