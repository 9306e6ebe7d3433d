//! CPP's macros: those that GHC defines, those of `#define`, and their expansion in the traditional way.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::syntax::characters::run;
use crate::syntax::{CppError, Limit, SyntaxError};

const PREDEFINED: [&str; 10] = [
    "__GLASGOW_HASKELL__ 910",
    "__GLASGOW_HASKELL_FULL_VERSION__ \"9.10.3\"",
    "__GLASGOW_HASKELL_PATCHLEVEL1__ 3",
    "__GLASGOW_HASKELL_PATCHLEVEL2__ 0",
    "__GLASGOW_HASKELL_TH__ 1",
    "__IO_MANAGER_MIO__ 1",
    // The platform whose library kindi bundles.
    "linux_HOST_OS 1",
    "x86_64_HOST_ARCH 1",
    "WORD_SIZE_IN_BITS 64",
    "MIN_VERSION_GLASGOW_HASKELL(a,b,c,d) (((a)*100+(b))*10000+(c)*100+(d) <= 9100300)",
];

/// The packages that come with GHC 9.10.3.
const PACKAGES: [(&str, [u32; 3]); 24] = [
    ("array", [0, 5, 8]),
    ("base", [4, 20, 2]),
    ("binary", [0, 8, 9]),
    ("bytestring", [0, 12, 2]),
    ("Cabal", [3, 12, 1]),
    ("containers", [0, 7, 0]),
    ("deepseq", [1, 5, 0]),
    ("directory", [1, 3, 8]),
    ("exceptions", [0, 10, 9]),
    ("filepath", [1, 5, 4]),
    ("ghc", [9, 10, 3]),
    ("ghc_bignum", [1, 3, 0]),
    ("ghc_prim", [0, 12, 0]),
    ("integer_gmp", [1, 1, 0]),
    ("mtl", [2, 3, 1]),
    ("parsec", [3, 1, 18]),
    ("pretty", [1, 1, 3]),
    ("process", [1, 6, 26]),
    ("stm", [2, 5, 3]),
    ("template_haskell", [2, 22, 0]),
    ("text", [2, 1, 3]),
    ("time", [1, 12, 2]),
    ("transformers", [0, 6, 1]),
    ("unix", [2, 8, 7]),
];

/// The Haskell type that `HsBaseConfig.h` gives each C type, as in `HTYPE_SIZE_T`.
const C_TYPES: [(&str, &str); 10] = [
    ("Int8", "CHAR SIGNED_CHAR"),
    ("Int16", "SHORT"),
    ("Int32", "CLOCKID_T INT KEY_T PID_T SIG_ATOMIC_T WCHAR_T"),
    ("Int64", "BLKCNT_T BLKSIZE_T CLOCK_T INTMAX_T INTPTR_T LONG LONG_LONG OFF_T PTRDIFF_T SSIZE_T SUSECONDS_T TIME_T"),
    ("Word8", "BOOL CC_T UNSIGNED_CHAR"),
    ("Word16", "UNSIGNED_SHORT"),
    ("Word32", "GID_T ID_T MODE_T SOCKLEN_T SPEED_T TCFLAG_T UID_T UNSIGNED_INT USECONDS_T"),
    (
        "Word64",
        "DEV_T FSBLKCNT_T FSFILCNT_T INO_T NFDS_T NLINK_T RLIM_T SIZE_T UINTMAX_T UINTPTR_T UNSIGNED_LONG \
                UNSIGNED_LONG_LONG",
    ),
    ("Float", "FLOAT"),
    ("Double", "DOUBLE"),
];

struct Macro {
    /// `None` if it is called without parentheses.
    parameters: Option<Vec<String>>,
    body: String,
}

pub struct Macros {
    defined: FxHashMap<String, Rc<Macro>>,
    /// Those being expanded, which stand for themselves inside their own expansion.
    active: Vec<Rc<Macro>>,
    /// How much more text expansion may read.
    budget: usize,
}

pub fn is_in_identifier(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl Macros {
    pub fn new() -> Macros {
        let mut macros = Macros { defined: FxHashMap::default(), active: Vec::new(), budget: Limit::Bytes.most() };
        for definition in PREDEFINED {
            macros.define(definition);
        }
        for (package, [major, minor, patch]) in PACKAGES {
            let version = (major * 1000 + minor) * 1000 + patch;
            macros.define(&format!("VERSION_{package} \"{major}.{minor}.{patch}\""));
            macros.define(&format!("MIN_VERSION_{package}(a,b,c) (((a)*1000+(b))*1000+(c) <= {version})"));
        }
        macros
    }

    /// Takes what follows `#define`. `None` if that is malformed.
    pub fn define(&mut self, definition: &str) -> Option<()> {
        let (name, rest) = definition.split_at(run(definition, is_in_identifier));
        let (parameters, body) = match rest.strip_prefix('(') {
            Some(rest) => rest.split_once(')').map(|(names, body)| (Some(names), body))?,
            None => (None, rest),
        };
        let names =
            |list: &str| list.split(',').map(str::trim).filter(|name| !name.is_empty()).map(Into::into).collect();
        let definition = Macro { parameters: parameters.map(names), body: body.trim().into() };
        (!name.is_empty()).then(|| drop(self.defined.insert(name.into(), Rc::new(definition))))
    }

    /// Cabal defines `VERSION_` for each dependency. Of one that does not come with GHC, only that it is defined is known.
    pub fn depend_on(&mut self, package: &str) {
        let name = format!("VERSION_{}", package.replace('-', "_"));
        if !self.is_defined(&name) {
            self.define(&format!("{name} \"0\""));
        }
    }

    pub fn define_c_types(&mut self) {
        for (haskell, names) in C_TYPES {
            for name in names.split(' ') {
                self.define(&format!("HTYPE_{name} {haskell}"));
            }
        }
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), SyntaxError> {
        self.budget = self.budget.checked_sub(bytes).ok_or(SyntaxError::Limit(Limit::Bytes))?;
        Ok(())
    }

    /// Appends `text` with its macros expanded. The line ends inside a call come after the line that it ends on.
    pub fn expand(&mut self, mut text: &str, output: &mut String) -> Result<(), SyntaxError> {
        let mut owed_lines = 0;
        while !text.is_empty() {
            let (piece, mut rest) = text.split_at(piece_length(text));
            let found = self.defined.get(piece).filter(|found| !self.active.iter().any(|it| Rc::ptr_eq(it, found)));
            match found.cloned() {
                Some(found) if found.parameters.is_none() || rest.trim_start_matches(' ').starts_with('(') => {
                    let (body, after) =
                        found.called(rest).ok_or_else(|| SyntaxError::Cpp(CppError::Arguments(piece.into())))?;
                    owed_lines += rest[..rest.len() - after.len()].matches('\n').count();
                    rest = after;
                    self.expand_call(found, body, output)?;
                }
                _ if piece == "\n" => output.extend(std::iter::repeat_n('\n', 1 + std::mem::take(&mut owed_lines))),
                // An empty comment is how traditional CPP joins two names.
                _ if piece == "/**/" => {}
                _ => output.push_str(piece),
            }
            text = rest;
        }
        Ok(())
    }

    fn expand_call(&mut self, called: Rc<Macro>, arguments: Vec<&str>, output: &mut String) -> Result<(), SyntaxError> {
        if self.active.len() >= Limit::CppDepth.most() {
            return Err(SyntaxError::Limit(Limit::CppDepth));
        }
        // The arguments may call the same macro, so they are expanded while it is still available.
        let mut expanded = Vec::new();
        self.active.push(Rc::new(Macro { parameters: None, body: String::new() }));
        for argument in arguments {
            let mut text = String::new();
            self.spend(argument.len())?;
            self.expand(&argument.replace('\n', " "), &mut text)?;
            expanded.push(text);
        }
        self.active.pop();
        let (mut body, mut rest) = (String::new(), called.body.as_str());
        while let Some(first) = rest.chars().next() {
            let (word, after) = rest.split_at(run(rest, is_in_identifier).max(first.len_utf8()));
            let position = called.parameters.iter().flatten().position(|parameter| parameter == word);
            let replacement = position.and_then(|position| expanded.get(position)).map_or(word, String::as_str);
            self.spend(replacement.len() + 1)?;
            body.push_str(replacement);
            rest = after;
        }
        self.active.push(Rc::clone(&called));
        self.expand(&body, output)?;
        self.active.pop();
        Ok(())
    }
}

impl Macro {
    /// The arguments of a call, from the text after the macro's name, and the text after the call.
    fn called<'t>(&self, text: &'t str) -> Option<(Vec<&'t str>, &'t str)> {
        let Some(parameters) = &self.parameters else { return Some((Vec::new(), text)) };
        let text = text.trim_start_matches(' ').strip_prefix('(')?;
        let (mut arguments, mut start, mut at, mut depth) = (Vec::new(), 0, 0, 0);
        loop {
            match *text.as_bytes().get(at)? {
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                b')' => break,
                b',' if depth == 0 => arguments.push(&text[std::mem::replace(&mut start, at + 1)..at]),
                _ => {}
            }
            at += piece_length(&text[at..]);
        }
        arguments.push(&text[start..at]);
        (arguments.len() == parameters.len().max(1)).then_some((arguments, &text[at + 1..]))
    }
}

/// The length of the identifier, string, `'"'`, `/**/` or other single character that starts `text`.
pub fn piece_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'\'', b'"', b'\'', ..] => 3,
        [b'/', b'*', b'*', b'/', ..] => 4,
        [b'"', inside @ ..] => {
            let mut escaped = false;
            let end = inside.iter().position(|&byte| {
                let is_end = byte == b'\n' || (byte == b'"' && !escaped);
                escaped = byte == b'\\' && !escaped;
                is_end
            });
            end.map_or(text.len(), |end| 1 + end + usize::from(inside[end] == b'"'))
        }
        _ => run(text, is_in_identifier).max(text.chars().next().map_or(0, char::len_utf8)),
    }
}
