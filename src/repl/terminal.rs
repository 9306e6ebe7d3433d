//! The loop at a terminal: gathers each entry, over as many lines as it needs, and enters it.

use std::cell::RefCell;
use std::io::ErrorKind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kindi::unstable::{TokenClass, classify, continuation_prompt, interrupt_handle, is_quiet, is_unfinished};
use kindi::{Mode, Session};
use rustyline::error::ReadlineError;

use super::editor::Editor;
use crate::console::{Console, Status, Stream, wrap};
use crate::transcript::{Input, pasted_inputs};

pub fn read_terminal(session: &mut Session, console: &mut Console) -> Status {
    if !is_quiet(session) {
        console.say(concat!("kindi ", env!("CARGO_PKG_VERSION"), "  :help for help"));
    }
    converse(session, console)
        .unwrap_or_else(|error| console.complain(format_args!("cannot use the terminal: {error}")))
}

fn converse(session: &mut Session, console: &mut Console) -> rustyline::Result<Status> {
    let interrupted = watch_for_interrupts(session);
    let session = RefCell::new(session);
    let mut editor = Editor::new(&session, console.paint(Stream::Output))?;
    let mut status = Status::Success;
    while !console.is_closed() {
        console.flush();
        interrupted.store(false, Ordering::Relaxed);
        let entry = match read_entry(&mut editor, &session) {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                console.complain("the line was dropped, since the terminal sent bytes that are not UTF-8");
                continue;
            }
            Err(error) => return Err(error),
        };
        editor.remember(&entry);
        for input in inputs(&entry).iter().take_while(|_| !interrupted.load(Ordering::Relaxed)) {
            let mut reply = session.borrow_mut().enter(&input.text);
            if let (Mode::Live, Some(width)) = (session.borrow().mode(), editor.width()) {
                reply.messages.iter_mut().for_each(|message| message.text = wrap(&message.text, width));
            }
            status = status.max(console.show(&reply));
            console.flush();
            if reply.quit {
                return Ok(status);
            }
        }
    }
    Ok(status)
}

/// Makes Ctrl-C stop the running input. It also sets the flag returned, which drops the rest of a paste.
fn watch_for_interrupts(session: &Session) -> Arc<AtomicBool> {
    let interrupted = Arc::new(AtomicBool::new(false));
    let flags = [interrupt_handle(session), Arc::clone(&interrupted)];
    // Without a handler Ctrl-C ends kindi, which is still better than not starting.
    ctrlc::set_handler(move || flags.iter().for_each(|flag| flag.store(true, Ordering::Relaxed))).ok();
    interrupted
}

/// Reads lines until the `:}` of a block, the end of an unfinished declaration, or an empty line.
fn read_entry(editor: &mut Editor, session: &RefCell<&mut Session>) -> rustyline::Result<String> {
    let prompt = session.borrow().prompt();
    let mut entry = editor.read(&prompt)?;
    let prompt = continuation_prompt(&session.borrow());
    // Nothing in the lines after `where` tells which is the last.
    let mut is_in_layout = false;
    while let Some(last) = inputs(&entry).pop() {
        is_in_layout |= ends_in_where(&last.text);
        if !(last.is_open() || is_in_layout || can_continue(&last) && is_unfinished(last.body())) {
            break;
        }
        let line = match editor.read(&prompt) {
            // Ctrl-D gives up the entry, and not the session.
            Err(ReadlineError::Eof) => return Err(ReadlineError::Interrupted),
            line => line?,
        };
        if last.is_open() {
            is_in_layout = false;
            entry = format!("{entry}\n{line}");
        } else if line.trim().is_empty() {
            break;
        } else {
            // In the first column it would start a new declaration.
            let indent = if line.starts_with([' ', '\t']) { "\n" } else { "\n  " };
            entry = format!("{entry}{indent}{}", line.replace('\n', indent));
        }
    }
    Ok(entry)
}

/// A typed line is entered as it is; a pasted one may have a prompt or be a pragma, and several may be many inputs.
fn inputs(entry: &str) -> Vec<Input> {
    match &pasted_inputs(entry)[..] {
        [] => vec![Input::new(0, entry)],
        [input] if input.text == entry.trim() => vec![Input::new(0, entry)],
        inputs => inputs.into(),
    }
}

/// `:info ->` and `:set prompt "(` are whole.
fn can_continue(input: &Input) -> bool {
    let text = input.body();
    !input.is_bracketed() && (!text.starts_with(':') || text.starts_with(":k"))
}

fn ends_in_where(text: &str) -> bool {
    let last = classify(text).into_iter().rfind(|(_, class)| *class != TokenClass::Comment);
    !text.trim_start().starts_with(':') && last.is_some_and(|(range, _)| &text[range] == "where")
}
