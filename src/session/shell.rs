//! Reads input: gathers `:{ :}` blocks, counts lines, and hands each entry to its command.
#![allow(unused_variables)]

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::api::unstable::{Completions, DeclaredKind};
use super::api::{Mode, Reply};

pub(super) struct Shell {
    mode: Mode,
}

impl Shell {
    pub fn new(mode: Mode) -> Shell {
        Shell { mode }
    }
    pub fn mode(&self) -> Mode {
        self.mode
    }
    pub fn guarded(&mut self, action: impl FnOnce(&mut Shell)) -> Reply {
        action(self);
        Reply::default()
    }
    pub fn start_with_flags(&mut self, flags: &[&str]) {}
    pub fn set_folder(&mut self, folder: PathBuf) {}
    pub fn load_files(&mut self, files: &[&Path]) {}
    pub fn enter(&mut self, input: &str) {}
    pub fn enter_line(&mut self, line: &str) {}
    pub fn end_input(&mut self) {}
    pub fn prompt(&self) -> String {
        "ghci> ".into()
    }
    pub fn interrupt_handle(&self) -> Arc<AtomicBool> {
        Arc::default()
    }
    pub fn is_quiet(&self) -> bool {
        false
    }
    pub fn continuation_prompt(&self) -> String {
        "ghci| ".into()
    }
    pub fn cancel_block(&mut self) {}
    pub fn complete(&mut self, line: &str, cursor: usize) -> Completions {
        Completions::default()
    }
    pub fn declared_kinds(&mut self) -> Vec<DeclaredKind> {
        Vec::new()
    }
}
