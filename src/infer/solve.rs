//! Keeps what could not be settled at once, tries it again, and decides which leftovers to report.
//!
//! A mismatch is not an error when it is met. `F k ~ Type` may hold once `k` is known, and GHC reports all the
//! mismatches of a declaration together.

use std::rc::Rc;

use num_bigint::BigUint;

use super::Checker;
use super::checker::{Checked, Failed};
use super::generalise::Representations;
use super::unify::{Moment, Obstacle, Stuck};
use crate::diagnostic::{Context, Diagnostic, KindError, Problem, Subject, Use};
use crate::flags::Extension;
use crate::source::{Span, Symbol};
use crate::syntax::ast;
use crate::types::{FamilySort, Literal, Reference, Substitution, Type, TypeId, Unification, VariableId};

/// Injectivity can invent metavariables for ever; GHC gives up after a few rounds too.
const MOST_ROUNDS: usize = 64;

#[derive(Clone)]
pub(super) struct Pending {
    goal: Goal,
    region: u32,
    place: Rc<Place>,
}

struct Place {
    span: Span,
    contexts: Vec<Context>,
}

#[derive(Clone)]
pub(super) enum Goal {
    Equal(Stuck, Rc<Origin>),
    /// Worth trying, and never reported.
    Hint(TypeId, TypeId),
    /// The variables of a `forall` must be in dependency order once their kinds are known.
    Telescope(Vec<VariableId>, Rc<[ast::Binder<Reference>]>),
    /// A wildcard, to be reported with what it turned out to be.
    Wildcard(Option<Symbol>, TypeId),
}

/// The whole of which an equality is a part.
pub(super) struct Origin {
    pub actual: TypeId,
    pub expected: TypeId,
    pub subject: Subject,
    pub cause: Use,
}

impl Checker<'_> {
    /// Requires that `actual`, the kind of what stands at `span`, is `expected`, now or later.
    pub(super) fn unify(&mut self, actual: TypeId, expected: TypeId, span: Span, subject: impl FnOnce() -> Subject) {
        let cause = Use { subject: span, kind: actual, role: self.record.role, declaration: self.record.declaration };
        self.record.cause = cause;
        let mut stuck = Vec::new();
        self.equate(Moment::Eager, actual, expected, &mut stuck);
        if !stuck.is_empty() {
            let origin = Rc::new(Origin { actual, expected, subject: subject(), cause });
            for part in stuck {
                self.postpone(Goal::Equal(part, Rc::clone(&origin)));
            }
        }
    }

    pub(super) fn postpone(&mut self, goal: Goal) {
        let place = Rc::new(Place { span: self.span, contexts: self.innermost_contexts() });
        self.pending.push(Pending { goal, region: self.region, place });
    }

    /// With metavariables replaced and families reduced.
    pub(super) fn simplify(&mut self, ty: TypeId) -> TypeId {
        let ty = self.zonk(ty);
        self.store.reduce_families(ty)
    }

    /// Tries the goals from `start` on until none makes progress.
    pub(super) fn solve(&mut self, start: usize) {
        for _ in 0..MOST_ROUNDS {
            let solved = self.metas.solved;
            for pending in self.pending.split_off(start) {
                self.retry(pending);
            }
            if self.metas.solved == solved {
                break;
            }
        }
    }

    fn retry(&mut self, pending: Pending) {
        let (Goal::Equal(Stuck { left, right, .. }, _) | Goal::Hint(left, right)) = pending.goal else {
            return self.pending.push(pending);
        };
        if let Goal::Equal(_, origin) = &pending.goal {
            self.record.cause = origin.cause;
        }
        let (left, right) = (self.simplify(left), self.simplify(right));
        let mut stuck = Vec::new();
        self.equate(Moment::Solving, left, right, &mut stuck);
        for part in stuck {
            let goal = match &pending.goal {
                Goal::Equal(whole, origin) => {
                    Goal::Equal(Stuck { invisible: part.invisible || whole.invisible, ..part }, Rc::clone(origin))
                }
                _ => Goal::Hint(part.left, part.right),
            };
            self.pending.push(Pending { goal, ..pending.clone() });
        }
    }

    /// Runs `check` one level deeper and solves what it leaves waiting. Leftovers wait on from the place returned.
    pub(super) fn solving<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<(T, usize)> {
        let start = self.pending.len();
        let result = self.deeper(check)?;
        self.solve(start);
        self.drop_excused(start);
        self.default_unsolved(start);
        Ok((result, start))
    }

    /// Drops the equalities from `start` on that might hold if nothing had to be assumed.
    fn drop_excused(&mut self, start: usize) {
        if self.store.is_in_doubt() {
            let mut waiting = self.pending.split_off(start);
            waiting.retain(|pending| !matches!(&pending.goal, Goal::Equal(stuck, _) if self.is_excused(stuck)));
            self.pending.extend(waiting);
        }
    }

    /// Fails if a goal from `start` on is hopeless: a kind with such a flaw must not be used. The others wait on, as
    /// in `data T a = MkT (P (a :: F k))`, where the rest of the declaration may settle `k`.
    pub(super) fn solve_locally(&mut self, start: usize) -> Checked<()> {
        self.solve(start);
        self.drop_excused(start);
        for index in start..self.pending.len() {
            let hopeless = match self.pending[index].goal.clone() {
                Goal::Equal(stuck, _) => stuck.is_insoluble() || self.mentions_inner_variable(&stuck),
                Goal::Telescope(variables, _) => self.is_out_of_order(&variables),
                Goal::Hint(..) | Goal::Wildcard(..) => false,
            };
            if hopeless {
                return self.report_unsolved(start);
            }
            self.pending[index].region = self.region;
        }
        self.promote_unsolved(start);
        Ok(())
    }

    /// Keeps the metavariables of the equalities from `start` on from being generalised at this level.
    pub(super) fn promote_unsolved(&mut self, start: usize) {
        for index in start..self.pending.len() {
            if let Goal::Equal(Stuck { left, right, .. }, _) = self.pending[index].goal {
                self.promote_all(left);
                self.promote_all(right);
            }
        }
    }

    fn mentions_inner_variable(&mut self, stuck: &Stuck) -> bool {
        let sides = [self.zonk(stuck.left), self.zonk(stuck.right)];
        self.store.free_variables(&sides).into_iter().any(|variable| self.store[variable].level > self.level)
    }

    /// Whether the kind of one of `variables` mentions that variable or a later one.
    pub(super) fn is_out_of_order(&mut self, variables: &[VariableId]) -> bool {
        (0..variables.len()).any(|index| {
            let kind = self.zonk_kind_of(variables[index]);
            !self.store.is_closed(kind) && variables[index..].iter().any(|&later| self.store.mentions(kind, later))
        })
    }

    /// Makes errors of the goals from `start` on that cannot be solved.
    pub(super) fn report_unsolved(&mut self, start: usize) -> Checked<()> {
        if self.pending.len() == start {
            return Ok(());
        }
        self.solve(start);
        self.drop_excused(start);
        self.default_unsolved(start);
        let (unsolved, earlier) = (self.pending.split_off(start), self.errors.len());
        let equalities: Vec<(&Pending, &Stuck)> = unsolved
            .iter()
            .filter_map(|pending| if let Goal::Equal(stuck, _) = &pending.goal { Some((pending, stuck)) } else { None })
            .collect();
        let mut reported: Vec<(&Pending, TypeId)> = Vec::new();
        for pending in &unsolved {
            let mut neighbours = equalities.iter().filter(|(other, _)| other.region == pending.region);
            let error = match &pending.goal {
                Goal::Equal(stuck, origin) => {
                    // One mistake causes several: show only the gravest sort, and one for each place and variable.
                    let gravity = self.gravity(stuck);
                    let repeats = |&(other, left): &(&Pending, TypeId)| {
                        other.region == pending.region
                            && (other.place.span.start == pending.place.span.start
                                || (gravity > 0 && left == stuck.left))
                    };
                    if neighbours.any(|(_, other)| self.gravity(other) < gravity) || reported.iter().any(repeats) {
                        continue;
                    }
                    reported.push((pending, stuck.left));
                    KindError::Mismatch(Box::new(self.describe(stuck, origin)))
                }
                Goal::Telescope(variables, binders)
                    if neighbours.next().is_none() && self.is_out_of_order(variables) =>
                {
                    KindError::BadTelescope { binders: binders.to_vec(), sorted: self.store.scoped_sort(variables) }
                }
                &Goal::Wildcard(name, ty)
                    if equalities.is_empty() && !self.language.has(Extension::PartialTypeSignatures) =>
                {
                    self.describe_wildcard(name, ty)
                }
                _ => continue,
            };
            let Place { span, contexts } = &*pending.place;
            self.errors.push(Diagnostic { span: *span, problem: Problem::Kind(error), contexts: contexts.clone() });
        }
        if self.errors.len() > earlier { Err(Failed) } else { Ok(()) }
    }

    /// As a last resort, every open representation in a stuck equality is taken to be the usual one. That lets
    /// `type instance F (a -> b) = Maybe (G a)` through, where `G a` has the kind `K Type` only for a lifted `a`.
    fn default_unsolved(&mut self, start: usize) {
        let solved = self.metas.solved;
        for index in start..self.pending.len() {
            if let Goal::Equal(Stuck { left, right, .. }, _) = self.pending[index].goal {
                let sides = [self.zonk(left), self.zonk(right)];
                for variable in self.store.free_variables(&sides) {
                    self.default(variable, false, Representations::Default);
                }
            }
        }
        if self.metas.solved > solved {
            self.solve(start);
        }
    }

    /// The order in which GHC looks for equalities to report, from 0.
    fn gravity(&self, stuck: &Stuck) -> u8 {
        let is_rigid = match self.store[stuck.left] {
            Type::Variable(_) => true,
            Type::Meta(_, variable) => !self.store[variable].generated,
            _ => false,
        };
        match &stuck.obstacle {
            Obstacle::Clash => 0,
            Obstacle::Kinds(kinds) => self.gravity(kinds),
            _ if is_rigid && !matches!(self.store[stuck.right], Type::Variable(_) | Type::Meta(..)) => 1,
            _ if is_rigid => 2,
            Obstacle::Family if self.store.is_family_application(stuck.left) => 3,
            _ => 4,
        }
    }

    /// Learns about the arguments of a stuck family from its result, where that determines them.
    pub(super) fn improve(&mut self, application: TypeId, result: TypeId) {
        let Type::Constructor(entity, arguments) = self.store[application] else { return };
        let Some(family) = self.store[entity].family().cloned() else { return };
        let arguments = self.store.list(arguments);
        let mut candidates: Vec<Vec<TypeId>> = Vec::new();
        match &family.sort {
            FamilySort::BuiltIn => return self.improve_sum(application, result),
            _ if !family.injective.contains(&true) || !self.store.has_meta(application) => return,
            _ if self.store.same_shape(application, result) => candidates.push(self.store.parts(result).to_vec()),
            _ if self.store.is_family_application(result) => return,
            sort => {
                let equations = match sort {
                    FamilySort::Closed(equations) => equations.clone(),
                    _ => self.store.family_instances(entity).to_vec(),
                };
                for equation in equations {
                    let Some(right) = equation.right_type() else { continue };
                    let bindable = |variable| equation.variables.contains(&variable);
                    if let Unification::Unifiable(found) | Unification::MaybeApart(found) =
                        self.store.unify_only(&bindable, &[right], &[result])
                    {
                        let found = self.complete(found, &equation.variables);
                        candidates.push(self.store.substitute_all(&found, &equation.patterns).to_vec());
                    }
                }
            }
        }
        // In a closed family a later equation may be one that an earlier one hides.
        for candidate in candidates.iter().take(1) {
            for ((&argument, &known), _) in
                arguments.iter().zip(candidate).zip(&family.injective).filter(|(_, is)| **is)
            {
                self.equate(Moment::Solving, known, argument, &mut Vec::new());
            }
        }
    }

    /// Gives each of `variables` that has no value a fresh metavariable.
    pub(super) fn complete(&mut self, mut values: Substitution, variables: &[VariableId]) -> Substitution {
        for &variable in variables {
            if values.get(variable).is_none() {
                let kind = self.store.substitute(&values, self.store[variable].kind);
                values.insert(variable, self.fresh(self.store[variable].name, kind));
            }
        }
        values
    }

    /// `n + 1 ~ 3` gives `n ~ 2`, and `n + a ~ m + a` gives `n ~ m`.
    fn improve_sum(&mut self, application: TypeId, result: TypeId) {
        let Type::Constructor(entity, _) = self.store[application] else { return };
        let (name, operands) = (self.store[entity].original.name, self.store.parts(application));
        let ("+", &[left, right]) = (&self.store.names[name], operands.as_slice()) else { return };
        let number =
            |ty| if let Some(Literal::Natural(n)) = self.store.as_literal(ty) { Some(n.clone()) } else { None };
        let (unknown, value) = match (number(left), number(right), number(result)) {
            (Some(known), None, Some(sum)) if known <= sum => (right, self.natural(sum - known)),
            (None, Some(known), Some(sum)) if known <= sum => (left, self.natural(sum - known)),
            _ if self.store.same_shape(application, result) => match *self.store.parts(result) {
                [first, second] if self.store.equal(left, first) => (right, second),
                [first, second] if self.store.equal(right, second) => (left, first),
                _ => return,
            },
            _ => return,
        };
        self.equate(Moment::Solving, unknown, value, &mut Vec::new());
    }

    fn natural(&mut self, value: BigUint) -> TypeId {
        self.store.literal(Literal::Natural(value))
    }
}
