//! What all commands share: lines coming in, text going out, and the exit status.

mod lines;
mod output;
mod paint;
mod wrap;

use std::process::ExitCode;

use kindi::Reply;

pub use lines::{Lines, decode_line, encode};
pub use output::{Console, Stream};
pub use paint::{Paint, printable};
pub use wrap::wrap;

/// How a run ends. Of two statuses, the greater is the one to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// An input was rejected, or an answer differed.
    Failure = 1,
    /// Wrong usage, or a file or stream that could not be used.
    Trouble = 2,
    /// kindi panicked.
    Bug = 3,
}

impl Status {
    pub fn of(reply: &Reply) -> Status {
        match reply {
            Reply { panicked: true, .. } => Status::Bug,
            Reply { failed: true, .. } => Status::Failure,
            _ => Status::Success,
        }
    }

    /// The status of a run in which rejected input is nothing unusual.
    pub fn forgiving(self) -> Status {
        if self == Status::Failure { Status::Success } else { self }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}
