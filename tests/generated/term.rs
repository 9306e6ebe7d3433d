//! The generator's own types and kinds: just enough to substitute, match and print.

use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// A constructor, a variable or a literal.
    Name(String),
    Apply(Box<Term>, Box<Term>),
    /// `f @k`
    ApplyKind(Box<Term>, Box<Term>),
    Arrow(Box<Term>, Box<Term>),
    ForAll(Box<Binder>, Box<Term>),
    Annotated(Box<Term>, Box<Term>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub name: String,
    pub kind: Term,
    pub visible: bool,
}

/// Every variable has a name of its own, so nothing is captured.
pub type Substitution = Vec<(String, Term)>;

pub fn name(text: &str) -> Term {
    Term::Name(text.into())
}

impl Term {
    pub fn apply(self, argument: Term) -> Term {
        Term::Apply(self.into(), argument.into())
    }

    pub fn to(self, result: Term) -> Term {
        Term::Arrow(self.into(), result.into())
    }

    pub fn under(self, binder: Binder) -> Term {
        Term::ForAll(binder.into(), self.into())
    }

    /// Without the annotations and kind arguments at its top.
    pub fn bare(&self) -> &Term {
        match self {
            Term::Annotated(inner, _) | Term::ApplyKind(inner, _) => inner.bare(),
            _ => self,
        }
    }

    pub fn mentions(&self, wanted: &str) -> bool {
        match self {
            Term::Name(name) => name == wanted,
            Term::ForAll(binder, body) => binder.kind.mentions(wanted) || body.mentions(wanted),
            Term::Apply(a, b) | Term::ApplyKind(a, b) | Term::Arrow(a, b) | Term::Annotated(a, b) => {
                a.mentions(wanted) || b.mentions(wanted)
            }
        }
    }

    pub fn substitute(&self, values: &Substitution) -> Term {
        let part = |term: &Term| Box::new(term.substitute(values));
        match self {
            Term::Name(name) => value_of(values, name).unwrap_or(self).clone(),
            Term::Apply(function, argument) => Term::Apply(part(function), part(argument)),
            Term::ApplyKind(function, argument) => Term::ApplyKind(part(function), part(argument)),
            Term::Arrow(argument, result) => Term::Arrow(part(argument), part(result)),
            Term::Annotated(inner, kind) => Term::Annotated(part(inner), part(kind)),
            Term::ForAll(binder, body) => {
                part(body).under(Binder { kind: binder.kind.substitute(values), ..(**binder).clone() })
            }
        }
    }

    /// Whether values for `variables` make this pattern `target`. They are added to `values`.
    pub fn matches(&self, target: &Term, variables: &[&str], values: &mut Substitution) -> bool {
        match (self.bare(), target.bare()) {
            (Term::Name(name), target) if variables.contains(&name.as_str()) => match value_of(values, name) {
                Some(earlier) => earlier == target,
                None => {
                    values.push((name.clone(), target.clone()));
                    !matches!(target, Term::ForAll(..))
                }
            },
            (Term::Apply(a, b), Term::Apply(c, d)) | (Term::Arrow(a, b), Term::Arrow(c, d)) => {
                a.matches(c, variables, values) && b.matches(d, variables, values)
            }
            (Term::ForAll(first, body), Term::ForAll(second, other)) => {
                let body = body.substitute(&vec![(first.name.clone(), name(&second.name))]);
                first.visible == second.visible && body.matches(other, variables, values)
            }
            (pattern, target) => pattern == target,
        }
    }

    /// In parentheses, unless it needs none anywhere.
    pub fn atom(&self) -> String {
        if let Term::Name(_) | Term::Annotated(..) = self { self.to_string() } else { format!("({self})") }
    }

    /// As it stands in front of an argument or an arrow.
    fn operand(&self) -> String {
        if let Term::Arrow(..) | Term::ForAll(..) = self { self.atom() } else { self.to_string() }
    }
}

pub fn value_of<'a>(values: &'a Substitution, variable: &str) -> Option<&'a Term> {
    values.iter().find(|(name, _)| name == variable).map(|(_, value)| value)
}

impl Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Name(name) => write!(out, "{name}"),
            Term::Apply(function, argument) => write!(out, "{} {}", function.operand(), argument.atom()),
            Term::ApplyKind(function, argument) => write!(out, "{} @{}", function.operand(), argument.atom()),
            Term::Arrow(argument, result) => write!(out, "{} -> {result}", argument.operand()),
            Term::Annotated(inner, kind) => write!(out, "({inner} :: {kind})"),
            Term::ForAll(binder, body) => {
                write!(out, "forall {binder}{} {body}", if binder.visible { " ->" } else { "." })
            }
        }
    }
}

impl Display for Binder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "({} :: {})", self.name, self.kind)
    }
}
