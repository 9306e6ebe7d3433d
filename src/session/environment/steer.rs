//! Applies the dialect and the extensions that steer inference to what was declared before they were set.

use super::{EntryId, Environment};
use crate::flags::{Dialect, Extension, Language, Switch};
use crate::session::rejection::Rejection;

/// Other extensions only say what may be written.
pub const STEERING: [Extension; 2] = [Extension::PolyKinds, Extension::CUSKs];

/// Whether a switch has a say in `extension`, by name, by implication or as an edition.
fn decides(switch: Switch, extension: Extension) -> bool {
    let after = |before| {
        let mut language = Language::default();
        language.set(extension, before);
        language.apply(switch);
        language.has(extension)
    };
    matches!(switch, Switch::Edition(_)) || after(true) == after(false)
}

impl Environment {
    /// Follows `:set` of `switches`, which the settings already have.
    pub fn steer(&mut self, switches: &[Switch]) -> Result<(), Rejection> {
        let mut decided = STEERING.to_vec();
        decided.retain(|&extension| switches.iter().any(|&switch| decides(switch, extension)));
        let promotes = switches.iter().any(|&switch| decides(switch, Extension::DataKinds));
        if decided.is_empty() && !promotes { Ok(()) } else { self.steer_all(&decided) }
    }

    /// A dialect brings its base language, so it has a say in every extension that steers.
    pub fn set_dialect(&mut self, dialect: Dialect) -> Result<(), Rejection> {
        if dialect == self.dialect() {
            return Ok(());
        }
        let settings = self.settings_mut();
        settings.modules.language.set_dialect(dialect);
        settings.interactive.language.set_dialect(dialect);
        self.steer_all(&STEERING)
    }

    pub fn dialect(&self) -> Dialect {
        self.settings().interactive.language.dialect()
    }

    fn steer_all(&mut self, decided: &[Extension]) -> Result<(), Rejection> {
        if !self.is_live() {
            return Ok(());
        }
        for module in self.state.modules.clone().iter() {
            let mut language = self.settings().modules.language;
            module.unit.switches.iter().for_each(|&switch| language.apply(switch));
            self.steer_entries(&module.entries, decided, language);
        }
        self.steer_entries(&self.entries.typed(), decided, self.settings().interactive.language);
        self.settle_all()
    }

    fn steer_entries(&mut self, ids: &[EntryId], extensions: &[Extension], wanted: Language) {
        for &id in ids {
            let mut language = self.entries[id].syntax.language;
            language.follow(&wanted, extensions);
            if language.meaning() != self.entries[id].syntax.language.meaning() {
                self.entries.update(id, |entry| entry.syntax.language = language);
                self.force(id);
            }
        }
    }
}
