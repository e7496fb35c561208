//! The state of one run of one statement: its variables, their field, and every zero test made so far.

use std::cell::{Cell, Ref, RefCell, RefMut};
use std::collections::BTreeSet;
use std::rc::Rc;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cases::{Exceptions, Minutes, Trail};
use super::size::Bound;
use super::value::Operand;
use super::{Eval, Scalar, Stop, Value};
use crate::algebra::function_field::{Component, Element, Place, Tower};
use crate::algebra::{Fq, Ground, Integer, Names, Poly, Variable};
use crate::curves::weierstrass::Weierstrass;
use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Every zero test is exact.
    Exact,
    /// A zero at a random point, in a field of at least `2^bits` elements, passes for a zero.
    Trial { bits: u64 },
}

/// Receives each case in which the statement holds, with the position of the first fact that is the case's own.
pub(crate) type Observer = Box<dyn Fn(&Case, usize)>;

pub(crate) struct Settings {
    pub mode: Mode,
    pub seed: u64,
    /// Tells apart the runs of one statement under one seed.
    pub run: u64,
    pub observer: Option<Observer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Parameter,
    Coordinate,
    /// The arbitrary nonzero factor of a projective point.
    Scale,
}

/// What a variable stands for.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub name: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Given: an assumption, the equation of a generic point, or a nonzero scale.
    Hypothesis,
    /// Asked by a comparison of the statement.
    Goal,
    /// Divided by, at this place.
    Divisor(Span),
    /// Tested by a built-in, to choose its way.
    Branch,
}

/// That a scalar is identically zero, or is not.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub scalar: Scalar,
    pub vanishes: bool,
    pub purpose: Purpose,
}

/// An assumption that a scalar is a square in the base field, or is not.
#[derive(Clone, Debug)]
pub(crate) struct Squareness {
    pub scalar: Scalar,
    pub is_square: bool,
}

/// The curve of an enclosing `for`, and the field over which its generic point was taken.
#[derive(Clone)]
pub(super) struct EnclosingCurve {
    pub curve: Operand,
    pub base: Tower,
}

/// The value that a `for` gave to a pattern.
#[derive(Clone)]
pub(crate) struct Choice {
    pub pattern: String,
    pub value: Value,
}

/// One irreducible component of all that is given, with one choice for each enclosing `for`.
#[derive(Clone)]
pub(crate) struct Case {
    /// Entry `i` describes `Variable(i)`.
    pub unknowns: Vec<Unknown>,
    /// The first variable of each set that was solved for together, ascending.
    pub blocks: Vec<usize>,
    pub tower: Tower,
    pub facts: Vec<Fact>,
    pub squares: Vec<Squareness>,
    /// Lists that are assumed not to vanish all at once, as by `(a, b) != (0, 0)`.
    pub not_all_zero: Vec<Vec<Scalar>>,
    pub choices: Vec<Choice>,
    pub(super) enclosing_curves: Vec<EnclosingCurve>,
    /// What solving the equations divided by.
    pub pivots: Vec<Poly>,
    /// What a witness should keep nonzero to be convincing, such as the discriminant of a curve.
    pub preferably_nonzero: Vec<Scalar>,
    /// Points that the group law produced, each after the five coefficients of its curve.
    pub(super) incidences: Vec<[Scalar; 7]>,
    place: Option<Place>,
}

/// One named part of a compound predicate.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Check {
    pub name: String,
    pub holds: bool,
}

/// What a run relied on, and what it has to tell the reader.
#[derive(Clone, Default)]
pub(crate) struct Record {
    /// Theorems taken on trust.
    pub theorems: BTreeSet<String>,
    /// Steps that the straight-line program does not show, such as "the built-in `count`".
    pub untraced: BTreeSet<String>,
    pub notes: Vec<String>,
    pub checks: Vec<Check>,
    pub exceptions: Vec<Exceptions>,
    /// A line for each formula whose exceptions were sought and not found.
    pub unexplained: Vec<String>,
    /// Whether a built-in drew random input.
    pub drew: bool,
    /// The values given to `tally`, as they print.
    pub tallied: Vec<String>,
    /// In a trial, a bound on the chance that some zero was an accident.
    pub risk: f64,
    /// A limit that was reached. It voids whatever was computed afterwards.
    pub exhausted: Option<String>,
    /// How often a built-in or an `if` gave a result that is right for generic values only.
    pub generic_branches: usize,
    /// How many cases have held.
    pub cases: usize,
}

pub(crate) struct Session {
    ground: Ground,
    mode: Mode,
    observer: Option<Observer>,
    case: RefCell<Case>,
    record: RefCell<Record>,
    /// Apart from `draws`, so that what a user draws does not depend on how the prover samples.
    samples: RefCell<ChaCha8Rng>,
    draws: RefCell<ChaCha8Rng>,
    /// How many `not`s enclose the part being evaluated.
    pub(super) negations: Cell<usize>,
    /// Whether the run is for a certificate, so that built-ins should show their work in the program where they can.
    pub tracing: Cell<bool>,
    pub trail: RefCell<Trail>,
    pub minutes: RefCell<Minutes>,
}

impl Case {
    fn empty(ground: Ground) -> Case {
        Case {
            unknowns: Vec::new(),
            blocks: Vec::new(),
            tower: Tower::free(ground),
            facts: Vec::new(),
            squares: Vec::new(),
            not_all_zero: Vec::new(),
            choices: Vec::new(),
            enclosing_curves: Vec::new(),
            pivots: Vec::new(),
            preferably_nonzero: Vec::new(),
            incidences: Vec::new(),
            place: None,
        }
    }

    pub fn names(&self) -> Names {
        Names::new(self.unknowns.iter().map(|unknown| unknown.name.as_str()))
    }
}

impl Settings {
    /// Exact arithmetic, with nobody watching.
    pub fn exact(seed: u64) -> Settings {
        Settings { mode: Mode::Exact, seed, run: 0, observer: None }
    }
}

impl Session {
    /// Scalars are made inside [`Session::generic`], which also chooses the sample point.
    pub fn new(ground: Ground, Settings { mode, seed, run, observer }: Settings) -> Rc<Session> {
        let stream = |index: u64| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(2 * run + index);
            RefCell::new(rng)
        };
        let case = RefCell::new(Case::empty(ground));
        Rc::new(Session {
            ground,
            mode,
            observer,
            case,
            record: RefCell::default(),
            samples: stream(0),
            draws: stream(1),
            negations: Cell::new(0),
            tracing: Cell::new(false),
            trail: RefCell::default(),
            minutes: RefCell::default(),
        })
    }

    /// The session of one special case. It has no sample point, so every zero test is exact.
    pub(super) fn for_case(&self, unknowns: Vec<Unknown>, tower: Tower, trail: Trail) -> Rc<Session> {
        let session = Session::new(self.ground, Settings::exact(self.draws.borrow_mut().random()));
        session.case.replace(Case { unknowns, tower, ..Case::empty(self.ground) });
        session.trail.replace(trail);
        session.tracing.set(self.tracing.get());
        session
    }

    /// Takes over what a special case relied on. If it `holds`, its conditions are reported: all of them when it was
    /// `generic`, and otherwise only the characteristics.
    pub(super) fn absorb(&self, special: &Session, generic: bool, holds: bool) {
        let Record { theorems, notes, drew, .. } = special.record().clone();
        self.record().theorems.extend(theorems);
        self.record().drew |= drew;
        notes.into_iter().for_each(|note| self.note(note));
        if let Some(observer) = self
            .observer
            .as_ref()
            .filter(|_| holds && !self.tracing.get() && (generic || self.trail.borrow().has_parameters))
        {
            let mut case = special.case().clone();
            case.facts.retain(|fact| generic || fact.vanishes);
            observer(&case, 0);
        }
    }

    /// Drops the scalars that a finished session holds, each of which holds the session.
    pub(super) fn release(&self) {
        self.case.replace(Case::empty(self.ground));
        self.trail.take();
    }

    pub fn ground(&self) -> Ground {
        self.ground
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn case(&self) -> Ref<'_, Case> {
        self.case.borrow()
    }

    pub(super) fn case_mut(&self) -> RefMut<'_, Case> {
        self.case.borrow_mut()
    }

    /// The field in which the present case lives.
    pub fn tower(&self) -> Tower {
        self.case().tower.clone()
    }

    pub fn record(&self) -> RefMut<'_, Record> {
        self.record.borrow_mut()
    }

    /// Names a theorem that the verdict takes on trust.
    pub fn use_theorem(&self, name: impl Into<String>) {
        self.record().theorems.insert(name.into());
    }

    /// Adds a line to the report, once.
    pub fn note(&self, text: impl Into<String>) {
        let (text, notes) = (text.into(), &mut self.record().notes);
        if !notes.contains(&text) {
            notes.push(text);
        }
    }

    /// The seeded generator for built-ins that draw random input. A statement that uses it is never proved.
    pub fn draws(&self) -> RefMut<'_, ChaCha8Rng> {
        self.record().drew = true;
        self.draws.borrow_mut()
    }

    pub(super) fn exhaust(&self, reason: String) {
        self.record().exhausted.get_or_insert(reason);
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.record().exhausted.is_some()
    }

    /// Stops if a limit was reached, since values computed after that mean nothing.
    pub fn check_limits(&self) -> Eval<()> {
        self.record().exhausted.clone().map_or(Ok(()), |reason| Err(Stop::Undecided(reason)))
    }

    pub(super) fn log(&self, scalar: &Scalar, vanishes: bool, purpose: Purpose) {
        let fact = Fact { scalar: scalar.clone(), vanishes, purpose };
        self.minute(&fact);
        self.case_mut().facts.push(fact);
        if !vanishes {
            self.found_nonzero(scalar, purpose);
        }
    }

    /// Takes `scalar != 0` as given, unless it is identically zero here.
    pub fn assume_nonzero(&self, scalar: &Scalar) -> bool {
        !scalar.vanishes(Purpose::Hypothesis)
    }

    pub(super) fn sample_of(&self, variable: Variable) -> Option<Fq> {
        self.case().place.as_ref()?.get(variable).cloned()
    }

    pub(super) fn sample(&self, value: &Element) -> Option<Fq> {
        let case = self.case();
        let place = case.place.as_ref()?;
        value.evaluate(&place.field().zero(), |variable| place.get(variable).cloned())
    }

    /// Adds the chance that a nonzero polynomial within `bound` vanishes at the sample point.
    ///
    /// Its norm has at most the product of the relations' degrees times its own (Bezout), and the sample favours no
    /// point by more than the degree of the tower; then Schwartz and Zippel bound the chance. In characteristic 0 the
    /// random prime may also divide the norm's content.
    pub(super) fn risk(&self, bound: Bound) {
        let (Mode::Trial { bits }, case) = (self.mode, self.case()) else { return };
        let relations =
            || case.tower.chain().iter().map(|relation| (Bound::of(relation.poly()), relation.degree() as f64));
        let spread: f64 = relations().map(|(relation, degree)| relation.degree * degree).product();
        let content =
            bound.bits + bound.degree * relations().map(|(relation, _)| relation.bits + relation.degree).sum::<f64>();
        let bad = bound.degree + if self.ground.is_integers() { 2.0 * content } else { 0.0 };
        self.record().risk += ((bad * spread).log2() - bits as f64).exp2().max(f64::MIN_POSITIVE);
    }

    /// A new variable. It is transcendental unless the tower already has its relation.
    pub fn fresh(self: &Rc<Session>, mut unknown: Unknown) -> Eval<Scalar> {
        /// Room for the variables that factoring and the built-ins add for a moment.
        const SPARE: usize = 96;
        let mut case = self.case_mut();
        let variable = Variable(case.unknowns.len());
        if variable.0 + SPARE >= Variable::LIMIT {
            return Err(Stop::Undecided(format!(
                "the statement needs more than {} variables",
                Variable::LIMIT - SPARE
            )));
        }
        if unknown.role != Role::Scale && case.unknowns.iter().any(|other| other.name == unknown.name) {
            unknown.name = format!("{}_{}", unknown.name, variable.0);
        }
        case.unknowns.push(unknown);
        let transcendental = case.tower.relation(variable).is_none();
        if let Some(place) = case.place.as_mut().filter(|_| transcendental) {
            place.draw(variable, &mut *self.samples.borrow_mut());
        }
        drop(case);
        Ok(Scalar::variable(self, variable))
    }

    /// Runs `work`, and then forgets the variables, relations, facts and choices that it added.
    pub fn scoped<T>(&self, work: impl FnOnce() -> T) -> T {
        let case = self.case();
        let (tower, place) = (case.tower.clone(), case.place.clone());
        let (unknowns, facts, squares, choices) =
            (case.unknowns.len(), case.facts.len(), case.squares.len(), case.choices.len());
        let (pivots, preferably_nonzero, incidences) =
            (case.pivots.len(), case.preferably_nonzero.len(), case.incidences.len());
        let (not_all_zero, enclosing_curves) = (case.not_all_zero.len(), case.enclosing_curves.len());
        drop(case);
        let result = work();
        let mut case = self.case_mut();
        (case.tower, case.place) = (tower, place);
        case.unknowns.truncate(unknowns.max(self.trail.borrow().lasting));
        case.facts.truncate(facts);
        case.squares.truncate(squares);
        case.not_all_zero.truncate(not_all_zero);
        case.choices.truncate(choices);
        case.enclosing_curves.truncate(enclosing_curves);
        case.pivots.truncate(pivots);
        case.preferably_nonzero.truncate(preferably_nonzero);
        case.incidences.truncate(incidences);
        result
    }

    /// Moves into the field of a component. The outermost one chooses the finite field of the sample point; an inner
    /// one that has no point over that field leaves its variables without samples.
    pub(super) fn enter(&self, component: &Component, units: &[Poly]) {
        let (mut case, rng) = (self.case_mut(), &mut *self.samples.borrow_mut());
        let tower = &component.tower;
        case.place = match case.place.take() {
            Some(place) => Some(place.extended(tower, rng).unwrap_or(place)),
            None if case.unknowns.is_empty() => match self.mode {
                Mode::Exact => Place::quick(tower, rng),
                Mode::Trial { bits } => Place::random(tower, bits, rng),
            },
            None => None,
        };
        case.tower = tower.clone();
        case.pivots.extend(component.initials.iter().chain(units).cloned());
    }

    /// Reports that the statement holds in the present case.
    pub(super) fn observe(&self, first_fact: usize) {
        self.record().cases += 1;
        if let Some(observer) = &self.observer {
            observer(&self.case(), first_fact);
        }
    }

    /// Notes that the group law produced this point, so that nobody expands it to see that it lies on the curve.
    pub(super) fn vouch(&self, curve: &Weierstrass<Scalar>, x: &Scalar, y: &Scalar) {
        let [a1, a2, a3, a4, a6] = curve.coefficients();
        self.case_mut().incidences.push([a1, a2, a3, a4, a6, x, y].map(Scalar::clone));
    }

    pub(super) fn is_vouched(&self, curve: &Weierstrass<Scalar>, x: &Scalar, y: &Scalar) -> bool {
        const RECENT: usize = 64;
        let ids = || curve.coefficients().into_iter().chain([x, y]).map(Scalar::id);
        self.case().incidences.iter().rev().take(RECENT).any(|known| known.iter().map(Scalar::id).eq(ids()))
    }

    /// Records the value that a `for` chose, for witnesses to show.
    pub fn choose(&self, pattern: String, value: Value) {
        self.case_mut().choices.push(Choice { pattern, value });
    }

    pub fn int(self: &Rc<Session>, n: i64) -> Scalar {
        Scalar::constant(self, &Integer::from(n))
    }
}
