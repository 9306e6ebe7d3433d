//! Shows on a terminal that long work is going on.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);

/// Runs `work`, which must print nothing. If it takes long, `label` and the time so far show until it ends.
pub fn with_progress<T>(label: &str, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let (start, mut line) = (Instant::now(), String::new());
            while ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                line = format!("{label} ({:.1} s)", start.elapsed().as_secs_f32());
                write!(io::stderr(), "\r{line}").ok();
            }
            if !line.is_empty() {
                write!(io::stderr(), "\r{}\r", " ".repeat(line.len())).ok();
            }
        });
        work()
    })
}
