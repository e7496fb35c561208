//! A case in the words of the group law: `P == -Q`, `P - Q has order 2`, `Q is the neutral element`.
//!
//! The points of the case are mapped to a Weierstrass model. There the difference of two points does not depend on which
//! point is neutral. An order is guessed at a point over a finite field, and then confirmed in the function field.

use std::cell::OnceCell;
use std::fmt;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::algebra::function_field::{Element, Place, Tower};
use crate::algebra::{Field, Fq, Integer, Names, Ring, Variable};
use crate::curves::division::DivisionValues;
use crate::curves::plane::Model;
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::eval::show_element;

const MAX_ORDER: u64 = 12;
/// A point over the base field whose order is greater than this is named by its coordinates.
const MAX_ORDER_OF_NAMED_POINT: u64 = 4;

/// Homogeneous coordinates. The last is 1 for an affine point.
pub(crate) type Homogeneous = Vec<Element>;

type Map<From, To> = Box<dyn Fn(&From) -> Option<To>>;

/// A smooth Weierstrass curve that is birational to the curve of the inputs. A map gives `None` where it cannot tell.
pub(crate) struct Group {
    pub curve: Weierstrass<Element>,
    pub to: Map<Homogeneous, Point<Element>>,
    pub back: Map<Point<Element>, Homogeneous>,
    /// The image of the neutral element. Without it, the formula has to show which point that is.
    pub neutral: Option<Point<Element>>,
}

impl Group {
    pub fn of_model(model: Model) -> Group {
        let (curve, inverse) = (model.curve.clone(), model.clone());
        let to = Box::new(move |point: &Homogeneous| model.to(point[..].try_into().ok()?).ok());
        let back = Box::new(move |point: &Point<Element>| Some(inverse.back(point).ok()?.into()));
        Group { curve, to, back, neutral: None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    P,
    Q,
    Difference,
    Sum,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Property {
    Order(u64),
    /// It is this point over the base field.
    Is(String),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Phrase {
    pub subject: Subject,
    pub property: Property,
}

/// All that is known of a subject in one case.
#[derive(Clone, Default)]
struct Reading {
    order: Option<u64>,
    coordinates: Option<String>,
}

/// The inputs at the generic point of a case.
pub(super) struct Inputs {
    tower: Tower,
    points: Vec<Homogeneous>,
    readings: [OnceCell<Reading>; 4],
}

/// What the cases of one formula share.
pub(super) struct Reader {
    pub group: Option<Group>,
    pub base: Tower,
    /// Those of the base field, whose variables lie below `first`.
    pub names: Names,
    pub first: Variable,
    /// Generic inputs, and what the formula makes of them.
    pub generic: Option<(Vec<Homogeneous>, Homogeneous)>,
    pub neutral: OnceCell<Option<Point<Element>>>,
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["P", "Q", "P - Q", "P + Q"][*self as usize])
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.subject, &self.property) {
            (Subject::Difference, Property::Order(1)) => write!(f, "P == Q"),
            (Subject::Sum, Property::Order(1)) => write!(f, "P == -Q"),
            (subject, Property::Order(1)) => write!(f, "{subject} is the neutral element"),
            (subject, Property::Order(order)) => write!(f, "{subject} has order {order}"),
            (subject, Property::Is(point)) => write!(f, "{subject} == {point}"),
        }
    }
}

impl Inputs {
    pub fn new(tower: Tower, points: Vec<Homogeneous>) -> Inputs {
        Inputs { tower, points, readings: Default::default() }
    }

    pub fn at_infinity(&self) -> usize {
        self.points.iter().filter(|point| point.last().is_some_and(Ring::is_zero)).count()
    }
}

impl Reader {
    /// The phrase that says most about a subject, if it is the same for all the points of the case.
    pub fn phrase(&self, inputs: &Inputs, subject: Subject) -> Option<Phrase> {
        let property = match self.reading(inputs, subject).clone() {
            Reading { order: Some(order @ ..=MAX_ORDER_OF_NAMED_POINT), .. } => Property::Order(order),
            Reading { coordinates: Some(point), .. } => Property::Is(point),
            Reading { order, .. } => Property::Order(order?),
        };
        Some(Phrase { subject, property })
    }

    pub fn coordinates(&self, inputs: &Inputs, subject: Subject) -> Option<String> {
        self.reading(inputs, subject).coordinates.clone()
    }

    fn reading<'i>(&self, inputs: &'i Inputs, subject: Subject) -> &'i Reading {
        inputs.readings[subject as usize].get_or_init(|| match (subject, &inputs.points[..]) {
            (Subject::P, [point, ..]) | (Subject::Q, [_, point]) => {
                Reading { order: self.order_of_input(inputs, point), coordinates: self.shown(point) }
            }
            (Subject::Difference, [p, q]) if p.iter().zip(q).all(|(a, b)| a.equals(b)) => {
                Reading { order: Some(1), coordinates: None }
            }
            (Subject::Difference | Subject::Sum, [p, q]) => self.combined(inputs, subject, [p, q]).unwrap_or_default(),
            _ => Reading::default(),
        })
    }

    fn order_of_input(&self, inputs: &Inputs, point: &Homogeneous) -> Option<u64> {
        let group = self.group.as_ref()?;
        let terms = [(group.to)(point)?, group.curve.negate(self.neutral()?)];
        order(&group.curve, &terms, &inputs.tower)
    }

    fn combined(&self, inputs: &Inputs, subject: Subject, [p, q]: [&Homogeneous; 2]) -> Option<Reading> {
        let (group, curve) = self.group.as_ref().map(|group| (group, &group.curve))?;
        let (p, q) = ((group.to)(p)?, (group.to)(q)?);
        let terms = match subject {
            Subject::Sum => vec![p, q, curve.multiple(&Integer::from(-2), self.neutral()?)],
            _ => vec![p, curve.negate(&q)],
        };
        let coordinates = || {
            let constant = self.in_base(&total(curve, &terms))?;
            self.shown(&(group.back)(&curve.add(&constant, self.neutral()?))?)
        };
        let order = order(curve, &terms, &inputs.tower);
        Some(Reading { order, coordinates: if order == Some(1) { None } else { coordinates() } })
    }

    /// The image N of the neutral element. A formula that adds P and Q, or doubles P, gives P + Q - N in the model.
    fn neutral(&self) -> Option<&Point<Element>> {
        let find = || {
            let group = self.group.as_ref()?;
            if group.neutral.is_some() {
                return group.neutral.clone();
            }
            let (points, result) = self.generic.as_ref()?;
            let image = |point: Option<&Homogeneous>| (group.to)(point?);
            let terms = [image(points.first())?, image(points.last())?, group.curve.negate(&image(Some(result))?)];
            self.in_base(&total(&group.curve, &terms))
        };
        self.neutral.get_or_init(find).as_ref()
    }

    fn constant(&self, value: &Element) -> Option<Element> {
        self.base.recognise(value, self.first)
    }

    fn in_base(&self, point: &Point<Element>) -> Option<Point<Element>> {
        Some(match point {
            Point::Infinity => Point::Infinity,
            Point::Affine { x, y } => Point::Affine { x: self.constant(x)?, y: self.constant(y)? },
        })
    }

    /// The text of a point, if it lies over the base field.
    fn shown(&self, point: &Homogeneous) -> Option<String> {
        let last = point.iter().rposition(|coordinate| !coordinate.is_zero())?;
        let text =
            |coordinate: &Element| Some(show_element(&self.constant(&coordinate.over(&point[last])?)?, &self.names));
        let parts = point.iter().map(text).collect::<Option<Vec<String>>>()?;
        Some(format!("({})", if last + 1 == parts.len() { parts[..last].join(", ") } else { parts.join(" : ") }))
    }
}

fn total<F: Field>(curve: &Weierstrass<F>, terms: &[Point<F>]) -> Point<F> {
    terms.iter().fold(Point::Infinity, |sum, term| curve.add(&sum, term))
}

/// The curve and the sum of the terms at a place, unless a denominator vanishes there.
fn sampled(
    curve: &Weierstrass<Element>,
    terms: &[Point<Element>],
    place: &mut Place,
    rng: &mut ChaCha8Rng,
) -> Option<(Weierstrass<Fq>, Point<Fq>)> {
    let mut sample = |value: &Element| {
        value.variables().into_iter().for_each(|variable| drop(place.draw(variable, rng)));
        value.evaluate(&place.field().zero(), |variable| place.get(variable).cloned())
    };
    let curve = curve.try_map(&mut sample)?;
    let point = |term: &Point<Element>| match term {
        Point::Infinity => Some(Point::Infinity),
        Point::Affine { x, y } => Some(Point::Affine { x: sample(x)?, y: sample(y)? }),
    };
    let sum = total(&curve, &terms.iter().map(point).collect::<Option<Vec<_>>>()?);
    Some((curve, sum))
}

/// The order of the sum of the terms, if it is small. Its order at a place divides it.
fn order(curve: &Weierstrass<Element>, terms: &[Point<Element>], tower: &Tower) -> Option<u64> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let (sample_curve, sample) = sampled(curve, terms, &mut Place::quick(tower, rng)?, rng)?;
    let guess = (1..=MAX_ORDER).find(|&n| sample_curve.multiple(&n.into(), &sample).is_infinity())?;
    let Point::Affine { x, y } = total(curve, terms) else { return Some(1) };
    // A constant is short in its canonical form, which is quick to find among square roots alone.
    let is_quadratic = tower.chain().iter().all(|relation| relation.degree() <= 2);
    let shortened =
        |value: Element| is_quadratic.then(|| tower.quotient(&value.canonical())).flatten().unwrap_or(value);
    let [x, y] = [x, y].map(shortened);
    let psi = || DivisionValues::new(curve, &x).psi(guess, &y);
    (guess > 1 && psi().is_zero()).then_some(guess)
}
