//! Finds the files that the paths on a command line stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::console::{Console, Status};

/// What Cabal, Cargo and npm fill with other people's files. Stack's folder is hidden.
const BUILD_FOLDERS: [&str; 4] = ["dist", "dist-newstyle", "target", "node_modules"];

/// Each file that is named, and the wanted files under each folder, once and in order.
pub fn find(paths: &[PathBuf], is_wanted: impl Fn(&Path) -> bool, console: &mut Console) -> (Vec<PathBuf>, Status) {
    let (mut files, mut seen, mut status) = (Vec::new(), HashSet::new(), Status::Success);
    for path in paths {
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_searched) {
            match entry {
                Ok(entry) if entry.path().is_dir() || entry.depth() > 0 && !is_wanted(entry.path()) => {}
                Ok(entry) => {
                    let file = entry.path().strip_prefix(".").unwrap_or(entry.path());
                    files.extend(seen.insert(file.to_owned()).then(|| file.to_owned()));
                }
                Err(error) => {
                    let place = error.path().unwrap_or(path).display();
                    let reason = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                    status = console.complain(format_args!("cannot read {place}: {reason}"));
                }
            }
        }
    }
    (files, status)
}

fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || BUILD_FOLDERS.contains(&&*name))
}
