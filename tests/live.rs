//! Live mode does no more work than it must, and ends up where checking everything afresh would.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use kindi::{MessageKind, Mode, Reply, Session};

/// Enters inputs that must be accepted.
fn session(inputs: &[&str]) -> Session {
    let mut session = Session::new(Mode::Live);
    for input in [":set +s -XDataKinds -XTypeFamilies", "import Data.Kind"].iter().chain(inputs) {
        let reply = session.enter(input);
        assert!(!reply.failed, "{input}\n{reply}");
    }
    session
}

/// The number of groups that `+s` reports for an input.
fn reinferred(session: &mut Session, input: &str) -> usize {
    let reply = session.enter(input);
    assert!(!reply.failed, "{input}\n{reply}");
    let timing = &reply.messages.last().unwrap().text;
    timing.split(' ').nth(2).and_then(|count| count.parse().ok()).unwrap_or_else(|| panic!("{reply}"))
}

fn kind(session: &mut Session, ty: &str) -> String {
    session.enter(&format!(":kind {ty}")).messages[0].text.clone()
}

#[test]
fn unrelated_groups_are_not_touched() {
    let mut session =
        session(&["data P a = P", "data Q a = Q (P a)", "data Other a = Other", "data More = More (Other Int)"]);
    assert_eq!(reinferred(&mut session, "data P f = P (f Int)"), 2);
    assert_eq!(reinferred(&mut session, "data New = New (Q Maybe)"), 0);
    assert_eq!(reinferred(&mut session, ":delete New"), 0);
}

#[test]
fn reinference_stops_where_a_change_makes_no_difference() {
    let mut session = session(&["data A a = A", "data B = B (A Int)", "data C = C B", "data D = D C"]);
    assert_eq!(reinferred(&mut session, "data A a = A | A2"), 1);
    assert_eq!(reinferred(&mut session, "data A a = A a"), 2);
}

#[test]
fn a_change_passes_through_synonyms_in_kinds() {
    let mut session = session(&["type K = Bool", "data A (a :: K) = A", "data B b = B (A b)", "data C = C (B True)"]);
    assert!(session.enter("type K = Ordering").to_string().contains("C is now stale"));
    assert_eq!(reinferred(&mut session, "type K = Bool"), 4);
}

#[test]
fn a_constructor_reaches_only_those_that_promote_it() {
    let mut session = session(&["data N = Z | S Bool", "type Uses = S", "data Holds = Holds N"]);
    assert_eq!(reinferred(&mut session, "data N = Z | S N"), 2);
    assert_eq!(kind(&mut session, "Uses"), "Uses :: N -> N");
}

#[test]
fn an_instance_does_not_touch_its_siblings() {
    let mut session = session(&["type family F a", "type instance F Int = Bool", "type instance F Char = Bool"]);
    assert_eq!(reinferred(&mut session, "type instance F Bool = Int"), 0);
}

#[test]
fn only_flags_that_steer_inference_cause_work() {
    let mut session = session(&["data P a = P", "data Q = Q"]);
    for flags in [":set -fprint-explicit-kinds", ":set -XGADTs", ":set -XPolyKinds", ":seti -XNoPolyKinds"] {
        assert_eq!(reinferred(&mut session, flags), 0, "{flags}");
    }
    assert_eq!(reinferred(&mut session, ":set -XNoPolyKinds"), 2);
}

fn project(files: &[(&str, &str)]) -> (tempfile::TempDir, Session) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut session = session(&[]);
    session.set_folder(folder.path());
    (folder, session)
}

#[test]
fn a_reload_reinfers_only_what_changed() {
    let base = "module Base where\ndata P a = P\ndata Same = Same deriving Eq\nsame :: Same\nsame = Same\n";
    let top = "module Top where\nimport Base\ndata Q a = Q (P a)\ndata R = R Same\n";
    let (folder, mut session) = project(&[("Base.hs", base), ("Top.hs", top)]);
    assert_eq!(reinferred(&mut session, ":load Top"), 0);
    session.enter("type Typed = Q");
    assert_eq!(reinferred(&mut session, ":reload"), 0);

    fs::write(folder.path().join("Base.hs"), format!("-- Everything moves down.\n{base}")).unwrap();
    assert_eq!(reinferred(&mut session, ":reload"), 0);
    let info = session.enter(":info Same").to_string();
    assert!(info.contains("Defined at Base.hs:4:1") && info.contains("Eq Same -- Defined at Base.hs:4:27"), "{info}");

    fs::write(folder.path().join("Base.hs"), base.replace("P a = P", "P a = P a")).unwrap();
    assert_eq!(reinferred(&mut session, ":reload"), 3);
    assert_eq!(kind(&mut session, "Typed"), "Typed :: * -> *");
}

#[test]
fn a_failed_load_keeps_what_was_loaded_and_can_be_tried_again() {
    let (folder, mut session) =
        project(&[("A.hs", "module A where\ndata A\n"), ("B.hs", "module B where\ndata B = B Maybe\n")]);
    session.enter(":load A");
    assert!(session.enter(":load B").failed);
    assert_eq!(kind(&mut session, "A"), "A :: *");
    fs::write(folder.path().join("B.hs"), "module B where\ndata B\n").unwrap();
    assert!(!session.enter(":reload").failed);
    assert_eq!(kind(&mut session, "B"), "B :: *");
}

#[test]
fn undoing_a_load_brings_the_earlier_targets_back() {
    let (_folder, mut session) = project(&[("A.hs", "module A where\ndata A\n"), ("B.hs", "module B where\n")]);
    for input in [":load A", ":load B", ":reload"] {
        session.enter(input);
    }
    assert_eq!(session.enter(":undo").messages[0].text, "-- undid: :load B");
    session.enter(":reload");
    assert_eq!(kind(&mut session, "A"), "A :: *");
}

#[test]
fn an_instance_at_the_prompt_gives_way_to_a_module() {
    let family = "module F where\ntype family F a\n";
    let (folder, mut session) = project(&[("F.hs", family)]);
    session.enter(":load F");
    session.enter("type instance F Int = Bool");
    fs::write(folder.path().join("F.hs"), format!("{family}type instance F Int = Char\n")).unwrap();
    let reply = session.enter(":reload");
    assert!(!reply.failed && reply.to_string().contains("instance F Int is now stale"), "{reply}");
    assert_eq!(session.enter(":kind! F Int").messages[0].text, "F Int :: *\n= Char");
}

#[test]
fn files_that_are_no_source_are_refused() {
    let (folder, mut session) = project(&[("Binary.hs", "\x7FELF\0\0")]);
    fs::create_dir(folder.path().join("Folder.hs")).unwrap();
    fs::File::create(folder.path().join("Huge.hs")).unwrap().set_len(100 << 20).unwrap();
    session.enter("data Kept");
    let cases =
        [("Binary", "a binary file"), ("Folder.hs", "a folder"), ("Huge", "over the limit"), ("No.hs", "Can't find")];
    for (target, reason) in cases {
        let reply = session.enter(&format!(":load {target}"));
        assert!(reply.failed && reply.to_string().contains(reason), "{reply}");
    }
    assert_eq!(kind(&mut session, "Kept"), "Kept :: *");
}

/// Gives the warnings of `:save`, and the file.
fn save(inputs: &[&str]) -> (Vec<String>, String) {
    let (folder, mut session) = project(&[]);
    inputs.iter().for_each(|input| assert!(!session.enter(input).failed, "{input}"));
    let warnings = session.enter(":save Saved.hs").messages.into_iter().filter(|it| it.kind == MessageKind::Warning);
    (warnings.map(|warning| warning.text).collect(), fs::read_to_string(folder.path().join("Saved.hs")).unwrap())
}

#[test]
fn a_saved_module_has_the_pragmas_and_imports_that_it_needs() {
    let (warnings, text) = save(&[
        "data Maybe a = Just (Data.Proxy.Proxy a) deriving (Eq, Show)",
        "type Maybe :: Type -> Type",
        "instance Eq (Maybe a)",
        "data Two a b",
        "  class C a where\n    m :: a",
        "infixr 5 `Just`",
    ]);
    let expected = "{-# LANGUAGE GHC2021 #-}\n{-# LANGUAGE TypeFamilies #-}\n{-# LANGUAGE DataKinds #-}\n\n\
        module Saved where\n\n\
        import Data.Kind\nimport Prelude hiding ( Just, Maybe )\nimport qualified Data.Proxy\n\n\
        type Maybe :: Type -> Type\ndata Maybe a = Just (Data.Proxy.Proxy a) deriving (Show)\n\n\
        instance Eq (Maybe a)\n\ndata Two a b\n\nclass C a where\n  m :: a\n\ninfixr 5 `Just`\n";
    assert_eq!((warnings, text.as_str()), (Vec::new(), expected));
}

#[test]
fn saving_says_what_it_could_not_express() {
    let (warnings, text) = save(&[
        "data P a = P; data Gone",
        "data Stale = Stale Gone",
        "type Needy = Stale",
        ":delete Gone",
        "type Later :: Type",
        ":seti -XNoPolyKinds",
        "data M a = M",
        ":seti -XPolyKinds",
    ]);
    let expected = [
        "-- saved as a comment, since it is stale: data Stale = Stale Gone",
        "-- saved as a comment, since it needs a stale declaration: type Needy = Stale",
        "-- saved as a comment, since what it is for is not declared: type Later :: Type",
        "-- a module has one set of extensions, so in the file M :: forall {k}. k -> *",
    ];
    assert_eq!(warnings, expected);
    assert!(text.contains("\n-- data Stale = Stale Gone\n"), "{text}");
}

#[test]
fn saving_spares_a_loaded_module_and_leaves_no_litter() {
    let (folder, mut session) = project(&[("A.hs", "module A where\n")]);
    session.enter(":load A");
    for path in ["A.hs", "missing/B.hs", "."] {
        assert!(session.enter(&format!(":save {path}")).failed, "{path}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("A.hs")).unwrap(), "module A where\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

const TYPES: usize = 6;

/// What the prompt should hold: each declaration under what `:delete` calls it, and the flags.
#[derive(Clone, Default)]
struct Model {
    declarations: BTreeMap<String, String>,
    mono_kinds: bool,
    cusks: bool,
}

impl Model {
    fn module(&self) -> String {
        let no = |off| if off { "No" } else { "" };
        let declarations = Vec::from_iter(self.declarations.values().cloned());
        // A signature without a declaration only waits.
        let is_waiting = |line: &String| {
            line.contains(" :: ") && line.starts_with("type T") && !self.declarations.contains_key(&line[5..7])
        };
        let body: String =
            declarations.iter().filter(|line| !is_waiting(line)).map(|line| format!("{line}\n")).collect();
        let flags = format!(
            "DataKinds, TypeFamilies, UndecidableInstances, {}PolyKinds, {}CUSKs",
            no(self.mono_kinds),
            no(!self.cusks)
        );
        format!("{{-# LANGUAGE {flags} #-}}\nmodule M where\nimport Data.Kind\ntype family F a :: Type\n{body}")
    }

    /// Makes a random edit, and gives the input that does the same at the prompt.
    fn edit(&mut self, random: &mut Rng) -> String {
        // Only declared names are used, since an input that is rejected for its scope tests little.
        let own = random.usize(..TYPES);
        let usable =
            Vec::from_iter((0..TYPES).filter(|&it| it == own || self.declarations.contains_key(&format!("T{it}"))));
        let [first, second] = [(); 2].map(|()| usable[random.usize(..usable.len())]);
        let (name, first, second, promoted) =
            (format!("T{own}"), format!("T{first}"), format!("T{second}"), format!("'C{first}"));
        let (key, input) = match random.usize(..30) {
            0 => return toggle(&mut self.mono_kinds, ":set -XNoPolyKinds", ":set -XPolyKinds"),
            1 => return toggle(&mut self.cusks, ":set -XCUSKs", ":set -XNoCUSKs"),
            2 | 3 => {
                let key = random.choice(self.declarations.keys()).cloned().unwrap_or(name);
                self.declarations.retain(|other, _| *other != key && *other != format!("signature {key}"));
                return format!(":delete {key}");
            }
            4 | 5 => {
                let kinds = ["Type -> Type", "k -> Type", "(Type -> Type) -> Type", "F Int -> Type"];
                (format!("signature {name}"), format!("type {name} :: {}", random.choice(kinds).unwrap()))
            }
            6 | 7 => {
                let right = random.choice(["Type", "Bool", "Type -> Type"]).unwrap();
                ("instance F Int".into(), format!("type instance F Int = {right}"))
            }
            _ => {
                let declarations = [
                    format!("data {name} a = C{own}"),
                    format!("data {name} a = C{own} a"),
                    format!("data {name} f = C{own} (f Int)"),
                    format!("data {name} a = C{own} ({first} a)"),
                    format!("data {name} a = C{own} ({first} a) ({second} a)"),
                    format!("data {name} a = C{own} ({first} Maybe)"),
                    format!("data {name} a = C{own} ({first} {promoted})"),
                    format!("data {name} (a::k) = C{own} ({first} a)"),
                    format!("data {name} (a::F Int) = C{own}"),
                    format!("data {name} (a::{first} Int) = C{own}"),
                    format!("newtype {name} a = C{own} ({first} ({second} a))"),
                    format!("type {name} a = {first} a"),
                    format!("type {name} a = Bool"),
                    format!("type family {name} a where {name} a = {first} a"),
                    format!("class {name} a where m{own} :: {first} a"),
                ];
                (name, random.choice(declarations).unwrap())
            }
        };
        self.declarations.insert(key, input.clone());
        input
    }
}

fn toggle(flag: &mut bool, on: &str, off: &str) -> String {
    *flag = !*flag;
    if *flag { on.into() } else { off.into() }
}

/// The kind and the roles of each declared type.
fn kinds(session: &mut Session, model: &Model) -> Vec<String> {
    let describe = |name| {
        let info = session.enter(&format!(":info {name}")).to_string();
        let roles = info.lines().find(|line| line.starts_with("type role")).unwrap_or_default();
        numbered(&session.enter(&format!(":kind {name}")).to_string()) + roles
    };
    model.declarations.keys().filter(|key| key.starts_with('T')).map(describe).collect()
}

/// Numbers the variables of a kind: GHC names those of a loaded module differently from those at the prompt.
fn numbered(answer: &str) -> String {
    let mut seen = Vec::new();
    let number = |piece| {
        let word = str::trim_end_matches(piece, |c: char| !c.is_alphanumeric());
        if !word.starts_with(char::is_lowercase) {
            return piece.to_owned();
        }
        seen.push(word);
        piece.replace(word, &seen.iter().position(|&other| other == word).unwrap().to_string())
    };
    answer.split_inclusive(|c: char| !c.is_alphanumeric()).map(number).collect()
}

fn started(mode: Mode, folder: &Path) -> Session {
    let mut session = Session::new(mode);
    session.set_folder(folder);
    session.set_flags(&["-XDataKinds", "-XTypeFamilies", "-XUndecidableInstances", "-fprint-explicit-foralls"]);
    session
}

fn load(session: &mut Session, folder: &Path, model: &Model) -> Reply {
    fs::write(folder.join("M.hs"), model.module()).unwrap();
    session.load(&["M.hs"])
}

fn random_edits(seed: u64) {
    let (mut random, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
    let (mut live, mut reloading) = (started(Mode::Live, folder.path()), started(Mode::Live, folder.path()));
    live.enter("import Data.Kind; type family F a :: Type");
    let (mut model, mut history, mut log) = (Model::default(), Vec::new(), format!("seed {seed}\n"));
    for _ in 0..60 {
        let (before, listing) = (model.clone(), live.enter(":show decls"));
        let is_undo = random.usize(..8) == 0 && !history.is_empty();
        let input = if is_undo { ":undo".into() } else { model.edit(&mut random) };
        let reply = live.enter(&input);
        log += &format!("kindi> {input}\n{reply}");
        assert!(!reply.panicked, "{log}");
        if reply.failed {
            assert_eq!(live.enter(":show decls"), listing, "{log}");
            model = before;
            continue;
        } else if is_undo {
            let (earlier, earlier_listing) = history.pop().unwrap();
            assert_eq!(live.enter(":show decls"), earlier_listing, "{log}");
            model = earlier;
        } else {
            history.push((before, listing));
        }

        let mut fresh = started(Mode::Ghci, folder.path());
        let loaded = load(&mut fresh, folder.path(), &model);
        let is_stale = live.enter(":show decls").to_string().contains("-- stale");
        assert_eq!(is_stale, loaded.failed, "{log}\n{}\n{loaded}", model.module());
        assert_eq!(load(&mut reloading, folder.path(), &model).failed, loaded.failed, "{log}");
        if !is_stale {
            let expected = kinds(&mut fresh, &model);
            assert_eq!(kinds(&mut live, &model), expected, "{log}");
            assert_eq!(kinds(&mut reloading, &model), expected, "reloaded after\n{log}");
        }
    }
}

/// `KINDI_SEEDS=1000` searches for longer.
#[test]
fn random_edits_give_the_kinds_of_a_fresh_module() {
    let seeds = std::env::var("KINDI_SEEDS").map_or(8, |count| count.parse().unwrap());
    (0..seeds).for_each(random_edits);
}
