//! The start-up file and the history, in the platform's folders for them.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::PathBuf;

use kindi::Session;

use super::pipe::read_lines;
use crate::console::{Console, Status};

/// Enters the lines of the start-up file, if there is one. Its errors are shown, and do not fail the run.
pub fn read_startup_file(session: &mut Session, console: &mut Console) -> Status {
    let Some(path) = own_folder(dirs::config_dir()).map(|folder| folder.join("startup")) else {
        return Status::Success;
    };
    match File::open(&path).and_then(|file| read_lines(file, session, console)) {
        Ok(Status::Failure) => console.complain(format_args!("an input of {} was rejected", path.display())),
        Ok(status) => return status,
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Status::Success,
        Err(error) => console.complain(format_args!("cannot read {}: {error}", path.display())),
    };
    Status::Success
}

/// Where the history is kept, unless its folder cannot be made.
pub(super) fn history_file() -> Option<PathBuf> {
    let folder = own_folder(dirs::data_dir())?;
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// A relative `HOME` would make the current folder a source of start-up files.
fn own_folder(platform_folder: Option<PathBuf>) -> Option<PathBuf> {
    Some(platform_folder.filter(|folder| folder.is_absolute())?.join("kindi"))
}
