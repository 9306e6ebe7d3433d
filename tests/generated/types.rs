//! Makes up a type of a given kind from what is in scope. Now and then it errs on purpose.

use fastrand::Rng;

use crate::term::{Binder, Substitution, Term, name, value_of};

/// What every case starts with. [`library`] gives the kinds.
pub const PREAMBLE: [&str; 8] = [
    ":set -XDataKinds -XTypeFamilies -XGADTs -XTypeAbstractions -XUndecidableInstances -XAllowAmbiguousTypes",
    ":set -XMagicHash -XUnliftedNewtypes -XUnliftedDatatypes -XUndecidableSuperClasses",
    ":set -fprint-explicit-foralls -fprint-explicit-runtime-reps",
    "import Data.Kind",
    "import GHC.Exts",
    "type P :: forall k. k -> Type; data P a = MkP; type Same :: forall k. k -> k -> Type; data Same a b",
    "type V :: forall k -> k -> Type; data V k a; type Const :: forall j k. j -> k -> j; type Const a b = a",
    "type K :: Type -> Type; type family K a where { K Bool = Type; K Type = Bool; K (Maybe a) = a -> Type }",
];

/// One type in so many is of a kind other than the one that was asked for.
const MISTAKE_ODDS: u32 = 70;

#[derive(Clone)]
pub struct Known {
    pub name: String,
    pub kind: Term,
    /// `@` reaches its invisible arguments.
    pub specified: bool,
    /// The visible arguments that it cannot do without.
    pub arity: usize,
    pub is_family: bool,
}

impl Known {
    pub fn new(name: &str, kind: Term) -> Known {
        Known { name: name.into(), kind, specified: true, arity: 0, is_family: false }
    }
}

fn library() -> Vec<Known> {
    let (ty, j, k) = (|| name("Type"), || name("j"), || name("k"));
    let over = |variable: &str, visible, body: Term| body.under(Binder { name: variable.into(), kind: ty(), visible });
    let maybe = || name("Maybe").apply(k());
    let proxy = name("P").apply(name("a")).under(Binder { name: "a".into(), kind: k(), visible: false });
    vec![
        Known::new("Type", ty()),
        Known::new("Bool", ty()),
        Known::new("Maybe", ty().to(ty())),
        Known::new("Either", ty().to(ty().to(ty()))),
        Known::new("Show", ty().to(name("Constraint"))),
        Known::new("True", name("Bool")),
        Known::new("False", name("Bool")),
        Known::new("IntRep", name("RuntimeRep")),
        Known::new("LiftedRep", name("RuntimeRep")),
        Known::new("Int#", name("TYPE").apply(name("IntRep"))),
        Known::new("Nothing", over("k", false, maybe())),
        Known::new("Just", over("k", false, k().to(maybe()))),
        Known::new("P", over("k", false, k().to(ty()))),
        Known::new("MkP", over("k", false, proxy)),
        Known::new("Same", over("k", false, k().to(k().to(ty())))),
        Known::new("V", over("k", true, k().to(ty()))),
        Known { arity: 2, ..Known::new("Const", over("j", false, over("k", false, j().to(k().to(j()))))) },
        Known { arity: 1, is_family: true, ..Known::new("K", ty().to(ty())) },
    ]
}

pub struct Generator {
    pub random: Rng,
    pub known: Vec<Known>,
    /// How many of `known` come before the latest group.
    pub finished: usize,
    pub scope: Vec<Binder>,
    /// On the left of an equation a variable may be new, and no family may stand.
    in_pattern: bool,
    names: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator {
            random: Rng::with_seed(seed),
            known: library(),
            finished: 0,
            scope: Vec::new(),
            in_pattern: false,
            names: 0,
        }
    }

    pub fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// Brings a new variable into scope.
    pub fn bind(&mut self, kind: Term, visible: bool) -> Binder {
        let binder = Binder { name: self.fresh(if visible { "a" } else { "x" }), kind, visible };
        self.scope.push(binder.clone());
        binder
    }

    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let length = self.scope.len();
        let result = make(self);
        self.scope.truncate(length);
        result
    }

    pub fn kind(&mut self, depth: usize) -> Term {
        match self.random.u32(..16) {
            0..4 => name("Type"),
            4 => name("Bool"),
            5..8 if depth > 0 => self.kind(depth - 1).to(self.kind(depth - 1)),
            8 => name("TYPE").apply(self.term(&name("RuntimeRep"), 0)),
            9..13 => self.variable(&name("Type")).unwrap_or(name("Type")),
            _ => self.term(&name("Type"), depth),
        }
    }

    /// The kind of a binder or a result, which may be of higher rank.
    pub fn polymorphic_kind(&mut self) -> Term {
        if !self.one_in(9) {
            return self.kind(1);
        }
        self.scoped(|this| {
            let visible = this.one_in(3);
            let binder = this.bind(name("Type"), visible);
            name(&binder.name).to(this.kind(0)).under(binder)
        })
    }

    fn variable(&mut self, kind: &Term) -> Option<Term> {
        let fitting: Vec<_> = self.scope.iter().filter(|binder| binder.kind.bare() == kind.bare()).collect();
        self.random.choice(fitting).map(|binder| name(&binder.name))
    }

    pub fn term(&mut self, kind: &Term, depth: usize) -> Term {
        let kind = if self.one_in(MISTAKE_ODDS) { self.kind(0) } else { reduce(kind) };
        let term = self.plain_term(&kind, depth);
        if self.one_in(8) { Term::Annotated(term.into(), kind.into()) } else { term }
    }

    fn plain_term(&mut self, kind: &Term, depth: usize) -> Term {
        if self.in_pattern && self.one_in(3) {
            return if self.one_in(6) { name("_") } else { name(&self.bind(kind.clone(), true).name) };
        }
        if self.random.bool()
            && let Some(variable) = self.variable(kind)
        {
            return variable;
        }
        if depth > 0 && *kind == name("Type") && self.one_in(8) {
            return self.term(kind, depth - 1).to(self.term(kind, depth - 1));
        }
        let variables = self.scope.iter().map(|binder| Known::new(&binder.name, binder.kind.clone()));
        let mut heads: Vec<Known> = self.known.iter().cloned().chain(variables).collect();
        heads.retain(|head| !(self.in_pattern && head.is_family));
        self.random.shuffle(&mut heads);
        let most = if depth == 0 { 0 } else { 4 };
        let fitting =
            heads.iter().find_map(|head| (head.arity..=most).find_map(|n| Some((head, n, fit(head, n, kind)?))));
        match fitting {
            Some((head, count, values)) => self.application(head, count, values, depth.saturating_sub(1)).0,
            None if self.in_pattern => name(&self.bind(kind.clone(), true).name),
            None => self.variable(kind).unwrap_or(name("Any")),
        }
    }

    /// `head` with `count` visible arguments, and the kind of that. `values` has the variables that are decided.
    pub fn application(&mut self, head: &Known, count: usize, mut values: Substitution, depth: usize) -> (Term, Term) {
        let (mut term, mut kind, mut given) = (name(&head.name), &head.kind, 0);
        let mut shows_kinds = self.one_in(if head.specified { 4 } else { MISTAKE_ODDS });
        loop {
            match kind.bare() {
                Term::ForAll(binder, body) if given < count || (!binder.visible && count == 0) => {
                    let value = value_of(&values, &binder.name).cloned();
                    let value = value.unwrap_or_else(|| self.argument(&binder.kind.substitute(&values), depth));
                    values.push((binder.name.clone(), value.clone()));
                    if binder.visible {
                        (term, given) = (term.apply(value), given + 1);
                    } else if shows_kinds {
                        term = Term::ApplyKind(term.into(), value.into());
                        shows_kinds = !self.one_in(4);
                    }
                    kind = body;
                }
                Term::Arrow(parameter, result) if given < count => {
                    (term, given) = (term.apply(self.term(&parameter.substitute(&values), depth)), given + 1);
                    kind = result;
                }
                _ => return (term, kind.substitute(&values)),
            }
        }
    }

    /// What a variable that other kinds depend on stands for.
    fn argument(&mut self, kind: &Term, depth: usize) -> Term {
        match *kind == name("Type") {
            true if self.in_pattern && self.random.bool() => name(&self.bind(kind.clone(), false).name),
            true => self.kind(depth),
            false => self.term(kind, depth),
        }
    }

    /// The left of an equation, the head of an instance or the result of a GADT's constructor. Its variables stay in
    /// scope.
    pub fn patterns(&mut self, head: &Known, count: usize) -> (Term, Term) {
        self.in_pattern = true;
        let applied = self.application(head, count, Substitution::new(), 1);
        self.in_pattern = false;
        applied
    }
}

/// The values of its variables for which `head`, with `count` visible arguments, has the kind `wanted`.
fn fit(head: &Known, count: usize, wanted: &Term) -> Option<Substitution> {
    let (mut kind, mut variables, mut given) = (&head.kind, Vec::new(), 0);
    let is_polymorphic = matches!(wanted, Term::ForAll(binder, _) if !binder.visible);
    loop {
        kind = match kind.bare() {
            Term::ForAll(binder, body) if given < count || !(binder.visible || is_polymorphic) => {
                variables.push(binder.name.as_str());
                given += usize::from(binder.visible);
                body
            }
            Term::Arrow(_, result) if given < count => {
                given += 1;
                result
            }
            _ => break,
        };
    }
    let mut values = Substitution::new();
    (given == count && reduce(kind).matches(wanted, &variables, &mut values)).then_some(values)
}

/// Applies the equations of `K` at the top of a kind.
fn reduce(kind: &Term) -> Term {
    let kind = kind.bare();
    let of = |argument: Term| name("K").apply(argument);
    let equations = [
        (of(name("Bool")), name("Type")),
        (of(name("Type")), name("Bool")),
        (of(name("Maybe").apply(name("a"))), name("a").to(name("Type"))),
        (name("TYPE").apply(name("LiftedRep")), name("Type")),
    ];
    let reduced = equations.iter().find_map(|(left, right)| {
        let mut values = Substitution::new();
        left.matches(kind, &["a"], &mut values).then(|| right.substitute(&values))
    });
    reduced.unwrap_or_else(|| kind.clone())
}
