//! Buffers standard output and standard error.
//!
//! Invariant: the buffer holds text for one stream only, so the two stay in order when they are merged.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};

use clap::ColorChoice;
use kindi::{MessageKind, Reply};

use super::{Paint, Status, printable};

const FLUSH_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
}

pub struct Console {
    output_paint: Paint,
    error_paint: Paint,
    stream: Stream,
    buffer: String,
    /// Why writing stopped.
    failure: Option<io::Error>,
}

impl Console {
    pub fn new(choice: ColorChoice) -> Console {
        Console {
            output_paint: Paint::new(choice, io::stdout().is_terminal()),
            error_paint: Paint::new(choice, io::stderr().is_terminal()),
            stream: Stream::Output,
            buffer: String::new(),
            failure: None,
        }
    }

    pub fn paint(&self, stream: Stream) -> Paint {
        match stream {
            Stream::Output => self.output_paint,
            Stream::Error => self.error_paint,
        }
    }

    /// Whether nobody reads any more, so that there is no point in going on.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Writes `text` as it is, so it must have come from [`Paint`] or [`printable`].
    pub fn write(&mut self, stream: Stream, text: &str) {
        if stream != self.stream || self.buffer.len() > FLUSH_BYTES {
            self.flush();
            self.stream = stream;
        }
        self.buffer.push_str(text);
    }

    /// Writes a line of plain text to standard output.
    pub fn say(&mut self, text: impl Display) {
        self.write(Stream::Output, &printable(&format!("{text}\n")));
    }

    /// Reports trouble that is not an answer to any input.
    pub fn complain(&mut self, text: impl Display) -> Status {
        self.write(Stream::Error, &printable(&format!("kindi: {text}\n")));
        Status::Trouble
    }

    pub fn show(&mut self, reply: &Reply) -> Status {
        for message in &reply.messages {
            let stream = match message.kind {
                MessageKind::Warning | MessageKind::Error => Stream::Error,
                _ => Stream::Output,
            };
            self.write(stream, &self.paint(stream).message(message));
            self.buffer.push('\n');
        }
        Status::of(reply)
    }

    pub fn flush(&mut self) {
        if !self.buffer.is_empty() && !self.is_closed() {
            let write = |stream: &mut dyn Write| stream.write_all(self.buffer.as_bytes()).and_then(|()| stream.flush());
            let written = match self.stream {
                Stream::Output => write(&mut io::stdout()),
                Stream::Error => write(&mut io::stderr()),
            };
            self.failure = written.err();
        }
        self.buffer.clear();
    }

    /// A closed pipe, as in `kindi | head`, is no trouble; a full disk is.
    pub fn finish(mut self) -> Status {
        self.flush();
        match self.failure.take().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => {
                let status = self.complain(format_args!("cannot write the output: {error}"));
                self.flush();
                status
            }
            None => Status::Success,
        }
    }
}
