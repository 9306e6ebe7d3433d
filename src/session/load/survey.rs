//! Remembers what has been found on disk, for as long as the files can be taken not to change.
//!
//! That is one `:load`, or all the rounds of a `kindi check`, where each program of a project needs its library again.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::cabal::Projects;
use super::files;
use crate::session::environment::Unit;
use crate::session::settings::Flags;

#[derive(Default)]
pub struct Survey {
    pub projects: Projects,
    /// The files that have been read as far as their imports, each with the flags that it was read under.
    pub units: FxHashMap<PathBuf, (Flags, Unit)>,
    /// For each source folder, the file of each module that was looked for there.
    searches: FxHashMap<PathBuf, FxHashMap<String, Option<PathBuf>>>,
}

impl Survey {
    /// The file of a module in the first of `roots` that has one.
    pub fn find_module(&mut self, folder: &Path, roots: &[PathBuf], module: &str) -> Option<PathBuf> {
        roots.iter().find_map(|root| {
            let found = self.searches.entry(root.clone()).or_default();
            found.entry(module.into()).or_insert_with(|| files::find_module(folder, root, module)).clone()
        })
    }
}
