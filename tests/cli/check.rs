//! `kindi check`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const GOOD: &str = "module A where\ndata T f = T (f Int)\n";
const BAD: &str = "module B where\ntype U = Maybe Maybe\n";

#[test]
fn a_clean_project_prints_nothing_or_its_kinds() {
    let sandbox = Sandbox::new()
        .with("project/A.hs", GOOD)
        .with("project/B.hs", "module B where\nimport A\ntype U = T Maybe\n")
        .with("project/dist-newstyle/Broken.hs", BAD);
    assert_eq!(sandbox.run(&["check", "project"]).assert(0, "").errors, "");
    let output = sandbox.run(&["check", "--kinds", "project"]).output.replace('\\', "/");
    assert_eq!(output, "-- A (project/A.hs)\nT :: (* -> *) -> *\n-- B (project/B.hs)\nU :: *\n");
}

#[test]
fn each_error_is_reported_once_and_hides_no_other_module() {
    let sandbox = Sandbox::new()
        .with("A.hs", GOOD)
        .with("B.hs", BAD)
        .with("C.hs", "module C where\nimport B\n")
        .with("D.hs", "module D where\ntype V = Int Int\n");
    let ran = sandbox.run(&["check", "--kinds", "."]);
    ran.assert(1, "-- A (A.hs)\nT :: (* -> *) -> *\n");
    assert_eq!(ran.errors.matches("B.hs:2:16: error").count(), 1, "{}", ran.errors);
    ran.assert_complains("D.hs:2:10: error");
}

#[test]
fn two_programs_may_each_have_a_main() {
    let program = "module Main where\ndata T\nmain = pure ()\n";
    Sandbox::new().with("app/Main.hs", program).with("test/Main.hs", program).run(&["check", "."]).assert(0, "");
}

#[test]
fn json_has_the_errors_and_the_kinds() {
    let ran = Sandbox::new().with("A.hs", GOOD).with("B.hs", BAD).run(&["check", "--json", "--kinds", "A.hs", "B.hs"]);
    assert_eq!((ran.status, &*ran.errors), (1, ""));
    let report: Value = serde_json::from_str(&ran.output).unwrap();
    let (message, kind) = (&report["messages"][0], &report["kinds"][0]);
    assert_eq!((&message["severity"], &message["code"]), (&json!("error"), &json!(83865)));
    assert_eq!(message["location"], json!({"file": "B.hs", "line": 2, "column": 16, "end_line": 2, "end_column": 21}));
    assert_eq!([&kind["module"], &kind["name"], &kind["kind"]], ["A", "T", "(* -> *) -> *"]);
}

#[test]
fn nothing_to_check_is_wrong_usage() {
    Sandbox::new().run(&["check", "."]).assert(2, "").assert_complains("no Haskell file");
    Sandbox::new().run(&["check", "Missing.hs"]).assert(2, "").assert_complains("cannot read Missing.hs");
}

#[test]
fn a_missing_header_is_a_warning_unless_the_module_needs_it() {
    let start = "{-# LANGUAGE CPP #-}\nmodule A where\n#include \"Config.h\"\n";
    let sandbox = Sandbox::new().with("A.hs", format!("{start}data T"));
    sandbox.run(&["check", "A.hs"]).assert(0, "").assert_complains("A.hs:3:1: warning:\n    Could not find the header");
    sandbox.run(&["--ghci", "-e", ":kind T", "A.hs"]).assert_complains("Config.h: No such file");
    let sandbox = sandbox.with("A.hs", format!("{start}INSTANCES(T)"));
    sandbox.run(&["check", "A.hs"]).assert(1, "").assert_complains("A.hs:3:1: error: Config.h: No such file");
}

#[test]
fn each_dependency_has_a_version_macro() {
    let cabal = "name: a\nlibrary\n  build-depends: base, tasty-bench\n  default-language: GHC2021\n";
    let module = "{-# LANGUAGE CPP #-}\nmodule A where\n#ifdef VERSION_tasty_bench\ndata T\n#endif\n";
    let sandbox = Sandbox::new().with("a.cabal", cabal).with("A.hs", module);
    sandbox.run(&["check", "--kinds", "A.hs"]).assert(0, "-- A (A.hs)\nT :: *\n");
}

#[test]
fn a_module_named_as_a_bundled_one_has_its_own_instances() {
    let module =
        "module Control.Monad.IO.Class where\nclass MonadIO m where liftIO :: IO a -> m a\ninstance MonadIO IO\n";
    let other = "module Data.Tree where\ndata Tree a = Leaf a deriving (Eq, Functor)\ninstance Show (Tree a)\n";
    Sandbox::new().with("A.hs", module).with("B.hs", other).run(&["check", "A.hs", "B.hs"]).assert(0, "");
}

#[test]
fn what_is_out_of_sight_causes_no_error() {
    let spliced =
        "{-# LANGUAGE TemplateHaskell #-}\nmodule A where\nimport Effects\ndata Log\nmakeCalls ''Log\nsay :: Log\n";
    let derived =
        "module B where\nimport Numbers (Half)\nclass Packed a where size :: a -> Int\nderiving instance Packed Half\n";
    Sandbox::new().with("A.hs", spliced).with("B.hs", derived).run(&["check", "A.hs", "B.hs"]).assert(0, "");
}

#[test]
fn a_generated_module_counts_as_missing() {
    let sandbox = Sandbox::new()
        .with("Spec.hs", "{-# OPTIONS_GHC -F -pgmF discover #-}")
        .with("A.hs", "module A where\nimport Spec");
    sandbox.run(&["check", "A.hs"]).assert(0, "").assert_complains("Could not find module ‘Spec’");
}

#[test]
fn the_header_of_base_names_the_types_of_c() {
    let module =
        "{-# LANGUAGE CPP #-}\nmodule A where\n#include \"HsBaseConfig.h\"\nimport Data.Word\ntype Size = HTYPE_SIZE_T";
    Sandbox::new().with("A.hs", module).run(&["-e", ":kind! Size", "A.hs"]).assert(0, "Size :: *\n= Word64\n");
}
