//! The tree of cases, taken breadth first so that a general failure is met before a special one.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use super::trail::{Event, Plan, Step};
use super::{Carrier, CaseRun, Extent, Reach, Trail, Transcript};
use crate::algebra::function_field::{Element, Locus, Omissions, Tower, Unsolved};
use crate::algebra::{Poly, Rational, Ring, Variable};
use crate::eval::assumptions::GENERIC_ASSUMPTION;
use crate::eval::session::{Choice, Squareness};
use crate::eval::{Case, Eval, Fact, Operation, Purpose, Role, Scalar, Session, Stop, Truth, Unknown};

const MAX_CASES: usize = 5000;
/// A test is expanded without the relations, and so only up to this degree.
const MAX_TEST_DEGREE: f64 = 1e6;

pub(super) type Body<'a> = dyn Fn(&Carrier) -> Eval<Truth> + 'a;

/// A case that has not run yet: the part of a locus where some more polynomials vanish.
#[derive(Clone)]
pub(super) struct Pending {
    pub locus: Locus,
    cuts: VecDeque<Poly>,
    unknowns: Vec<Unknown>,
    pub plan: Plan,
    /// The polynomials that were cut with: the equations that runs asked for, and the others.
    pub given: Vec<Poly>,
    pub tested: Vec<Poly>,
    /// Whether it is one point of a case that has run.
    pub is_sample: bool,
}

/// A case that has run. Its result holds at every point of its locus.
pub(super) struct Leaf {
    pub place: Pending,
    pub carrier: Carrier,
    pub result: Eval<Truth>,
}

pub(super) struct Explorer<'a> {
    outer: &'a Rc<Session>,
    reach: Reach,
    body: &'a Body<'a>,
    /// Whether only the points over the prime field count.
    pub prime_field: bool,
    /// What the statement assumes, as polynomials.
    hypotheses: Vec<(Poly, bool)>,
    pub squares: Vec<(Poly, bool)>,
    not_all_zero: Vec<Vec<Poly>>,
    /// What the values from outside took to be nonzero of the parameters.
    unassumed: Vec<Poly>,
    queue: VecDeque<Pending>,
    omissions: Omissions,
    runs: usize,
    transcribed: Vec<CaseRun>,
    /// How many runs were not vacuous.
    pub leaves: usize,
    /// Whether a case was left out for having no point over the base field.
    pub dismissed: bool,
}

impl From<Unsolved> for Stop {
    fn from(unsolved: Unsolved) -> Stop {
        Stop::Undecided(unsolved.to_string())
    }
}

/// Scalars as rational functions of free variables. Where its program is defined, a scalar vanishes with the numerator.
#[derive(Default)]
pub(super) struct Expander(HashMap<usize, Element>);

impl Expander {
    pub fn expand(&mut self, scalar: &Scalar) -> Eval<Element> {
        if scalar.size().degree() > MAX_TEST_DEGREE {
            return Err(Stop::Undecided(format!(
                "a zero test of degree above {MAX_TEST_DEGREE} is not split into cases"
            )));
        }
        let free = Tower::free(scalar.session().ground());
        for node in Scalar::program([scalar], |node| self.0.contains_key(&node.id())) {
            let value = match node.operation() {
                Operation::Constant(value) => Some(free.integer(value)),
                Operation::Variable(variable) => Some(free.variable(*variable)),
                Operation::Known => node.exact().evaluate(&free.integer(&0.into()), |v| Some(free.variable(v))),
                operation => operation.apply(&node.operands().iter().map(|o| &self.0[&o.id()]).collect::<Vec<_>>()),
            };
            self.0.insert(node.id(), value.expect("a divisor that is nonzero on a variety is a nonzero polynomial"));
        }
        Ok(self.0[&scalar.id()].clone())
    }

    /// The factors of the numerator, simplest first. Its content is the first.
    fn zeros(&mut self, scalar: &Scalar) -> Eval<Vec<Poly>> {
        let value = self.expand(scalar)?;
        let content = Poly::constant(scalar.session().ground(), value.unit().numerator());
        let factors = value.factors().into_iter().filter(|(_, exponent)| *exponent > 0);
        let mut zeros: Vec<Poly> = std::iter::once(content).chain(factors.map(|(factor, _)| factor)).collect();
        zeros.sort_by_key(|factor| (factor.total_degree(), factor.term_count()));
        Ok(zeros)
    }
}

impl Pending {
    pub fn cut_by(&self, polys: impl IntoIterator<Item = Poly>) -> Pending {
        let cuts: VecDeque<Poly> = polys.into_iter().collect();
        let tested = self.tested.iter().chain(&cuts).filter(|poly| !poly.is_zero()).cloned().collect();
        Pending { cuts, tested, is_sample: false, ..self.clone() }
    }

    fn obeying(&self, equation: &Poly) -> Pending {
        let given = self.given.iter().chain([equation]).cloned().collect();
        Pending { cuts: [equation.clone()].into(), given, is_sample: false, ..self.clone() }
    }

    /// The case of one point of the locus.
    pub fn at(&self, point: &BTreeMap<Variable, Rational>) -> Pending {
        let ground = self.locus.tower.ground();
        let mut locus = Locus::over(Tower::free(ground));
        (locus.unknowns, locus.nonzero) = (self.locus.unknowns.clone(), self.locus.nonzero.clone());
        let equation = |(&variable, value): (&Variable, &Rational)| {
            Poly::variable(ground, variable).scaled(value.denominator()) - Poly::constant(ground, value.numerator())
        };
        Pending { locus, is_sample: true, ..self.cut_by(point.iter().map(equation)) }
    }

    /// A variable that the case does not use.
    pub fn spare(&self) -> Variable {
        Variable(self.unknowns.len())
    }
}

impl<'a> Explorer<'a> {
    /// The cases of `body` within the present case of `outer`, of whose facts the first `inherited` lead up to it.
    pub fn new(outer: &'a Rc<Session>, reach: Reach, inherited: usize, body: &'a Body<'a>) -> Eval<Explorer<'a>> {
        let prime_field = outer.is_over_prime_field(reach);
        if outer.trail.borrow().assumed_generically && !prime_field && reach != Reach::Inputs {
            return Err(Stop::Undecided(GENERIC_ASSUMPTION.into()));
        }
        let mut explorer = Explorer {
            outer,
            reach,
            body,
            prime_field,
            hypotheses: Vec::new(),
            squares: Vec::new(),
            not_all_zero: Vec::new(),
            unassumed: Vec::new(),
            queue: VecDeque::new(),
            omissions: Omissions { prime_field, ..Omissions::default() },
            runs: 0,
            transcribed: Vec::new(),
            leaves: 0,
            dismissed: false,
        };
        let case = outer.case().clone();
        explorer.start(&case, inherited)?;
        Ok(explorer)
    }

    /// Queues the root, which obeys what the outer case does.
    fn start(&mut self, case: &Case, inherited: usize) -> Eval<()> {
        let is_parameter = |variable: &Variable| case.unknowns[variable.0].role == Role::Parameter;
        // Parameters that the statement does not mention play no part.
        let prime_field = self.prime_field;
        let relevant = |poly: &Poly| !prime_field || !poly.variables().iter().any(is_parameter);
        let mut expander = Expander::default();
        let (mut equations, mut nonzero) = (BTreeSet::new(), BTreeSet::new());
        for (position, fact) in case.facts.iter().enumerate().filter(|(_, fact)| !fact.scalar.is_numeric()) {
            let given = fact.purpose == Purpose::Hypothesis;
            if given && fact.vanishes {
                let equation = expander.expand(&fact.scalar)?.fraction().numerator;
                equations.extend((relevant(&equation) && !equation.is_zero()).then_some(equation));
            } else if given || (!fact.vanishes && position < inherited && self.reach != Reach::Inputs) {
                let trail = self.outer.trail.borrow();
                let decided = trail.guards.iter().any(|guard| guard.scalar.id() == fact.scalar.id());
                let assumed = position < trail.assumed && matches!(fact.purpose, Purpose::Divisor(_));
                // Where it vanishes, an earlier alternative may hold. It need not, so this is a condition of the proof.
                let excused =
                    fact.purpose == Purpose::Goal && trail.alternatives.iter().any(|range| range.contains(&position));
                let settled = given || decided || assumed || excused;
                if !settled && fact.purpose == Purpose::Goal {
                    continue;
                }
                for factor in expander.zeros(&fact.scalar)?.into_iter().filter(|f| !f.is_constant() && relevant(f)) {
                    if excused {
                        self.omissions.units.insert(factor.clone());
                    }
                    if settled || self.reach == Reach::Guards || !factor.variables().iter().all(is_parameter) {
                        nonzero.insert(factor);
                    } else {
                        self.unassumed.push(factor);
                    }
                }
            }
        }
        for given in case.squares.iter().filter(|_| !self.prime_field) {
            let value = expander.expand(&given.scalar)?.fraction();
            self.squares.push((value.numerator * value.denominator, given.is_square));
        }
        for scalars in case.not_all_zero.iter().filter(|_| !self.prime_field) {
            let numerators = scalars.iter().map(|scalar| Ok(expander.expand(scalar)?.fraction().numerator));
            self.not_all_zero.push(numerators.collect::<Eval<_>>()?);
        }
        self.hypotheses = equations.iter().map(|poly| (poly.clone(), true)).collect();
        self.hypotheses.extend(nonzero.iter().map(|poly| (poly.clone(), false)));

        let mut unknowns = case.unknowns.clone();
        let variables = (0..unknowns.len()).map(Variable);
        let (mut locus, mut cuts) = (Locus::over(case.tower.clone()), VecDeque::new());
        if self.prime_field {
            locus = Locus::over(Tower::free(case.tower.ground()));
            locus.unknowns = variables.filter(|variable| !is_parameter(variable)).collect();
            cuts = equations.into_iter().collect();
            unknowns.iter_mut().filter(|u| u.role == Role::Parameter).for_each(|u| u.role = Role::Coordinate);
        } else if self.reach != Reach::Inputs {
            locus = Locus::component(case.tower.clone(), variables.collect(), equations);
        }
        locus.nonzero = nonzero;
        let (plan, given, tested) = Default::default();
        self.queue.push_back(Pending { locus, cuts, unknowns, plan, given, tested, is_sample: false });
        Ok(())
    }

    pub fn add(&mut self, pending: Pending) {
        self.queue.push_back(pending);
    }

    pub fn add_next(&mut self, pending: Pending) {
        self.queue.push_front(pending);
    }

    /// Runs the next case that is not vacuous, and queues its children.
    pub fn next_leaf(&mut self) -> Eval<Option<Leaf>> {
        while let Some(mut pending) = self.queue.pop_front() {
            if let Some(poly) = pending.cuts.pop_front() {
                for locus in pending.locus.cut(&poly, &mut self.omissions)?.into_iter().rev() {
                    self.queue.push_front(Pending { locus, ..pending.clone() });
                }
                self.dismissed |= self.omissions.any_irrational;
            } else if self.not_all_zero.iter().any(|polys| polys.iter().all(|p| pending.locus.tower.vanishes(p))) {
                self.outer.record().untraced.insert("an assumption that two tuples differ".into());
            } else if let Some(leaf) = self.run(pending)? {
                self.leaves += 1;
                return Ok(Some(leaf));
            }
        }
        Ok(None)
    }

    fn run(&mut self, pending: Pending) -> Eval<Option<Leaf>> {
        self.runs += 1;
        if self.runs > MAX_CASES {
            return Err(Stop::Undecided(format!("the statement splits into more than {MAX_CASES} cases")));
        }
        let has_parameters = self.outer.trail.borrow().has_parameters;
        let trail = Trail::of_case(self.reach, pending.plan.clone(), pending.unknowns.len(), has_parameters);
        let carrier =
            Carrier::new(self.outer, self.outer.for_case(pending.unknowns.clone(), pending.locus.tower.clone(), trail));
        let session = &carrier.session;
        let result = self.inherit(&carrier).and_then(|()| (self.body)(&carrier));
        let result = session.check_limits().and(result);
        if let Err(stop @ Stop::Input(_)) = result {
            return Err(stop);
        }
        let steps = std::mem::take(&mut session.trail.borrow_mut().steps);
        let holds = matches!(result, Ok(Truth::Holds));
        self.transcribed.extend(self.outer.transcribe(session, &steps, self.hypotheses.len(), holds));
        let Some(place) = self.branch(pending, session, &steps)? else {
            session.release();
            return Ok(None);
        };
        self.outer.absorb(session, self.reach == Reach::Guards, holds);
        Ok(Some(Leaf { place, carrier, result }))
    }

    /// Gives a case the assumptions and choices from outside, so that its witnesses obey and show them.
    fn inherit(&self, carrier: &Carrier) -> Eval<()> {
        let (session, outer) = (&carrier.session, self.outer.case());
        for (poly, vanishes) in &self.hypotheses {
            let fact = Fact { scalar: session.polynomial(poly), vanishes: *vanishes, purpose: Purpose::Hypothesis };
            session.case_mut().facts.push(fact);
        }
        for (poly, is_square) in &self.squares {
            let given = Squareness { scalar: session.polynomial(poly), is_square: *is_square };
            session.case_mut().squares.push(given);
        }
        for polys in &self.not_all_zero {
            let scalars = polys.iter().map(|poly| session.polynomial(poly)).collect();
            session.case_mut().not_all_zero.push(scalars);
        }
        if let Some(poly) = self.unassumed.iter().find(|poly| session.polynomial(poly).is_zero()) {
            let text = outer.names().poly(poly);
            return Err(Stop::Undecided(format!("a definition needs {text} to be nonzero; assume that")));
        }
        for scalar in &outer.preferably_nonzero {
            let image = carrier.scalar(scalar);
            session.case_mut().preferably_nonzero.extend(image);
        }
        for Choice { pattern, value } in &outer.choices {
            if let Ok(value) = carrier.value(value) {
                session.choose(pattern.clone(), value);
            }
        }
        Ok(())
    }

    /// Queues the cases that part from a run. Returns what is left for the run itself, unless that is nothing.
    fn branch(&mut self, mut place: Pending, session: &Session, steps: &[Step]) -> Eval<Option<Pending>> {
        let (plan, unknowns) = (session.trail.borrow().plan.clone(), session.case().unknowns.clone());
        let advance = |place: &mut Pending, inputs: usize, picks: usize| {
            for &variable in plan.inputs.iter().take(inputs).skip(place.plan.inputs.len()) {
                place.plan.inputs.push(variable);
                place.locus.unknowns.push(variable);
                place.unknowns = unknowns[..=variable.0].to_vec();
            }
            place.plan.picks = plan.picks[..picks.max(place.plan.picks.len())].to_vec();
        };
        let mut expander = Expander::default();
        for Step { event, inputs, picks } in steps {
            advance(&mut place, *inputs, *picks);
            let scalar = match event {
                Event::Vacuous => return Ok(None),
                Event::Pick(count) => {
                    for other in 1..*count {
                        let mut sibling = place.clone();
                        sibling.plan.picks.push(other);
                        self.queue.push_back(sibling);
                    }
                    continue;
                }
                Event::Test(scalar) | Event::Given(scalar) | Event::Need(scalar) => scalar,
            };
            for factor in expander.zeros(scalar)? {
                let variables = factor.variables();
                if variables.last() >= Some(&place.spare()) {
                    return Err(Stop::Undecided("an `if` tests the coordinates of a curve's equation".into()));
                }
                if place.locus.nonzero.contains(&factor) {
                    continue;
                }
                match event {
                    Event::Given(_) => {}
                    _ if !variables.iter().any(|v| place.locus.unknowns.contains(v)) => {
                        self.omissions.units.insert(factor.clone());
                    }
                    Event::Need(_) => self.queue.push_front(place.obeying(&factor)),
                    _ => self.queue.push_back(place.cut_by([factor.clone()])),
                }
                place.locus.nonzero.insert(factor);
            }
            if let Event::Need(_) = event {
                return Ok(None);
            }
        }
        advance(&mut place, plan.inputs.len(), plan.picks.len());
        Ok(Some(place))
    }

    /// Makes it a condition of the outer proof that the cases were all.
    pub fn finish(self) {
        let extent = match self.reach {
            Reach::Guards => Extent::Branches,
            _ if self.prime_field => Extent::PrimeField,
            _ => Extent::AllFields,
        };
        self.outer.conclude_cases(Some(Transcript { extent, runs: self.transcribed }));
        if !self.prime_field {
            let mut case = self.outer.case_mut();
            let known = Variable(case.unknowns.len());
            case.pivots.extend(self.omissions.units.into_iter().filter(|unit| unit.variables().last() < Some(&known)));
        }
    }
}

impl Drop for Leaf {
    fn drop(&mut self) {
        self.carrier.session.release();
    }
}
