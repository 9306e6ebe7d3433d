//! Applies the extensions that steer inference to what was declared before they were set.

use super::{EntryId, Environment, Home};
use crate::flags::{Extension, Language, Switch};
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
        if decided.is_empty() || !self.is_live() {
            return Ok(());
        }
        for module in self.state.modules.clone().iter() {
            let mut language = self.settings().modules.language;
            module.unit.switches.iter().for_each(|&switch| language.apply(switch));
            self.steer_entries(&module.entries, &decided, language);
        }
        self.steer_entries(&self.entries.typed(), &decided, self.settings().interactive.language);
        self.settle_all()
    }

    fn steer_entries(&mut self, ids: &[EntryId], extensions: &[Extension], wanted: Language) {
        for &id in ids {
            let mut language = self.entries[id].syntax.language;
            if extensions.iter().any(|&extension| language.has(extension) != wanted.has(extension)) {
                extensions.iter().for_each(|&extension| language.set(extension, wanted.has(extension)));
                self.entries.update(id, |entry| entry.syntax.language = language);
                self.force(id);
            }
        }
    }
}
