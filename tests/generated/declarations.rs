//! Makes up groups of declarations, instances and queries, each on one line.

use crate::term::{Binder, Term, name};
use crate::types::{Generator, Known};

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Data,
    Gadt,
    Newtype,
    Synonym,
    Class,
    ClosedFamily,
    OpenFamily,
    DataFamily,
}

use Form::*;

struct Header {
    form: Form,
    known: Known,
    binders: Vec<Binder>,
    result: Term,
    /// With its standalone kind signature, if it has one.
    text: String,
}

/// A recursive group, and the inputs that go with it.
pub struct Group {
    pub declarations: String,
    pub names: Vec<String>,
    /// Instances, signatures and queries.
    pub uses: Vec<String>,
}

impl Generator {
    /// Its types are known from now on, until [`Generator::forget`].
    pub fn group(&mut self) -> Group {
        self.finished = self.known.len();
        let size = if self.one_in(5) { 2 } else { 1 };
        let headers: Vec<Header> = (0..size).map(|_| self.scoped(Self::header)).collect();
        let (synonyms, others): (Vec<_>, Vec<_>) = headers.iter().partition(|header| header.form == Synonym);
        self.known.extend(others.iter().map(|header| header.known.clone()));
        let (mut texts, mut uses) = (Vec::new(), Vec::new());
        for header in &headers {
            let body = self.scoped(|this| this.body(header, &mut uses));
            texts.push(format!("{} {body}", header.text));
        }
        self.known.extend(synonyms.iter().map(|header| header.known.clone()));
        for header in &headers {
            self.uses(header, &mut uses);
        }
        Group { declarations: texts.join("; "), names: headers.into_iter().map(|each| each.known.name).collect(), uses }
    }

    pub fn forget(&mut self) {
        self.known.truncate(self.finished);
    }

    fn header(&mut self) -> Header {
        let forms = [Data, Gadt, Newtype, Synonym, Class, ClosedFamily, OpenFamily, DataFamily];
        let form = forms[self.random.usize(..forms.len())];
        for _ in 0..self.random.usize(..3) {
            let kind = match self.random.u32(..6) {
                0 => name("RuntimeRep"),
                1 => self.kind(0),
                _ => name("Type"),
            };
            self.bind(kind, false);
        }
        for _ in 0..self.random.usize(..4) {
            let kind = self.polymorphic_kind();
            self.bind(kind, true);
        }
        let result = match form {
            Class => name("Constraint"),
            Synonym | ClosedFamily | OpenFamily => self.polymorphic_kind(),
            Newtype | DataFamily if self.one_in(3) => name("TYPE").apply(self.term(&name("RuntimeRep"), 0)),
            Gadt | DataFamily if self.one_in(3) => self.kind(1).to(name("Type")),
            _ => name("Type"),
        };
        let (mut binders, mut kind) = (Vec::new(), result.clone());
        for binder in self.scope.iter().rev() {
            match (kind.mentions(&binder.name), binder.visible) {
                (true, _) => kind = kind.under(binder.clone()),
                (false, true) => kind = binder.kind.clone().to(kind),
                (false, false) => continue,
            }
            binders.insert(0, binder.clone());
        }
        let (own, is_family) = (self.fresh("T"), matches!(form, ClosedFamily | OpenFamily));
        let arity = if is_family || form == Synonym { visible(&binders) } else { 0 };
        let known = Known { specified: self.random.bool(), arity, is_family, ..Known::new(&own, kind) };
        let text = self.header_text(form, &known, &binders, &result);
        Header { form, known, binders, result, text }
    }

    fn header_text(&mut self, form: Form, known: &Known, binders: &[Binder], result: &Term) -> String {
        let (own, signed) = (&known.name, known.specified);
        let mut text = if signed { format!("type {own} :: {}; ", known.kind) } else { String::new() };
        text += match form {
            Data | Gadt => "data ",
            Newtype => "newtype ",
            Synonym => "type ",
            Class => "class ",
            ClosedFamily | OpenFamily => "type family ",
            DataFamily => "data family ",
        };
        text += own;
        // An open family has no body from which to learn what its header leaves out.
        let omission_odds = if !signed && matches!(form, OpenFamily | DataFamily) { 20 } else { 4 };
        let binds_invisible = self.one_in(if signed { 2 } else { 20 });
        for binder in binders.iter().filter(|binder| binder.visible || binds_invisible) {
            let written = if self.one_in(omission_odds) { binder.name.clone() } else { binder.to_string() };
            text += &format!(" {}{written}", if binder.visible { "" } else { "@" });
        }
        if !matches!(form, Data | Newtype | Synonym | Class) && !self.one_in(omission_odds) {
            text += &format!(" :: {result}");
        }
        text
    }

    fn body(&mut self, header: &Header, uses: &mut Vec<String>) -> String {
        if !matches!(header.form, Gadt | ClosedFamily) {
            let is_bound =
                |binder: &&Binder| header.text.rsplit("; ").next().is_some_and(|own| own.contains(&binder.name));
            self.scope.extend(header.binders.iter().filter(is_bound).cloned());
        }
        match header.form {
            Data => format!("= {}", self.several(1, " | ", Self::constructor)),
            Newtype => format!("= {} {}", self.fresh("Mk"), self.term(&header.result, 2).atom()),
            Synonym => format!("= {}", self.term(&header.result, 2)),
            Gadt => format!("where {{ {} }}", self.several(0, "; ", |this| this.gadt_constructor(header))),
            ClosedFamily => format!("where {{ {} }}", self.several(1, "; ", |this| this.equation(&header.known))),
            Class => self.class_body(header, uses),
            OpenFamily | DataFamily => String::new(),
        }
    }

    /// At most two, each in a scope of its own.
    fn several(&mut self, least: usize, separator: &str, mut make: impl FnMut(&mut Self) -> String) -> String {
        (0..self.random.usize(least..3)).map(|_| self.scoped(&mut make)).collect::<Vec<_>>().join(separator)
    }

    /// A `forall` for the variables from `start` on, with some kinds left out, and rarely out of order.
    fn quantifier(&mut self, start: usize) -> String {
        let mut binders = self.scope[start..].to_vec();
        if self.one_in(20) {
            self.random.shuffle(&mut binders);
        }
        let written = binders.iter().map(|each| if self.one_in(3) { each.name.clone() } else { each.to_string() });
        if binders.is_empty() { String::new() } else { format!("forall {}. ", written.collect::<Vec<_>>().join(" ")) }
    }

    fn new_variables(&mut self) -> String {
        let start = self.scope.len();
        for _ in 0..self.random.usize(..3) {
            let kind = self.kind(1);
            self.bind(kind, true);
        }
        self.quantifier(start)
    }

    fn field(&mut self) -> String {
        self.term(&name("Type"), 2).atom()
    }

    fn constructor(&mut self) -> String {
        let quantifier = if self.one_in(3) { self.new_variables() } else { String::new() };
        format!("{quantifier}{} {}", self.fresh("Mk"), self.several(0, " ", Self::field))
    }

    fn gadt_constructor(&mut self, header: &Header) -> String {
        let (result, _) = self.patterns(&header.known, saturated(header));
        let quantifier = if self.random.bool() { self.quantifier(0) } else { String::new() };
        let fields = self.several(0, "", |this| this.field() + " -> ");
        format!("{} :: {quantifier}{fields}{}", self.fresh("Mk"), without_wildcards(&result))
    }

    fn equation(&mut self, family: &Known) -> String {
        let (left, kind) = self.patterns(family, family.arity);
        let quantifier = if self.one_in(5) { self.quantifier(0) } else { String::new() };
        // No family calls its own group, since GHCi would hang on one that loops.
        let own_group = self.known.split_off(self.finished);
        let right = self.term(&kind, 2);
        self.known.extend(own_group);
        format!("{quantifier}{left} = {right}")
    }

    fn signature(&mut self) -> String {
        let quantifier = self.new_variables();
        let quantifier = if self.random.bool() { quantifier } else { String::new() };
        let context = if self.one_in(4) { format!("{} => ", self.term(&name("Constraint"), 1)) } else { String::new() };
        format!("{quantifier}{context}{} -> {}", self.field(), self.field())
    }

    /// Methods, and an associated type over the class's visible variables, with an instance of both.
    fn class_body(&mut self, header: &Header, uses: &mut Vec<String>) -> String {
        let methods = self.several(0, "; ", |this| format!("{} :: {}", this.fresh("m"), this.signature()));
        let (family, result) = (self.fresh("A"), self.kind(1));
        let variables = header.binders.iter().filter(|binder| binder.visible);
        let variables: Vec<_> = variables.map(|binder| binder.name.as_str()).collect();
        let kind = replace_result(&header.known.kind, variables.len(), &result);
        self.scope.clear();
        let (head, kind) = self.patterns(&Known { kind, ..header.known.clone() }, variables.len());
        let head = without_wildcards(&head);
        let left = head.replacen(&header.known.name, &family, 1);
        uses.push(format!(":kind {family}"));
        uses.push(format!("instance {head} where {{ type {left} = {} }}", self.term(&kind, 1)));
        format!("where {{ type {family} {} :: {result}; {methods} }}", variables.join(" "))
    }

    fn uses(&mut self, header: &Header, uses: &mut Vec<String>) {
        for _ in 0..2 {
            uses.extend(self.scoped(|this| match header.form {
                OpenFamily => Some(format!("type instance {}", this.equation(&header.known))),
                DataFamily => Some(this.data_instance(header)),
                _ => None,
            }));
        }
        for command in [":kind", ":kind!"] {
            let count = self.random.usize(header.known.arity..=saturated(header));
            uses.push(format!("{command} {}", self.application(&header.known, count, Vec::new(), 1).0));
        }
        uses.push(format!(":info {}", header.known.name));
    }

    fn data_instance(&mut self, header: &Header) -> String {
        let (left, kind) = self.patterns(&header.known, saturated(header));
        let own = self.fresh("Mk");
        match self.random.u32(..3) {
            0 => format!("newtype instance {left} = {own} {}", self.term(&kind, 1).atom()),
            1 => format!("data instance {left} where {{ {own} :: {} -> {} }}", self.field(), without_wildcards(&left)),
            _ => format!("data instance {left} = {}", self.constructor()),
        }
    }
}

fn visible(binders: &[Binder]) -> usize {
    binders.iter().filter(|binder| binder.visible).count()
}

/// How many visible arguments it takes in all.
fn saturated(header: &Header) -> usize {
    visible(&header.binders) + usize::from(matches!(header.result, Term::Arrow(..)))
}

/// Only the patterns of a family may have them.
fn without_wildcards(term: &Term) -> String {
    term.substitute(&vec![("_".into(), name("w"))]).to_string()
}

/// `kind` with `result` after its first `count` visible arguments.
fn replace_result(kind: &Term, count: usize, result: &Term) -> Term {
    match kind {
        Term::Arrow(argument, rest) if count > 0 => (**argument).clone().to(replace_result(rest, count - 1, result)),
        Term::ForAll(binder, body) if count > 0 => {
            replace_result(body, count - usize::from(binder.visible), result).under((**binder).clone())
        }
        _ => result.clone(),
    }
}
