//! Reads the targets and all that they import as far as their headers, and orders them.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cabal::Component;
use super::files::{self, Target};
use super::survey::Survey;
use crate::diagnostic::{CommandError, SessionError, Unreadable};
use crate::session::environment::{Environment, Unit};
use crate::session::rejection::Rejection;
use crate::session::settings::{Flag, Flags, parse_flags};
use crate::source::{Span, Symbol};
use crate::syntax::{self, Text, ast};

#[derive(Default)]
pub struct Plan {
    /// Each comes after those that it imports.
    pub units: Vec<Unit>,
    /// The module of each target.
    pub roots: Vec<Symbol>,
    pub errors: Rejection,
    /// The modules that these errors are in.
    pub failed: FxHashSet<Symbol>,
    /// The targets left out since an earlier one is the same module, each with the error that says so.
    pub namesakes: Vec<(PathBuf, Rejection)>,
}

/// A module, and whether it is its `hs-boot` file that is meant.
type Key = (Symbol, bool);

struct Node {
    unit: Unit,
    /// Where the modules that it imports are looked for.
    roots: Rc<[PathBuf]>,
    needs: Vec<Key>,
}

struct Planner<'a> {
    environment: &'a mut Environment,
    folder: &'a Path,
    survey: &'a mut Survey,
    nodes: Vec<Node>,
    /// `None` for a file that was found and could not be read.
    found: FxHashMap<Key, Option<usize>>,
    plan: Plan,
}

pub fn plan(environment: &mut Environment, survey: &mut Survey, folder: &Path, targets: &[Target]) -> Plan {
    let (found, plan) = Default::default();
    let mut planner = Planner { environment, folder, survey, nodes: Vec::new(), found, plan };
    for target in targets {
        if let Err(rejection) = planner.add_target(target) {
            planner.plan.errors.extend(rejection);
        }
    }
    let mut next = 0;
    while next < planner.nodes.len() {
        planner.follow_imports(next);
        next += 1;
    }
    planner.plan.failed.extend(planner.found.iter().filter(|(_, node)| node.is_none()).map(|(key, _)| key.0));
    let (mut order, mut done) = (Vec::new(), vec![false; planner.nodes.len()]);
    (0..planner.nodes.len()).for_each(|index| planner.visit(index, &mut Vec::new(), &mut done, &mut order));
    let mut nodes: Vec<Option<Node>> = planner.nodes.into_iter().map(Some).collect();
    Plan { units: order.into_iter().filter_map(|index| Some(nodes[index].take()?.unit)).collect(), ..planner.plan }
}

impl Planner<'_> {
    fn add_target(&mut self, target: &Target) -> Result<(), Rejection> {
        let mut roots = self.environment.settings().search_path.clone();
        let path = match target {
            Target::File(path) => PathBuf::from(path),
            Target::Module(name) => {
                roots.extend(self.component(Path::new(name)).into_iter().flat_map(|component| component.roots.clone()));
                let missing = || self.environment.reject_at(Span::NOWHERE, SessionError::MissingTarget(name.clone()));
                self.survey.find_module(self.folder, &roots, name).ok_or_else(missing)?
            }
        };
        let node = self.read(&path, false, &roots)?;
        let name = node.unit.name;
        match self.found.get(&(name, false)).copied().flatten().map(|index| &self.nodes[index].unit.path) {
            None => self.add(node),
            // `:add ./A.hs` after `:load A.hs`
            Some(other)
                if self.folder.join(other).canonicalize().ok() == self.folder.join(&path).canonicalize().ok() => {}
            Some(other) => {
                let error = SessionError::DuplicateModule { module: name, paths: [other.clone(), node.unit.path] };
                self.plan.namesakes.push((path, self.environment.reject_at(Span::NOWHERE, error)));
            }
        }
        self.plan.roots.push(name);
        Ok(())
    }

    fn add(&mut self, node: Node) {
        self.found.insert((node.unit.name, node.unit.boot), Some(self.nodes.len()));
        self.nodes.push(node);
    }

    /// What the `.cabal` file above a path says of it. GHCi reads none.
    fn component(&mut self, path: &Path) -> Option<Rc<Component>> {
        self.environment.is_live().then(|| self.survey.projects.component(self.folder, path)).flatten()
    }

    fn read_unit(&mut self, path: &Path, boot: bool, component: &Component) -> Result<Unit, Rejection> {
        let flags = self.environment.settings().modules;
        if let Some((_, unit)) = self.survey.units.get(path).filter(|(earlier, _)| *earlier == flags) {
            return Ok(unit.clone());
        }
        let shown = path.to_string_lossy().into_owned();
        let text = files::read(&self.folder.join(path)).map_err(|reason| {
            let error = match reason {
                Unreadable::System(error) if error.kind() == ErrorKind::NotFound => {
                    SessionError::MissingFile(shown.clone())
                }
                reason => SessionError::UnreadableFile { path: shown.clone(), reason },
            };
            self.environment.reject_at(Span::NOWHERE, error)
        })?;

        let mut include = |from: &str, name: &str| {
            let beside = Path::new(from).parent().into_iter();
            let mut paths =
                beside.chain(component.include_folders.iter().map(PathBuf::as_path)).map(|it| it.join(name));
            paths.find_map(|it| Some((it.to_string_lossy().into_owned(), files::read(&self.folder.join(&it)).ok()?)))
        };
        let unit = self.environment.read_unit(shown, &text, boot, component, &mut include)?;
        self.survey.units.insert(path.into(), (flags, unit.clone()));
        Ok(unit)
    }

    fn read(&mut self, path: &Path, boot: bool, inherited: &[PathBuf]) -> Result<Node, Rejection> {
        let component = self.component(path).unwrap_or_default();
        let unit = self.read_unit(path, boot, &component)?;
        let mut roots = inherited.to_vec();
        if self.environment.is_live() {
            let own = files::root_of(path, &self.environment.store.names[unit.name]);
            let (given, mut seen) = (self.environment.settings().search_path.iter().cloned(), FxHashSet::default());
            roots = given
                .chain(component.roots.iter().cloned())
                .chain(roots)
                .chain(own)
                .filter(|it| seen.insert(it.clone()))
                .collect();
        }
        Ok(Node { unit, roots: roots.into(), needs: Vec::new() })
    }

    fn follow_imports(&mut self, index: usize) {
        let (imports, roots) = (self.nodes[index].unit.header.imports.clone(), Rc::clone(&self.nodes[index].roots));
        for import in imports {
            match self.follow(&import, &roots) {
                Ok(needed) => self.nodes[index].needs.extend(needed),
                Err(rejection) => {
                    self.plan.errors.extend(rejection);
                    self.plan.failed.insert(self.nodes[index].unit.name);
                }
            }
        }
    }

    /// Finds what an import names, and gives its key unless it is in the library.
    fn follow(&mut self, import: &ast::Import, roots: &[PathBuf]) -> Result<Option<Key>, Rejection> {
        let name = import.module.name;
        if self.environment.may_be_home(import)
            && !self.found.contains_key(&(name, false))
            && let Some(path) = self.survey.find_module(self.folder, roots, &self.environment.store.names[name])
        {
            self.read_imported((name, false), &path, roots)?;
        }
        let Some(&module) = self.found.get(&(name, false)).filter(|_| self.environment.may_be_home(import)) else {
            let is_there = self.environment.is_bundled(import) || self.environment.may_assume(import);
            return if is_there { Ok(None) } else { Err(self.environment.unknown_module(name, import.span)) };
        };
        if let Some(module) = module.filter(|_| import.boot && !self.found.contains_key(&(name, true))) {
            let path = format!("{}-boot", self.nodes[module].unit.path);
            if !self.folder.join(&path).is_file() {
                return Err(self
                    .environment
                    .reject_at(import.span, SessionError::MissingBootFile { module: name, path }));
            }
            self.read_imported((name, true), Path::new(&path), roots)?;
            self.nodes[module].needs.push((name, true));
        }
        Ok(Some((name, import.boot)))
    }

    fn read_imported(&mut self, key @ (expected, boot): Key, path: &Path, roots: &[PathBuf]) -> Result<(), Rejection> {
        self.found.insert(key, None);
        let node = self.read(path, boot, roots)?;
        // A preprocessor such as hspec-discover writes the whole module, so it is as good as missing.
        let is_generated =
            node.unit.header.name.is_none() && self.environment.sources[node.unit.source].text.contains("-pgmF");
        if is_generated && self.environment.is_live() {
            self.found.remove(&key);
            return Ok(());
        }
        if node.unit.name != expected {
            let start = Span { source: node.unit.source, start: 0, end: 0 };
            let error = SessionError::MisnamedModule { saw: node.unit.name, expected };
            return Err(self.environment.reject_at(node.unit.header.name.map_or(start, |name| name.span), error));
        }
        self.add(node);
        Ok(())
    }

    /// Depth first, since an error must name the cycle's modules in their order.
    fn visit(&mut self, index: usize, trail: &mut Vec<usize>, done: &mut [bool], order: &mut Vec<usize>) {
        if done[index] {
            return;
        }
        if let Some(start) = trail.iter().position(|&earlier| earlier == index) {
            let units = trail[start + 1..].iter().chain([&index]).map(|&index| &self.nodes[index].unit);
            let describe = |unit: &Unit| (self.environment.store.names[unit.name].to_owned(), unit.path.clone());
            if !units.clone().any(|unit| self.plan.failed.contains(&unit.name)) {
                self.plan.errors.extend(CommandError::ImportCycle(units.clone().map(describe).collect()).into());
            }
            return self.plan.failed.extend(units.map(|unit| unit.name));
        }
        trail.push(index);
        for needed in Vec::from_iter(self.nodes[index].needs.iter().filter_map(|key| *self.found.get(key)?)) {
            self.visit(needed, trail, done, order);
        }
        trail.pop();
        done[index] = true;
        order.push(index);
    }
}

impl Environment {
    /// Reads a module's pragmas and header.
    pub fn read_unit(
        &mut self,
        path: String,
        text: &str,
        boot: bool,
        component: &Component,
        include: syntax::Include,
    ) -> Result<Unit, Rejection> {
        let (mut flags, defaults) = (self.settings().modules, &component.switches);
        defaults.iter().for_each(|&switch| flags.language.apply(switch));
        let prepared = syntax::prepare(&mut self.sources, &path, text, flags.language, &component.options, include);
        let prepared = prepared.map_err(|errors| self.reject_syntax(errors))?;
        let missing_header = prepared.missing_header;
        if missing_header.is_some() && !self.is_live() {
            return Err(self.reject_module_syntax(missing_header.as_ref(), Vec::new()));
        }
        let mut flags = Flags { language: prepared.language, ..flags };
        let words: Vec<&str> = prepared.options.iter().map(|(_, word)| word.as_str()).collect();
        let options = parse_flags(&words).map_err(|error| {
            let CommandError::UnknownFlags(unknown) = error else { return Rejection::from(error) };
            let mut rejection = Rejection::default();
            for (span, word) in prepared.options.iter().filter(|(_, word)| unknown.iter().any(|(it, _)| it == word)) {
                rejection.extend(self.reject_at(*span, SessionError::UnknownOption(word.clone())));
            }
            rejection
        })?;
        options.iter().for_each(|flag| flags.apply(flag));
        let header = Text::new(&self.sources, prepared.source, flags.language).module_header(&mut self.store.names);
        let header = header.map_err(|errors| self.reject_module_syntax(missing_header.as_ref(), errors))?;
        let name = header.name.map_or_else(|| self.store.names.intern("Main"), |name| name.name);
        let switches = defaults.iter().copied().chain(prepared.switches).chain(options.iter().filter_map(Flag::switch));
        Ok(Unit {
            name,
            path,
            boot,
            source: prepared.source,
            flags,
            switches: switches.collect(),
            header,
            missing_header,
        })
    }
}
