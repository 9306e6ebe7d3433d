//! The command line, piped input and exit statuses.

use std::io::{self, BufRead, BufReader, Write};
use std::process::Stdio;

use crate::sandbox::Sandbox;

#[test]
fn a_pipe_gets_answers_and_no_prompts() {
    let ran = Sandbox::new().pipe(&[], "data App f a = App (f a)\n:kind App\n");
    assert_eq!(ran.assert(0, "App :: (k -> *) -> k -> *\n").errors, "");
}

#[test]
fn a_rejected_input_fails_the_run_but_does_not_end_it() {
    Sandbox::new().pipe(&[], ":kind Nope\n:kind Int\n").assert(1, "Int :: *\n").assert_complains("[GHC-76037]");
}

#[test]
fn ghci_mode_prompts_before_each_line_and_succeeds_whatever_is_rejected() {
    let input = ":{\ndata T\n:}\n:kind Nope\n:kind T\n";
    Sandbox::new().pipe(&["--ghci"], input).assert(0, "ghci> ghci| ghci| ghci> ghci> T :: *\nghci> ");
    Sandbox::new().pipe(&["--ghci", "-v0"], input).assert(0, "T :: *\n");
}

#[test]
fn quit_leaves_the_rest_unread() {
    Sandbox::new().pipe(&[], ":quit\n:kind Nope\n").assert(0, "");
}

#[test]
fn a_block_left_open_is_an_error() {
    Sandbox::new().pipe(&[], ":{\ndata T\n").assert(1, "").assert_complains(":}");
}

#[test]
fn answers_and_errors_stay_in_order_when_merged() {
    let sandbox = Sandbox::new();
    let (reader, writer) = io::pipe().unwrap();
    let input = ":kind Int\n:kind Nope\n:kind Bool\n";
    sandbox.command(&[], input).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
    let merged = io::read_to_string(reader).unwrap();
    assert!(merged.starts_with("Int :: *\n") && merged.contains("Nope") && merged.ends_with("Bool :: *\n"), "{merged}");
}

#[test]
fn each_answer_arrives_before_the_next_line_is_needed() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&[], "").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_mut().unwrap(), ":kind Int").unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "Int :: *");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_output_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    let (_, writer) = io::pipe().unwrap();
    let output = sandbox.command(&[], ":kind Int\n".repeat(10_000)).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn an_over_long_line_is_refused_and_loses_nothing() {
    let input = format!("data T\n:kind Int{}\n:kind T\n", " ".repeat(33 << 20));
    Sandbox::new().pipe(&[], input).assert(1, "T :: *\n").assert_complains("16 M");
}

#[test]
fn inputs_on_the_command_line_run_up_to_the_first_error() {
    let sandbox = Sandbox::new();
    sandbox.pipe(&["-e", "-- a comment", "-e", "data T a", "-e", ":k T"], ":k Int\n").assert(0, "T :: k -> *\n");
    sandbox.run(&["--ghci", "-e", ":k Int", "-e", ":k Nope", "-e", ":k Bool"]).assert(1, "Int :: *\n");
}

#[test]
fn ghc_flags_and_files_apply_before_the_first_input() {
    let sandbox = Sandbox::new()
        .with("lib/A.hs", "module A where\ndata A a")
        .with("B.hs", "module B where\nimport A\ntype B = A");
    sandbox.run(&["-ilib", "B.hs", "-fprint-explicit-foralls", "-e", ":k B"]).assert(0, "B :: forall {k}. k -> *\n");
    sandbox.run(&["-XNoPolyKinds", "-Wall", "-O2", "-w", "lib/A.hs", "-e", ":k A"]).assert(0, "A :: * -> *\n");
    sandbox.pipe(&["lib/A.hs"], "").assert(0, "Ok, one module loaded.\n");
    sandbox.run(&["Missing.hs", "-e", ":k Int"]).assert(1, "").assert_complains("Missing.hs");
}

#[test]
fn wrong_usage_has_a_status_of_its_own() {
    let wrong: [&[&str]; 7] =
        [&["--nope"], &["-XNope"], &["-e"], &["--dialect", "8"], &["test"], &["check"], &["--ghci", "check", "."]];
    for arguments in wrong {
        assert_ne!(Sandbox::new().run(arguments).assert(2, "").errors, "");
    }
}

#[test]
fn the_binary_describes_itself() {
    let sandbox = Sandbox::new();
    sandbox.run(&["--version"]).assert(0, concat!("kindi ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(sandbox.run(&["--help"]).output.contains("-X<Extension>"));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(sandbox.run(&["completions", shell]).output.contains("against"));
    }
}

#[test]
fn a_pipe_gets_colour_only_on_request() {
    let is_colored = |arguments| Sandbox::new().pipe(arguments, ":kind Nope\n").errors.contains('\x1b');
    assert!(!is_colored(&[]));
    assert!(is_colored(&["--color", "always"]));
}

#[test]
fn control_characters_from_a_file_are_shown_and_not_sent() {
    let sandbox = Sandbox::new().with("M.hs", "module M where\ndata T = T Nope -- \x1b[2J\u{9b}\x07\n");
    let errors = sandbox.run(&["--ghci", "M.hs"]).errors;
    assert!(errors.contains("[2J") && !errors.contains(['\x1b', '\u{9b}', '\x07']), "{errors:?}");
}

// Other platforms have their own folders for configuration.
#[cfg(target_os = "linux")]
#[test]
fn the_startup_file_is_read_only_for_a_live_prompt() {
    let sandbox = Sandbox::new().with(".config/kindi/startup", "data Mine\n").with("a.transcript", "kindi> :k Mine\n");
    sandbox.pipe(&[], ":k Mine\n").assert(0, "Mine :: *\n");
    sandbox.pipe(&["--ghci"], ":k Mine\n").assert_complains("Not in scope");
    sandbox.run(&["-e", ":k Mine"]).assert_complains("Not in scope");
    assert!(sandbox.run(&["test", "a.transcript"]).output.contains("Not in scope"));
}

#[test]
fn an_unknown_command_gets_ghcis_words_and_no_guess() {
    let ran = Sandbox::new().pipe(&["--ghci"], ":kind!Maybe\n:knid Maybe\n");
    assert_eq!(
        ran.errors,
        "unknown command ':kind!Maybe'\nuse :? for help.\nunknown command ':knid'\nuse :? for help.\n"
    );
}
