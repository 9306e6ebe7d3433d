//! Puts kindi's answers beside a real GHCi's, and sorts the differences by how much they matter.

use std::fs;
use std::process::Command;

use crate::Exchange;

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    WrongAnswer,
    ValidButRejected,
    InvalidButAccepted,
    OtherCode,
    Wording,
}

/// What `command` answers to each input, all in one process. `kindi test` runs it, under its time limit.
pub fn reference_answers(command: &str, exchanges: &[Exchange]) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("generated.transcript");
    fs::write(&path, exchanges.iter().map(|each| format!("ghci> {}\n", each.input)).collect::<String>()).unwrap();
    let arguments = ["test", "--update", "--timeout", "20", "--against", command];
    let output = Command::new(env!("CARGO_BIN_EXE_kindi")).args(arguments).arg(&path).output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into());
    }
    let transcript = fs::read_to_string(&path).unwrap();
    let answer = |entry: &str| entry.split_once('\n').map_or("", |(_, answer)| answer).trim_end().to_owned();
    Ok(transcript.split("ghci> ").skip(1).map(answer).collect())
}

pub fn difference(exchange: &Exchange, expected: &str) -> Option<Difference> {
    let actual = exchange.reply.to_string();
    let codes: Vec<u32> = expected.split("[GHC-").skip(1).filter_map(|rest| rest.get(..5)?.parse().ok()).collect();
    let code = exchange.reply.messages.iter().find_map(|message| message.code);
    Some(match (expected.contains("error:"), exchange.reply.failed) {
        // Where GHC itself fails there is nothing to agree with.
        _ if words(&actual) == words(expected) || expected.contains("panic!") => return None,
        (false, false) if exchange.input.starts_with(":info") => Difference::Wording,
        (false, false) => Difference::WrongAnswer,
        (false, true) => Difference::ValidButRejected,
        (true, false) => Difference::InvalidButAccepted,
        (true, true) if code.is_some_and(|code| codes.contains(&code)) => Difference::Wording,
        (true, true) => Difference::OtherCode,
    })
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}
