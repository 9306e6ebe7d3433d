//! `--dialect`, and the dialects of what is loaded and saved.

use crate::sandbox::Sandbox;

const PROMOTED: &str = "{-# LANGUAGE PolyKinds #-}\nmodule A where\ndata Nat = Ze\ntype Zero = Ze\n";
const ANNOTATED: &str = "{-# LANGUAGE PolyKinds #-}\nmodule B where\ndata D (a :: k)\n";

#[test]
fn the_option_uses_up_no_line() {
    let ran = Sandbox::new().pipe(&["--dialect", "7.4", "-XPolyKinds"], "data D (a :: k)\n:sort Bool\n");
    ran.assert(1, "Bool :: BOX\n").assert_complains("<interactive>:1:14: error");
}

#[test]
fn check_takes_a_dialect_and_names_the_first_that_accepts() {
    let sandbox = Sandbox::new().with("A.hs", PROMOTED).with("B.hs", ANNOTATED);
    sandbox.run(&["check", "--dialect", "7.4", "--kinds", "A.hs"]).assert(0, "-- A (A.hs)\nNat :: *\nZero :: Nat\n");
    let rejected = |dialect, file, first: &str| {
        let ran = sandbox.run(&["--dialect", dialect, "check", file]);
        ran.assert(1, "").assert_complains(&format!("The first that accepts the input is {first}."));
    };
    rejected("7.4", "B.hs", "7.10");
    rejected("7.10", "A.hs", "7.4");
}

#[test]
fn test_takes_a_dialect_unless_a_real_ghci_answers() {
    let sandbox = Sandbox::new().with("old.transcript", "kindi> :sort *\n* :: BOX\n");
    sandbox.run(&["test", "--dialect", "7.4", "."]).assert_last_line(0, "1 passed, 0 failed, 0 skipped");
    let ran = sandbox.run(&["test", "--dialect", "7.4", "--against", "ghci", "."]);
    ran.assert(2, "").assert_complains("does not go with --dialect");
}

#[test]
fn a_loaded_module_follows_a_switch() {
    let sandbox = Sandbox::new().with("B.hs", ANNOTATED);
    let ran = sandbox.pipe(&["B.hs"], ":set dialect 7.4\n:set dialect 7.10\n");
    ran.assert_last_line(0, "-- D is no longer stale").assert_complains("-- D is now stale");
}

#[test]
fn under_ghci_a_switch_affects_later_input_only() {
    let input = "data P a = P\n:set dialect 7.10\ndata Q a = Q\n:kind P\n:kind Q\n";
    Sandbox::new().pipe(&["--ghci", "-v0"], input).assert(0, "P :: k -> *\nQ :: * -> *\n");
}

#[test]
fn a_saved_module_loads_in_every_dialect_that_can_say_it() {
    let sandbox = Sandbox::new();
    let save = |dialect, input: &str| {
        sandbox.pipe(&["--dialect", dialect, "-v0", "-XPolyKinds", "-XGADTs"], format!("{input}\n:save S.hs\n"))
    };
    assert_eq!(save("7.4", "data Nat = Ze\ntype Zero = Ze").errors, "");
    sandbox.run(&["check", "S.hs"]).assert(0, "");

    save("7.10", "data T :: k -> * where MkT :: T Int -> T a").assert_complains("load it with --dialect");
    sandbox.run(&["check", "--dialect", "7.10", "S.hs"]).assert(0, "");
}
