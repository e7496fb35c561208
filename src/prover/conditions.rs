//! The conditions of a proof: what it needs to be nonzero, and the characteristics that it leaves out.
//!
//! An identity in a function field holds at every point where its divisors are nonzero, and the numerators of the
//! divisors decide that. The same goes for the pivots that solving the equations divided by. Modulo a prime that divides
//! none of their contents they stay nonzero, so the proof carries over to that characteristic.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::Proof;
use crate::algebra::function_field::{Element, Tower};
use crate::algebra::{Integer, Names, Poly, Ring};
use crate::eval::{Case, Operation, Purpose, Role, Scalar};
use crate::syntax::{Sources, Span};

/// A longer factor is described by where it comes from.
const MAX_PRINTED_TERMS: usize = 16;
const MAX_PRINTED_CHARS: usize = 240;
/// A scalar that the proof never had to expand is expanded for its condition only up to this degree.
const MAX_EXPANDED_DEGREE: f64 = 100.0;
/// Up to this degree a divisor is also factored as it was written.
const MAX_UNREDUCED_DEGREE: f64 = 8.0;
/// Trial factoring of contents looks for primes up to this many bits.
const PRIME_SEARCH_BITS: u32 = 16;
const MAX_FACTORED_BITS: u64 = 1 << 14;
const MAX_LISTED: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Condition {
    Polynomial(String),
    /// The value of this text.
    Divisor(Span),
    /// A long polynomial that a built-in tested.
    Unprinted,
}

#[derive(Default)]
pub(super) struct Conditions {
    listed: Vec<Condition>,
    seen: HashSet<Condition>,
    contents: BTreeSet<Integer>,
    /// Whether some content was not computed.
    more_contents: bool,
}

impl Conditions {
    /// Adds what the facts from `first_fact` on need.
    pub fn add(&mut self, case: &Case, first_fact: usize) {
        if case.unknowns.iter().all(|unknown| unknown.role == Role::Scale) {
            return;
        }
        let (names, facts) = (case.names(), &case.facts[first_fact..]);
        for fact in facts.iter().filter(|fact| !fact.vanishes) {
            self.add_scalar(&fact.scalar, fact.purpose, case, &names);
        }
        if !case.tower.ground().is_integers() {
            return self.add_pivots(case, &names);
        }
        // Fractions among the constants, which log no fact.
        for node in Scalar::program(facts.iter().map(|fact| &fact.scalar), |_| false) {
            match (node.operation(), node.operands()) {
                (Operation::Divide, [_, divisor]) if divisor.is_numeric() => {
                    self.contents.insert(divisor.exact().unit().numerator().abs());
                }
                (Operation::Known, _) => {
                    self.contents.insert(node.exact().unit().denominator().clone());
                }
                _ => {}
            }
        }
        self.add_pivots(case, &names);
    }

    fn add_pivots(&mut self, case: &Case, names: &Names) {
        for pivot in &case.pivots {
            let value = case.tower.element(pivot);
            self.add_factors(value.unit().numerator(), value.factors(), Condition::Unprinted, case, names);
        }
    }

    fn add_scalar(&mut self, scalar: &Scalar, purpose: Purpose, case: &Case, names: &Names) {
        let fallback = match purpose {
            Purpose::Hypothesis => return,
            Purpose::Divisor(span) => Some(Condition::Divisor(span)),
            Purpose::Branch => Some(Condition::Unprinted),
            // "Not identical" is no statement about single points.
            Purpose::Goal => None,
        };
        if !scalar.is_expanded() && scalar.size().degree() > MAX_EXPANDED_DEGREE {
            self.more_contents |= case.tower.ground().is_integers();
            return fallback.into_iter().for_each(|condition| self.list(condition));
        }
        let value = scalar.exact();
        let mut factors = if fallback.is_some() { value.factors() } else { Vec::new() };
        // Reducing by the equations turns y^2 - c into something that its author would not recognise.
        let length = |factors: &[(Poly, i64)]| {
            factors.iter().filter(|(_, exponent)| *exponent > 0).map(|(factor, _)| factor.term_count()).sum::<usize>()
        };
        if let Some(written) = (!factors.is_empty()).then(|| unreduced(scalar, case)).flatten()
            && length(&written.factors()) <= length(&factors)
        {
            factors = written.factors();
            self.contents.extend(case.tower.ground().is_integers().then(|| written.unit().numerator().abs()));
        }
        self.add_factors(value.unit().numerator(), factors, fallback.unwrap_or(Condition::Unprinted), case, names);
    }

    fn add_factors(
        &mut self,
        content: &Integer,
        factors: Vec<(Poly, i64)>,
        fallback: Condition,
        case: &Case,
        names: &Names,
    ) {
        if case.tower.ground().is_integers() {
            self.contents.insert(content.abs());
        }
        for (factor, _) in factors.iter().filter(|(_, exponent)| *exponent > 0) {
            let variables = factor.variables();
            if matches!(variables[..], [only] if case.unknowns[only.0].role == Role::Scale && factor.term_count() == 1)
            {
                continue;
            }
            let text = (factor.term_count() <= MAX_PRINTED_TERMS).then(|| {
                if names.leads_with_minus(factor) { names.poly(&factor.negated()) } else { names.poly(factor) }
            });
            self.list(
                text.filter(|text| text.len() <= MAX_PRINTED_CHARS).map_or(fallback.clone(), Condition::Polynomial),
            );
        }
    }

    fn list(&mut self, condition: Condition) {
        if self.seen.insert(condition.clone()) {
            self.listed.push(condition);
        }
    }

    pub fn proof(&self, sources: &Sources) -> Proof {
        let describe = |condition: &Condition| match condition {
            Condition::Polynomial(text) => text.clone(),
            Condition::Divisor(span) => {
                format!("each value of `{}` (line {})", sources.excerpt(*span), sources.line(*span))
            }
            Condition::Unprinted => "the longer denominators and leading coefficients that arise".into(),
        };
        let mut listed: Vec<&Condition> = self.listed.iter().collect();
        listed.sort_by_key(|condition| !matches!(condition, Condition::Polynomial(_)));
        let nonzero = listed.into_iter().map(describe).collect();

        let mut primes = BTreeSet::new();
        let mut cofactors = BTreeSet::new();
        let mut more = self.more_contents;
        for content in self.contents.iter().filter(|content| **content > 1) {
            if content.bits() > MAX_FACTORED_BITS {
                more = true;
                continue;
            }
            let factorization = content.factor_partly(PRIME_SEARCH_BITS);
            primes.extend(factorization.primes.into_iter().map(|factor| factor.prime));
            cofactors.extend((!factorization.cofactor.is_one()).then_some(factorization.cofactor));
        }
        more |= cofactors.iter().any(|cofactor| cofactor.bits() > MAX_PRINTED_CHARS as u64);
        let cofactors = cofactors
            .iter()
            .filter(|cofactor| cofactor.bits() <= MAX_PRINTED_CHARS as u64)
            .map(|cofactor| format!("the divisors of {cofactor}"));
        let mut excluded = shortened(primes.iter().map(Integer::to_string).chain(cofactors).collect());
        if more {
            excluded.push("possibly finitely many others".into());
        }
        Proof { nonzero: shortened(nonzero), excluded_characteristics: excluded }
    }
}

/// A short formula as a rational function of independent variables, when the case has relations.
fn unreduced(scalar: &Scalar, case: &Case) -> Option<Element> {
    if case.tower.chain().is_empty() || scalar.size().degree() > MAX_UNREDUCED_DEGREE {
        return None;
    }
    let free = Tower::free(case.tower.ground());
    let (zero, variable) = (free.integer(&Integer::zero()), |variable| Some(free.variable(variable)));
    let mut values: HashMap<usize, Element> = HashMap::new();
    for node in Scalar::program([scalar], Scalar::is_numeric) {
        let value_of =
            |operand: &Scalar| values.get(&operand.id()).cloned().or_else(|| operand.exact().evaluate(&zero, variable));
        let value = match node.operation() {
            Operation::Variable(v) => free.variable(*v),
            Operation::Known => value_of(node)?,
            operation => operation
                .apply(&node.operands().iter().map(value_of).collect::<Option<Vec<_>>>()?.iter().collect::<Vec<_>>())?,
        };
        values.insert(node.id(), value);
    }
    values.remove(&scalar.id())
}

fn shortened(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MAX_LISTED {
        let hidden = items.split_off(MAX_LISTED - 1).len();
        items.push(format!("{hidden} more"));
    }
    items
}
