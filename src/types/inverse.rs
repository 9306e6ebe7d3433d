//! What the result of a built-in family tells about its arguments.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::{Literal, Store, Type, TypeId};
use crate::syntax::ast::Namespace;

impl Store {
    /// Equalities that hold if `application` is `result`: `n + 1 ~ 3` gives `n ~ 2`.
    pub fn implied_equalities(&mut self, application: TypeId, result: TypeId) -> Vec<(TypeId, TypeId)> {
        let Type::Constructor(family, arguments) = self[application] else { return Vec::new() };
        let (name, result) = (self.names[self[family].original.name].to_owned(), self.expand(result));
        let arguments: Vec<TypeId> = self.list(arguments).into_iter().map(|each| self.expand(each)).collect();
        if self.same_shape(application, result) {
            return self.cancel(&name, &arguments, &self.parts(result));
        }
        let parts = self.parts(result);
        match (name.as_str(), arguments.as_slice(), self[result]) {
            ("CmpNat" | "CmpSymbol" | "CmpChar", &[left, right], Type::Constructor(ordering, _))
                if self.is_named(ordering, "GHC.Types", "EQ") =>
            {
                vec![(left, right)]
            }
            ("UnconsSymbol", &[text], Type::Constructor(..)) => {
                Vec::from_iter(self.unconsed(&parts).map(|whole| (text, self.literal(Literal::Symbol(whole.into())))))
            }
            ("-", &[left, right], Type::Literal(_)) => {
                let plus = self.library_entity("GHC.Internal.TypeNats", Namespace::Type, "+");
                Vec::from_iter(plus.map(|plus| (left, self.constructor(plus, &[right, result]))))
            }
            (_, _, Type::Literal(result)) => {
                let value = |position: usize| {
                    let other = arguments.get(1 - position).and_then(|&other| self.as_literal(other));
                    Some((*arguments.get(position)?, operand(&name, position, other, &self[result])?))
                };
                let values: Vec<_> = (0..2).filter_map(value).collect();
                values.into_iter().map(|(argument, value)| (argument, self.literal(value))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Between two applications of one family: `n + a ~ m + a` gives `n ~ m`, but `n * 0 ~ m * 0` gives nothing.
    fn cancel(&mut self, name: &str, these: &[TypeId], those: &[TypeId]) -> Vec<(TypeId, TypeId)> {
        let pairs: Vec<_> = these.iter().copied().zip(those.iter().copied()).collect();
        let exceeds = |ty, bound: u8| matches!(self.as_literal(ty), Some(Literal::Natural(n)) if *n > bound.into());
        let cancels = match (name, these) {
            ("ConsSymbol" | "UnconsSymbol" | "CharToNat" | "NatToChar", _) => return pairs,
            ("+" | "-" | "AppendSymbol", [_, _]) => [true, true],
            ("*", &[left, right]) => [exceeds(left, 0), exceeds(right, 0)],
            ("^", &[base, exponent]) => [exceeds(base, 1), exceeds(exponent, 0)],
            _ => return Vec::new(),
        };
        let shared = (0..2).find(|&side| cancels[side] && self.equal(pairs[side].0, pairs[side].1));
        Vec::from_iter(shared.map(|side| pairs[1 - side]))
    }

    /// The symbol that `UnconsSymbol` takes to `Nothing` or `Just '(c, s)`, given the arguments of that.
    fn unconsed(&self, arguments: &[TypeId]) -> Option<String> {
        let &[_, pair] = arguments else { return Some(String::new()) };
        let [_, _, first, rest] = self.parts(pair)[..] else { return None };
        match (self.as_literal(first)?, self.as_literal(rest)?) {
            (Literal::Character(first), Literal::Symbol(rest)) => Some(format!("{first}{rest}")),
            _ => None,
        }
    }
}

/// The argument at `position` that gives `result`, where the `other` argument may be known.
fn operand(family: &str, position: usize, other: Option<&Literal>, result: &Literal) -> Option<Literal> {
    use Literal::{Character, Natural, Symbol};
    Some(match (family, position, other, result) {
        ("+", _, _, Natural(sum)) if sum.is_zero() => result.clone(),
        ("+", _, Some(Natural(other)), Natural(sum)) if other <= sum => Natural(sum - other),
        ("*", _, _, Natural(product)) if product.bits() == 1 => result.clone(),
        ("*", _, Some(Natural(other)), Natural(product)) if !other.is_zero() && (product % other).is_zero() => {
            Natural(product / other)
        }
        ("^", 0, _, Natural(power)) if power.is_zero() => result.clone(),
        ("^", 0, Some(Natural(exponent)), Natural(power)) => Natural(exact_root(power, exponent.to_u32()?)?),
        ("^", 1, Some(Natural(base)), Natural(power)) => Natural(exact_logarithm(power, base)?.into()),
        ("AppendSymbol", _, _, Symbol(whole)) if whole.is_empty() => result.clone(),
        ("AppendSymbol", 0, Some(Symbol(end)), Symbol(whole)) => Symbol(whole.strip_suffix(&**end)?.into()),
        ("AppendSymbol", 1, Some(Symbol(start)), Symbol(whole)) => Symbol(whole.strip_prefix(&**start)?.into()),
        ("ConsSymbol", 0, _, Symbol(whole)) => Character(whole.chars().next()?),
        ("ConsSymbol", 1, _, Symbol(whole)) => Symbol(whole.strip_prefix(|_: char| true)?.into()),
        ("CharToNat", 0, _, Natural(code)) => Character(char::from_u32(code.to_u32()?)?),
        ("NatToChar", 0, _, &Character(character)) => Natural(u32::from(character).into()),
        _ => return None,
    })
}

fn exact_root(power: &BigUint, exponent: u32) -> Option<BigUint> {
    (exponent > 0).then(|| power.nth_root(exponent)).filter(|root| root.pow(exponent) == *power)
}

/// By bisection between the bounds that the lengths of the two numbers give.
fn exact_logarithm(power: &BigUint, base: &BigUint) -> Option<u32> {
    let most = power.bits().checked_div(base.bits().checked_sub(1)?)?;
    let exponents: Vec<u32> = (u32::try_from(power.bits() / base.bits()).ok()?..=u32::try_from(most).ok()?).collect();
    exponents.binary_search_by(|&exponent| base.pow(exponent).cmp(power)).ok().map(|index| exponents[index])
}
