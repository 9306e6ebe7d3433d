//! Reads inputs line by line, with no editing.

use std::io::{self, Read};

use kindi::unstable::is_quiet;
use kindi::{Mode, Session};

use crate::console::{Console, Lines, Status, Stream, decode_line, printable};

/// Reads standard input. As in GHCi, under `--ghci` a prompt comes before each line and before the end of input.
pub fn read_pipe(session: &mut Session, console: &mut Console) -> Status {
    read_lines(io::stdin().lock(), session, console)
        .unwrap_or_else(|error| console.complain(format_args!("cannot read the input: {error}")))
}

pub(super) fn read_lines(reader: impl Read, session: &mut Session, console: &mut Console) -> io::Result<Status> {
    let mut lines = Lines::new(reader);
    let mut status = Status::Success;
    let mut is_first = true;
    while !console.is_closed() {
        if session.mode() == Mode::Ghci && !is_quiet(session) {
            console.write(Stream::Output, &printable(&session.prompt()));
        }
        let Some((encoding, line)) = lines.next(|| console.flush())? else {
            return Ok(status.max(console.show(&session.end_input())));
        };
        let line = decode_line(encoding, line);
        if std::mem::take(&mut is_first) && line.starts_with("#!") {
            continue;
        }
        let reply = session.enter_line(&line);
        status = status.max(console.show(&reply));
        if reply.quit {
            break;
        }
    }
    Ok(status)
}
