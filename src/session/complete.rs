//! What may follow at the cursor: commands, flags, modules, files, or names in scope.

use strum::VariantArray;

use super::api::unstable::Completions;
use super::commands::{self, Argument, COMMANDS, TOPICS};
use super::load::expand_home;
use super::settings::flag_names;
use super::shell::Shell;
use crate::flags::Dialect;
use crate::syntax::ast::Namespace;
use crate::types::Exported;

impl Shell {
    pub fn complete(&mut self, line: &str, cursor: usize) -> Completions {
        let Some(before) = line.get(..cursor) else { return Completions::default() };
        let argument = expected(before.trim_start());
        let is_part = |character: char| match argument {
            Argument::File | Argument::Flag | Argument::Command => !character.is_whitespace() && character != '"',
            _ => character.is_alphanumeric() || "_'.#".contains(character),
        };
        let word = before[before.trim_end_matches(is_part).len()..].trim_start_matches('\'');
        // A tick promotes, and `:help :kind` has its colon as well.
        let is_ticked = before[..cursor - word.len()].ends_with('\'');
        let colon = if word.starts_with(':') { ":" } else { "" };
        let mut candidates: Vec<String> = match argument {
            Argument::Nothing => Vec::new(),
            Argument::Command => {
                let usable = COMMANDS.iter().filter(|command| !command.live_only || self.environment.is_live());
                usable.map(|command| [colon, command.name].concat()).collect()
            }
            Argument::Topic => TOPICS.map(String::from).to_vec(),
            Argument::Flag => {
                flag_names().into_iter().chain(["+s", "dialect", "prompt", "prompt-cont"].map(String::from)).collect()
            }
            Argument::Dialect => Dialect::VARIANTS.iter().map(Dialect::to_string).collect(),
            Argument::Module => self.module_names(),
            Argument::File => self.file_names(word),
            Argument::Name => self.names_in_scope(word, None),
            Argument::Type => {
                self.names_in_scope(word, Some(if is_ticked { Namespace::Value } else { Namespace::Type }))
            }
        };
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.sort_unstable();
        candidates.dedup();
        Completions { start: cursor - word.len(), candidates }
    }

    fn module_names(&self) -> Vec<String> {
        let store = &self.environment.store;
        let loaded = self.environment.state.modules.iter().map(|module| &store.names[module.unit.name]);
        store.library.modules().into_iter().map(String::from).chain(loaded.map(String::from)).collect()
    }

    /// The folders and Haskell files beside what `word` has spelled so far.
    fn file_names(&self, word: &str) -> Vec<String> {
        let (folder, start) = word.split_at(word.rfind(std::path::is_separator).map_or(0, |end| end + 1));
        let entries = self.absolute_folder().join(expand_home(folder)).read_dir().into_iter().flatten().flatten();
        let candidate = |entry: std::fs::DirEntry| {
            let name =
                entry.file_name().into_string().ok().filter(|name| !name.starts_with('.') || !start.is_empty())?;
            match entry.path().is_dir() {
                true => Some(format!("{folder}{name}/")),
                false => (name.ends_with(".hs") || name.ends_with(".lhs")).then(|| format!("{folder}{name}")),
            }
        };
        entries.filter_map(candidate).collect()
    }

    /// Qualified names are offered only once the word has a qualifier.
    fn names_in_scope(&mut self, word: &str, namespace: Option<Namespace>) -> Vec<String> {
        let environment = &mut self.environment;
        let found = environment.scope.names(&mut environment.store);
        let names = &environment.store.names;
        let found = found.iter().filter(|(_, it)| namespace.is_none_or(|wanted| wanted == it.original.namespace));
        let spell = |(qualifier, exported): &(Option<_>, Exported)| match *qualifier {
            None => Some(names[exported.original.name].to_owned()),
            Some(module) => {
                word.contains('.').then(|| format!("{}.{}", &names[module], &names[exported.original.name]))
            }
        };
        found.filter_map(spell).collect()
    }
}

/// What is being typed at the end of `text`.
fn expected(text: &str) -> Argument {
    let Some((first, rest)) = text.split_once(char::is_whitespace) else {
        return if text.starts_with(':') { Argument::Command } else { Argument::Type };
    };
    match first.strip_prefix(':') {
        Some(name) => match commands::find(name) {
            Some((command, _)) if command.name == "set" && rest.trim_start().starts_with("dialect ") => {
                Argument::Dialect
            }
            found => found.map_or(Argument::Nothing, |(command, _)| command.argument),
        },
        None if first == "import" && !rest.contains('(') => Argument::Module,
        None => Argument::Type,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::api::Mode;

    #[test]
    fn the_place_of_the_cursor_decides_what_is_offered() {
        let mut shell = Shell::new(Mode::Live);
        shell.enter("import qualified Data.Map as M");
        shell.enter("data Shape = Sphere");
        let mut offers = |line: &str| shell.complete(line, line.len()).candidates;
        assert_eq!(offers(":ki"), [":kind"]);
        assert_eq!(offers(":help br"), ["browse"]);
        assert_eq!(offers(":set -XDataK"), ["-XDataKinds"]);
        assert_eq!(offers(":set dialect 7."), ["7.10", "7.4"]);
        assert_eq!(offers(":show de"), ["decls"]);
        assert_eq!(offers("import Data.Ki"), ["Data.Kind"]);
        assert_eq!(offers(":k Maybe (Sha"), ["Shape"]);
        assert_eq!(offers(":k 'Sp"), ["Sphere"]);
        assert_eq!(offers("type T = M.Ma"), ["M.Map"]);
    }

    #[test]
    fn files_are_offered_from_the_session_folder() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(folder.path().join("src/Data")).unwrap();
        for file in ["src/Demo.hs", "src/Demo.o"] {
            std::fs::write(folder.path().join(file), "").unwrap();
        }
        let mut shell = Shell::new(Mode::Live);
        shell.folder = folder.path().into();
        let Completions { start, candidates } = shell.complete(":load src/D", 11);
        assert_eq!((start, candidates), (6, vec!["src/Data/".to_owned(), "src/Demo.hs".to_owned()]));
    }
}
