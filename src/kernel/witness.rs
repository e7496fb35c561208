//! Witnesses: a point at which the hypotheses and the guards hold and an equation fails.
//!
//! A point modulo p also refutes a claim over Q if it lies on a chain, off the initials, and the equations among the
//! hypotheses and guards vanish on that chain. There the chain is flat over Z, so the point is a specialisation of
//! one in characteristic 0, at which whatever is nonzero modulo p is nonzero too.

use num_traits::Zero;

use super::poly::Poly;
use super::sample::Sample;
use super::syntax::{Claim, Fact, Id, Line, Node, Point, Program, Rule};
use super::values::{Value, Values};
use super::{Checked, Fault, require};

pub(super) fn check(program: &Program, claim: &Claim, evidence: &[Line]) -> Checked<()> {
    let [Line { rule: Rule::At(point), .. }, links @ .., Line { rule: Rule::Fails(goal), .. }] = evidence else {
        return Err(Fault::Misplaced);
    };
    let mut facts: Vec<Fact> = claim.hypotheses.iter().map(|hypothesis| hypothesis.fact).collect();
    facts.extend(super::counterexample(claim, *goal)?);
    // `!=` means "not identical", which no single point can refute.
    require(facts.last().is_some_and(|failure| !failure.equal), Fault::GoalNotReached)?;
    let mut place = Place::new(program, claim, point)?;
    for fact in &facts {
        let value = place.evaluate(program, fact.difference)?;
        require(if fact.equal { value.is_zero() } else { place.is_unit(&value)? }, Fault::NotAWitness)?;
    }
    if point.modulus == claim.characteristic {
        return require(links.is_empty(), Fault::Misplaced);
    }
    let sample = place.sample.as_ref().filter(|_| claim.characteristic.is_zero()).ok_or(Fault::BadPoint)?;
    let (mut values, mut chain) = (Values::new(&claim.characteristic), Vec::new());
    for line in links {
        let Rule::Chain { relation, main, initial } = line.rule else { return Err(Fault::Misplaced) };
        let (relation, initial) = (values.evaluate(program, relation)?.0, values.evaluate(program, initial)?.0);
        values.extend(&mut chain, &relation, main, &initial)?;
        let poly = &chain[chain.len() - 1].poly;
        require(sample.image(poly)?.is_zero() && sample.has_no_zero(&poly.initial(main))?, Fault::NotAWitness)?;
    }
    facts.iter().filter(|fact| fact.equal).try_for_each(|fact| {
        let value = values.evaluate(program, fact.difference)?.0;
        require(values.vanishes(&value, &chain)?, Fault::ChainTooShort)
    })
}

/// The values at a point: constants, or with a root, quotients of two polynomials in it.
struct Place {
    values: Values,
    /// `None` over Q.
    sample: Option<Sample>,
    coordinates: Vec<Value>,
}

impl Place {
    fn new(program: &Program, claim: &Claim, point: &Point) -> Checked<Place> {
        let variables = 0..claim.variables.len();
        require(point.values.iter().map(|value| value.0).eq(variables.clone()), Fault::BadPoint)?;
        let sample = if point.modulus.is_zero() { None } else { Some(Sample::new(program, point, variables)?) };
        let mut place = Place { values: Values::new(&point.modulus), sample, coordinates: Vec::new() };
        for (variable, id) in &point.values {
            let value = match &place.sample {
                Some(sample) => place.values.polynomial(sample.values[*variable].1.clone())?,
                None => place.evaluate(program, *id)?,
            };
            place.coordinates.push(value);
        }
        Ok(place)
    }

    fn is_unit(&self, value: &Value) -> Checked<bool> {
        let numerator = self.values.numerator(value)?;
        self.sample.as_ref().map_or(Ok(!value.is_zero()), |sample| sample.has_no_zero(&numerator))
    }

    fn evaluate(&mut self, program: &Program, root: Id) -> Checked<Value> {
        for id in program.needed(root, |id| self.values.known.contains_key(&id)) {
            for divisor in program.0[id].divisors() {
                require(self.is_unit(&self.values.known[&divisor])?, Fault::ZeroDivisor)?;
            }
            let value = match &program.0[id] {
                Node::Variable(variable) => self.coordinates.get(*variable).ok_or(Fault::BadPoint)?.clone(),
                node => self.values.compute(node)?,
            };
            let value = self.reduced(value)?;
            self.values.known.insert(id, value);
        }
        Ok(self.values.known[&root].clone())
    }

    /// Numerator and denominator modulo the root's polynomial, which is monic.
    fn reduced(&mut self, value: Value) -> Checked<Value> {
        let Some(sample) = self.sample.as_ref().filter(|_| !value.powers.is_empty()) else { return Ok(value) };
        let part = |sign| -> Checked<Poly> {
            let powers = Value { powers: value.powers.clone(), ..self.values.integer(1) };
            self.values.ring.reduce(self.values.numerator(&self.values.product(&[(&powers, sign)])?)?, &sample.chain)
        };
        let (top, bottom) = (part(1)?, part(-1)?);
        let (top, bottom) = (self.values.polynomial(top)?, self.values.polynomial(bottom)?);
        self.values.product(&[(&Value { constant: value.constant, ..Value::default() }, 1), (&top, 1), (&bottom, -1)])
    }
}
