//! `:save`: writes the prompt as a module, and loads that on trial to find out what it fails to say.

mod draft;
mod header;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use self::draft::Draft;
use super::Call;
use crate::diagnostic::{CommandError, Syntax};
use crate::flags::Dialect;
use crate::print::session as phrases;
use crate::session::api::MessageKind;
use crate::session::environment::{Environment, Home, up_to_renaming};
use crate::session::load::Component;
use crate::session::load::{expand_home, is_module_name};
use crate::session::rejection::Rejection;
use crate::session::settings::{Settings, split_words};
use crate::session::shell::Shell;
use crate::source::Symbol;
use crate::syntax::ast::Namespace;

pub fn save(shell: &mut Shell, call: Call) -> Result<(), Rejection> {
    let [shown] = &split_words(call.argument)?[..] else { return Err(CommandError::Syntax(Syntax::Save).into()) };
    // Through a symbolic link, it is the file that is replaced.
    let locate = |path: &Path| shell.folder.join(path).canonicalize().unwrap_or_else(|_| shell.folder.join(path));
    let path = locate(&expand_home(shown));
    let environment = &mut shell.environment;
    if environment.state.modules.iter().any(|module| locate(Path::new(&module.unit.path)) == path) {
        return Err(CommandError::SaveOverLoaded(shown.clone()).into());
    }
    let name = module_name(environment, Path::new(shown));
    let draft = Draft::of(environment, &name);
    let (mut warnings, dialect) = (draft.warnings, environment.dialect());
    let checkpoint = environment.checkpoint();
    let differences = load_on_trial(environment, shown, &draft.text, &draft.types);
    let needs_dialect = !differences.is_empty() && dialect != Dialect::default();
    warnings.extend(differences.into_iter().chain(needs_dialect.then(|| phrases::saved_in_dialect(dialect))));
    environment.roll_back(&checkpoint);
    // The trial is no part of what `+s` counts.
    environment.begin();

    let failure =
        |error: io::Error| CommandError::SaveFailed { path: shown.clone(), reason: phrases::system_error(&error) };
    write_whole(&path, &draft.text).map_err(failure)?;
    shell.say(MessageKind::Note, phrases::saved(draft.declarations, shown));
    warnings.into_iter().for_each(|warning| shell.say(MessageKind::Warning, warning));
    Ok(())
}

/// That of the file, if it is one that is free.
fn module_name(environment: &mut Environment, path: &Path) -> String {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(|&stem| is_module_name(stem) && stem != "Main");
    let mut name = stem.unwrap_or("Saved").to_owned();
    let store = &environment.store;
    let is_loaded = |name: &str| store.names.find(name).is_some_and(|name| environment.module(name).is_some());
    while is_loaded(&name) || store.library.has_module(&name) {
        name.push('_');
    }
    name
}

/// Says which of the prompt's `types` the text, read with default flags, gives another kind.
fn load_on_trial(environment: &mut Environment, path: &str, text: &str, types: &[Symbol]) -> Vec<String> {
    let kinds = |environment: &Environment, home| -> Vec<Option<String>> {
        let mut printer = environment.printer(home).showing_foralls(true);
        printer.language = environment.flags(Home::Prompt).language;
        let kind = |&name| Some(environment.store[printer.scope.own((Namespace::Type, name))?].kind);
        types.iter().map(|name| kind(name).map(|kind| printer.kind_on_one_line(kind))).collect()
    };
    environment.settings_mut().interactive.print = Default::default();
    environment.settings_mut().modules = Settings::default().modules;
    let typed = kinds(environment, Home::Prompt);
    environment.forget_prompt();
    let loaded =
        environment.read_unit(path.into(), text, false, &Component::default(), &mut |_, _| None).and_then(|unit| {
            let home = Home::Module(unit.name);
            environment.install(unit).map(|()| home)
        });
    match loaded {
        Err(rejection) => {
            Vec::from_iter(rejection.messages.first().map(|error| phrases::saved_with_error(&error.text)))
        }
        Ok(home) => {
            let rows = types.iter().zip(typed).zip(kinds(environment, home));
            let differences =
                rows.filter(|((_, typed), saved)| typed.as_deref().map(essence) != saved.as_deref().map(essence));
            let words = |((&name, _), saved): ((&Symbol, _), Option<String>)| {
                phrases::saved_with_other_kind(&environment.store.names[name], &saved.unwrap_or_default())
            };
            differences.map(words).collect()
        }
    }
}

/// A printed kind without what a module may spell differently: qualifiers, and the names of variables.
fn essence(kind: &str) -> Vec<String> {
    up_to_renaming(kind).iter().map(|token| split_qualifier(token).1.to_owned()).collect()
}

/// `Data.Map.!` is `Data.Map` and `!`.
fn split_qualifier(token: &str) -> (Option<&str>, &str) {
    let dot = token.match_indices('.').map(|(dot, _)| dot).rfind(|&dot| is_module_name(&token[..dot]));
    dot.map_or((None, token), |dot| (Some(&token[..dot]), &token[dot + 1..]))
}

/// Leaves either the old file or the whole new one.
fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    let old = path.metadata().ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(old) if !old.is_file() => return Err(io::ErrorKind::Unsupported.into()),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
