//! `:show` and `:showi`.

use super::{Call, set};
use crate::diagnostic::{CommandError, Syntax};
use crate::print::session as phrases;
use crate::session::environment::{Entry, EntryId, Environment, Home, Request};
use crate::session::rejection::Rejection;
use crate::session::shell::Shell;
use crate::syntax::ast::{Form, Namespace};

pub const TOPICS: [&str; 6] = ["decls", "imports", "language", "modules", "paths", "targets"];

pub fn show(shell: &mut Shell, call: Call) -> Result<(), Rejection> {
    let environment = &shell.environment;
    let text = match call.argument {
        "" | "-a" => return set::set(shell, call),
        "decls" | "bindings" => declarations(environment),
        "imports" => imports(environment),
        "language" | "languages" | "lang" => phrases::language(environment.settings().modules.language),
        "modules" => {
            let mut modules: Vec<_> = environment.state.modules.iter().map(|module| &module.unit).collect();
            modules.sort_by_key(|unit| &environment.store.names[unit.name]);
            modules.iter().map(|unit| phrases::loaded_module(&environment.store.names[unit.name], &unit.path)).collect()
        }
        "paths" => phrases::paths(&shell.absolute_folder(), &environment.settings().search_path),
        "targets" => environment.state.targets.iter().map(|target| format!("{target}\n")).collect(),
        _ => return Err(CommandError::Syntax(Syntax::Show).into()),
    };
    shell.answer(text);
    Ok(())
}

pub fn show_interactive(shell: &mut Shell, call: Call) -> Result<(), Rejection> {
    if !matches!(call.argument, "language" | "languages" | "lang") {
        return Err(CommandError::Syntax(Syntax::ShowInteractive).into());
    }
    shell.answer(phrases::language(shell.environment.settings().interactive.language));
    Ok(())
}

fn imports(environment: &Environment) -> String {
    let (context, printer) = (&environment.state.context, environment.printer(Home::Prompt));
    let lines = context.items.iter().map(|item| match &item.request {
        Request::Import(import, _) => (printer.import_declaration(import), item.automatic),
        Request::Whole(module) => (phrases::whole_module(&environment.store.names[*module]), item.automatic),
    });
    phrases::imports(lines, context.implicit_prelude)
}

/// What was typed at the prompt, one binding group after another, and then what is stale in loaded modules.
fn declarations(environment: &Environment) -> String {
    let is_listed = |(_, entry): &(EntryId, &Entry)| entry.home == Home::Prompt || entry.stale.is_some();
    let mut entries: Vec<_> = environment.entries.all().filter(is_listed).collect();
    let leader = |&(id, entry): &(EntryId, &Entry)| entry.group.iter().copied().min().unwrap_or(id);
    entries.sort_by_key(|item| (item.1.home != Home::Prompt, leader(item)));
    let mut text = String::new();
    for group in entries.chunk_by(|left, right| leader(left) == leader(right)) {
        let lines: Vec<String> = group.iter().flat_map(|&(id, entry)| lines(environment, id, entry)).collect();
        let is_recursive = group.iter().filter(|(_, entry)| entry.is_type()).count() > 1;
        text += &phrases::binding_group(&lines, is_recursive);
    }
    text
}

fn lines(environment: &Environment, id: EntryId, entry: &Entry) -> Vec<String> {
    let printer = environment.printer(Home::Prompt);
    let written = || phrases::excerpt(environment.sources.text(entry.syntax.span));
    let lines: Vec<String> = match &entry.syntax.form {
        Form::KindSignature(_) | Form::Roles(_) if environment.is_idle(id) => vec![phrases::waiting(&written())],
        Form::KindSignature(_) | Form::Roles(_) | Form::Signature(_) | Form::Binding(_) => vec![written()],
        _ if entry.is_type() => {
            let types = entry.results().filter(|(_, entity)| entity.original.namespace == Namespace::Type);
            types.map(|(id, entity)| printer.kind_line(id, entity.kind)).collect()
        }
        _ => vec![environment.label(entry)],
    };
    lines.into_iter().map(|line| if entry.stale.is_some() { phrases::marked_stale(&line) } else { line }).collect()
}
