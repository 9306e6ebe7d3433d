//! `:load`, `:add` and `:reload`: finds the modules, and installs them in the order of their imports.

mod cabal;
mod condition;
mod files;
mod plan;

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

pub use files::{Target, expand_home, is_module_name};

use self::plan::Plan;
use super::api::{Message, MessageKind};
use super::environment::{Request, Unit};
use super::rejection::Rejection;
use super::shell::Shell;
use crate::diagnostic::CommandError;
use crate::print::session::{self as phrases, Loading};
use crate::source::Symbol;

impl Shell {
    pub fn absolute_folder(&self) -> PathBuf {
        std::path::absolute(self.folder.join(".")).unwrap_or_else(|_| self.folder.clone())
    }

    pub fn load(&mut self, words: &[impl AsRef<str>]) -> Result<(), Rejection> {
        let targets = words.iter().map(|word| Target::guess(&self.folder, word.as_ref()));
        self.load_targets(targets.collect::<Result<_, _>>()?, Loading::Load)
    }

    pub fn add(&mut self, words: &[String]) -> Result<(), Rejection> {
        let mut targets = Vec::new();
        for word in words {
            match Target::guess(&self.folder, word)? {
                Target::File(path) if !self.folder.join(&path).exists() => {
                    return Err(CommandError::FileNotFound(path).into());
                }
                target => targets.push(target),
            }
        }
        let earlier: Vec<_> =
            self.environment.state.targets.iter().filter(|it| !targets.contains(it)).cloned().collect();
        self.load_targets([targets, earlier].concat().into(), Loading::Add(words.len()))
    }

    pub fn reload(&mut self) -> Result<(), Rejection> {
        self.load_targets(Rc::clone(&self.environment.state.targets), Loading::Reload)
    }

    fn load_targets(&mut self, targets: Rc<[Target]>, loading: Loading) -> Result<(), Rejection> {
        let environment = &mut self.environment;
        let was_loaded: Vec<Symbol> = environment.state.modules.iter().map(|module| module.unit.name).collect();
        environment.state.targets = Rc::clone(&targets);
        // Also after a failure, `:reload` is to try these files again.
        self.commit();
        if !self.environment.is_live() {
            self.environment.forget_prompt();
        }
        let (roots, mut errors) = match plan::plan(&mut self.environment, &self.folder, &targets) {
            Ok(Plan { units, roots }) => (roots, self.install_all(units, &was_loaded)),
            Err(errors) if loading == Loading::Load => {
                was_loaded.iter().rev().for_each(|&name| self.environment.unload(name));
                (Vec::new(), errors)
            }
            Err(errors) => (Vec::new(), errors),
        };
        let environment = &mut self.environment;
        let is_ok = errors.messages.is_empty();
        if !is_ok && environment.is_live() {
            errors.messages.push(Message::plain(MessageKind::Note, phrases::load_refused(was_loaded.len())));
            return Err(errors);
        }
        let last = environment.state.modules.last().map(|module| module.unit.name);
        let main = roots.into_iter().find(|&root| environment.module(root).is_some()).or(last);
        let keeps_all = loading == Loading::Reload || environment.is_live();
        environment.reopen_context(|request: &Request| keeps_all || !was_loaded.contains(&request.module()), main)?;
        let summary = phrases::load_summary(is_ok, loading, environment.state.modules.len());
        self.reply.messages.extend(errors.messages);
        self.say(MessageKind::Note, summary);
        Ok(())
    }

    /// Installs all that it can. A module that fails is unloaded, with those that import it.
    fn install_all(&mut self, units: Vec<Unit>, was_loaded: &[Symbol]) -> Rejection {
        let environment = &mut self.environment;
        let wanted: FxHashSet<Symbol> = units.iter().map(|unit| unit.name).collect();
        was_loaded.iter().rev().filter(|name| !wanted.contains(name)).for_each(|&name| environment.unload(name));
        let (mut errors, mut failed) = (Rejection::default(), FxHashSet::default());
        let is_doomed = |unit: &Unit, failed: &FxHashSet<Symbol>| {
            failed.contains(&unit.name) || unit.header.imports.iter().any(|import| failed.contains(&import.module.name))
        };
        for unit in units {
            let name = unit.name;
            if is_doomed(&unit, &failed) {
                failed.insert(name);
                continue;
            }
            let checkpoint = environment.checkpoint();
            if let Err(rejection) = environment.install(unit) {
                environment.roll_back(&checkpoint);
                errors.extend(rejection);
                failed.insert(name);
            }
        }
        // Through an `hs-boot` file a module may have been installed before one that it imports failed.
        while let Some(module) = environment.state.modules.iter().find(|module| is_doomed(&module.unit, &failed)) {
            let name = module.unit.name;
            failed.insert(name);
            environment.unload(name);
        }
        errors
    }
}
