//! Chooses how an instance is derived, or finds why it cannot be.

use super::goal::Goal;
use super::stock::Stock;
use super::subject::Subject;
use super::{Head, Strategy, coercion};
use crate::diagnostic::{DerivingError, Obstacle};
use crate::flags::Extension;
use crate::syntax::ast::Minimal;
use crate::types::{Class, EntityId, Store, TypeId};

pub enum Mechanism {
    Stock(Stock, Subject),
    AnyClass,
    /// From the instance for this type: a newtype's representation, or the type after `via`.
    Coercion(TypeId),
}

/// GHC: `mkEqnHelp`.
pub fn choose(
    store: &mut Store,
    goal: &Goal<'_>,
    in_scope: &dyn Fn(EntityId) -> bool,
) -> Result<Mechanism, DerivingError> {
    let mut chooser = Chooser { store, goal, even_by_coercion: false };
    let chosen = chooser.mechanism().and_then(|mechanism| chooser.confirm(mechanism, in_scope));
    let even_by_coercion = chooser.even_by_coercion;
    chosen.map_err(|reason| {
        let (head, class, strategy) = (goal.head(store), goal.class, goal.strategy);
        DerivingError::Underivable { head, class, strategy, even_by_coercion, reason }
    })
}

struct Chooser<'a> {
    store: &'a mut Store,
    goal: &'a Goal<'a>,
    even_by_coercion: bool,
}

impl Chooser<'_> {
    fn has(&self, extension: Extension) -> bool {
        self.goal.request.language.has(extension)
    }

    fn last_argument(&self) -> Result<TypeId, Obstacle> {
        self.goal.arguments.last().copied().ok_or(Obstacle::NullaryClass)
    }

    fn mechanism(&mut self) -> Result<Mechanism, Obstacle> {
        match self.goal.strategy {
            None => self.without_strategy(),
            Some(Strategy::Anyclass) => self.any_class(Obstacle::AnyClassIsOff),
            Some(Strategy::Via(via)) => self.last_argument().map(|_| Mechanism::Coercion(via)),
            Some(Strategy::Stock) => {
                let subject = self.subject()?;
                let stock = Stock::of(self.store, self.goal.class);
                self.stock(stock.ok_or(Obstacle::NotStock { any_class_would_do: false })?, subject)
            }
            Some(Strategy::Newtype) => {
                let subject = Some(self.subject()?).filter(|subject| subject.is_newtype).ok_or(Obstacle::NotNewtype)?;
                match coercion::representation(self.store, &subject) {
                    Some(source) if self.has(Extension::GeneralizedNewtypeDeriving) => Ok(Mechanism::Coercion(source)),
                    source => Err(Obstacle::CannotCoerce { reduces: source.is_some() }),
                }
            }
        }
    }

    fn subject(&mut self) -> Result<Subject, Obstacle> {
        let last = self.last_argument()?;
        Subject::of(self.store, last)
    }

    fn any_class(&self, otherwise: Obstacle) -> Result<Mechanism, Obstacle> {
        if self.has(Extension::DeriveAnyClass) { Ok(Mechanism::AnyClass) } else { Err(otherwise) }
    }

    fn stock(&mut self, stock: Stock, subject: Subject) -> Result<Mechanism, Obstacle> {
        stock.check(self.store, self.goal, &subject).map(|()| Mechanism::Stock(stock, subject))
    }

    fn without_strategy(&mut self) -> Result<Mechanism, Obstacle> {
        let Some((entity, _)) = self.last_argument().ok().and_then(|last| self.store.split_constructor(last)) else {
            return self.any_class(Obstacle::AnyClassIsOff);
        };
        match (self.subject(), Stock::of(self.store, self.goal.class)) {
            (Ok(subject), stock) if subject.is_newtype => self.for_newtype(stock, subject),
            (subject, Some(stock)) => self.stock(stock, subject?),
            (_, None) => {
                let any_class_would_do =
                    self.store[self.goal.class].class().is_some_and(|class| needs_no_method(class));
                self.any_class(match self.store[entity].class() {
                    Some(_) => Obstacle::SubjectIsClass { subject: entity, any_class_would_do },
                    None => Obstacle::NotStock { any_class_would_do },
                })
            }
        }
    }

    /// A newtype borrows its representation's instance where it can, unless DeriveAnyClass is on too.
    fn for_newtype(&mut self, stock: Option<Stock>, subject: Subject) -> Result<Mechanism, Obstacle> {
        let allowed = self.has(Extension::GeneralizedNewtypeDeriving);
        let representation = coercion::representation(self.store, &subject);
        let coerced = representation.filter(|_| stock.is_none_or(Stock::can_be_coerced)).map(Mechanism::Coercion);
        let preferred = (allowed && !self.has(Extension::DeriveAnyClass)) || stock.is_some_and(Stock::is_as_if_coerced);
        let chosen = match (coerced, stock) {
            (Some(coerced), _) if preferred => Ok(coerced),
            (coerced, Some(stock)) => self.stock(stock, subject).or_else(|why| coerced.filter(|_| allowed).ok_or(why)),
            (_, None) if allowed => self.any_class(Obstacle::CannotCoerce { reduces: representation.is_some() }),
            (_, None) => self.any_class(Obstacle::NotStockForNewtype),
        };
        self.even_by_coercion = if chosen.is_ok() { matches!(chosen, Ok(Mechanism::Coercion(_))) } else { allowed };
        chosen
    }

    /// The conditions that hold however the mechanism came to be chosen.
    fn confirm(&mut self, mechanism: Mechanism, in_scope: &dyn Fn(EntityId) -> bool) -> Result<Mechanism, Obstacle> {
        match &mechanism {
            Mechanism::Stock(_, subject)
                if matches!(self.goal.request.head, Head::Standalone { .. })
                    && !subject.cases.iter().all(|case| in_scope(case.entity)) =>
            {
                Err(Obstacle::HiddenConstructors(subject.entity))
            }
            Mechanism::Coercion(_) => coercion::check_families(self.store, self.goal.class).map(|()| mechanism),
            _ => Ok(mechanism),
        }
    }
}

/// Whether an instance with no method at all is complete.
fn needs_no_method(class: &Class) -> bool {
    fn holds(formula: &Minimal<EntityId>) -> bool {
        match formula {
            Minimal::Method(_) => false,
            Minimal::All(parts) => parts.iter().all(holds),
            Minimal::Any(parts) => parts.iter().any(holds),
            Minimal::Parenthesised(inner) => holds(inner),
        }
    }
    class.minimal.as_ref().map_or_else(|| class.methods.iter().all(|method| method.has_default), holds)
}
