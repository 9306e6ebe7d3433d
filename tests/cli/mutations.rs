//! Types the project's transcripts in again, with words swapped, dropped and cut off, so that the checker meets
//! declarations that parse and are wrong in ways that nobody thought of.

use std::fs;

use fastrand::Rng;
use kindi::{Mode, Session};
use walkdir::WalkDir;

/// The inputs of each transcript, but for those that touch files.
fn scripts() -> Vec<Vec<String>> {
    let files = WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/transcripts")).sort_by_file_name();
    let paths = files.into_iter().map(|entry| entry.unwrap().into_path());
    let transcripts = paths.filter(|path| path.extension().is_some_and(|extension| extension == "transcript"));
    let inputs = |text: String| {
        let typed = |line: &str| {
            ["ghci> ", "ghci| ", "kindi> ", "kindi| "]
                .iter()
                .find_map(|prompt| line.strip_prefix(prompt))
                .map(String::from)
        };
        text.lines()
            .filter_map(typed)
            .filter(|line| !["--", ":l", ":sa", ":a"].iter().any(|start| line.starts_with(start)))
            .collect()
    };
    transcripts.map(|path| inputs(fs::read_to_string(path).unwrap())).collect()
}

fn mutate(random: &mut Rng, line: &str, vocabulary: &[&str]) -> String {
    let mut words: Vec<&str> = line.split_inclusive([' ', '(', ')']).collect();
    let Some(place) = random.choice(1..words.len().max(1)) else { return line.into() };
    let word = format!("{} ", vocabulary[random.usize(..vocabulary.len())]);
    match random.u8(..6) {
        0 => words.truncate(place),
        1 => _ = words.remove(place),
        2 => words.insert(place, &word),
        _ => words[place] = &word,
    }
    words.concat()
}

#[test]
fn mutated_transcripts_get_answers_or_errors() {
    let rounds = std::env::var("KINDI_SEEDS").map_or(4, |seeds| seeds.parse().unwrap());
    let (mut accepted, mut rejected) = (0, 0);
    for (script, seed) in scripts().iter().flat_map(|script| (0..rounds).map(move |seed| (script, seed))) {
        let mut random = Rng::with_seed(seed);
        let mut session = Session::new(if seed % 2 == 0 { Mode::Live } else { Mode::Ghci });
        let words = script.iter().filter(|line| !line.starts_with(":set")).flat_map(|line| line.split([' ', '(', ')']));
        let vocabulary: Vec<&str> = words.filter(|word| !word.is_empty()).chain(["_"]).collect();
        for line in script {
            let is_changed = !line.starts_with(":set") && random.u8(..3) == 0;
            let line = if is_changed { mutate(&mut random, line, &vocabulary) } else { line.clone() };
            let reply = session.enter_line(&line);
            assert!(!reply.panicked, "seed {seed}: {line}\n{reply}");
            if reply.failed {
                assert!(!reply.to_string().trim().is_empty(), "seed {seed}: {line} failed without a word");
                assert!(!session.enter(":why").panicked);
            }
            *if reply.failed { &mut rejected } else { &mut accepted } += usize::from(is_changed);
        }
    }
    assert!(accepted > 0 && rejected > 0, "the mutations should be neither all harmless nor all fatal");
}
