//! All the inputs at which a formula has no value, for generic parameters.
//!
//! Each case that fails is described by conditions that hold on all of it: phrases about its points, or else equations.
//! A case that meets the conditions of a larger one is not listed again. So every exception meets some description, and
//! every description is met by an exception.

use std::cell::OnceCell;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Reach;
use super::describe::{Group, Homogeneous, Inputs, Phrase, Property, Reader, Subject};
use super::explore::{Body, Explorer, Leaf};
use super::verdict::Fate;
use crate::algebra::function_field::Tower;
use crate::algebra::{Names, Poly, Ring, Variable};
use crate::eval::{Eval, Failure, Role, Scalar, Session, Stop, Truth, Unknown};

/// Equations that only add detail to a phrase are shown up to this many terms.
const MAX_DETAIL_TERMS: usize = 8;

/// Whether an exception occurs over the base field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Presence {
    Occurs,
    /// No input over the base field was found, and none was ruled out.
    Unsettled,
    /// Only over an extension.
    Absent,
}

#[derive(Clone)]
pub(crate) struct Exception {
    pub description: String,
    /// Narrower conditions, one for each case that the description covers; empty unless all are short.
    pub details: Vec<String>,
    pub presence: Presence,
    pub example: Rc<Failure>,
}

#[derive(Clone)]
pub(crate) struct Exceptions {
    /// Such as "`add` on `C`".
    pub formula: String,
    pub list: Vec<Exception>,
}

/// A case that fails.
struct Spot {
    inputs: Inputs,
    tower: Tower,
    /// Within the pairs of points, or the points.
    codimension: usize,
    /// What cuts it out, beside the equations of the curve.
    equations: Vec<Poly>,
    names: Vec<String>,
    picks: Vec<usize>,
    failure: Rc<Failure>,
}

/// A spot with its description.
struct Described {
    spot: Spot,
    phrases: Vec<Phrase>,
    needs_equations: bool,
    presence: Presence,
    /// The narrower condition of each spot of the same dimension that it covers.
    details: Vec<Option<String>>,
}

fn exact(point: &[Scalar]) -> Homogeneous {
    point.iter().map(|coordinate| coordinate.exact().clone()).collect()
}

impl Session {
    /// The field over which [`Session::exceptions`] works.
    pub fn base_of_inputs(&self) -> Tower {
        if self.is_over_prime_field(Reach::Inputs) { Tower::free(self.ground()) } else { self.tower() }
    }

    /// The cases in which `body` fails. It names its points with [`Session::name_input`].
    pub fn exceptions(self: &Rc<Session>, group: Option<Group>, body: &Body) -> Eval<Vec<Exception>> {
        let (names, first) = (self.case().names(), Variable(self.case().unknowns.len()));
        let mut reader =
            Reader { group, base: self.base_of_inputs(), names, first, generic: None, neutral: OnceCell::new() };
        let inherited = self.case().facts.len();
        let mut explorer = Explorer::new(self, Reach::Inputs, inherited, body)?;
        let mut found: Vec<Described> = Vec::new();
        while let Some(leaf) = explorer.next_leaf()? {
            let failure = match &leaf.result {
                Ok(Truth::Holds) => {
                    let trail = leaf.carrier.session.trail.borrow();
                    if let Some(result) = trail.result.as_ref().filter(|_| explorer.leaves == 1) {
                        reader.generic = Some((trail.points.iter().map(|point| exact(point)).collect(), exact(result)));
                    }
                    continue;
                }
                Ok(Truth::Fails(failure)) | Err(Stop::Undefined(failure)) => failure.clone(),
                Err(stop) => return Err(stop.clone()),
            };
            if leaf.place.is_sample {
                let sampled = found.last_mut().expect("a sample follows its case");
                (sampled.spot.failure, sampled.presence) = (failure, Presence::Occurs);
                continue;
            }
            let spot = Spot::of(&leaf, failure);
            let is_smaller =
                |known: &Described| known.presence == Presence::Occurs && known.spot.codimension < spot.codimension;
            if !found.iter().any(|known| is_smaller(known) && known.covers(&spot, &reader)) {
                let presence = match explorer.fate(&leaf)? {
                    Fate::Inhabited => Presence::Occurs,
                    Fate::Sampled | Fate::Unknown => Presence::Unsettled,
                    Fate::Deferred => Presence::Absent,
                };
                found.push(Described::new(spot, presence, &reader));
            }
        }
        explorer.finish();
        let mut list: Vec<Exception> = largest(found, &reader).into_iter().map(Described::into_exception).collect();
        list.sort_by(|a, b| (a.presence, &a.description).cmp(&(b.presence, &b.description)));
        Ok(list)
    }
}

/// Drops each description that another covers, unless only the smaller one occurs over the base field.
fn largest(mut found: Vec<Described>, reader: &Reader) -> Vec<Described> {
    found.sort_by_key(|described| (described.spot.codimension, described.presence, described.needs_equations));
    let mut kept: Vec<Described> = Vec::new();
    for next in found {
        match kept.iter_mut().find(|known| known.presence <= next.presence && known.covers(&next.spot, reader)) {
            Some(known) if known.spot.codimension == next.spot.codimension && known.presence == next.presence => {
                known.details.extend(next.details);
            }
            Some(_) => {}
            None => kept.push(next),
        }
    }
    kept
}

impl Spot {
    fn of(Leaf { place, carrier, .. }: &Leaf, failure: Rc<Failure>) -> Spot {
        let tower = place.locus.tower.clone();
        let points = carrier.session.trail.borrow().points.iter().map(|point| exact(point)).collect();
        let inputs = Inputs::new(tower.clone(), points);
        let is_given = |relation: &Poly| place.given.iter().any(|given| given.divide(relation).is_some());
        let relations: Vec<Poly> = place.locus.relations().filter(|relation| !is_given(relation)).cloned().collect();
        let length = |polys: &Vec<Poly>| polys.iter().map(Poly::term_count).sum::<usize>();
        let name = |unknown: &Unknown| match unknown.role {
            Role::Scale => format!("[{}]", unknown.name),
            _ => unknown.name.clone(),
        };
        Spot {
            codimension: (place.locus.relations().len() + inputs.at_infinity()).saturating_sub(place.given.len()),
            inputs,
            tower,
            equations: std::cmp::min_by_key(relations, place.tested.clone(), length),
            names: carrier.session.case().unknowns.iter().map(name).collect(),
            picks: place.plan.picks.clone(),
            failure,
        }
    }

    /// Where its points lie, and its equations.
    fn conditions(&self) -> Vec<String> {
        let names = Names::new(&self.names);
        let equation = |poly: &Poly| {
            format!("{} == 0", names.poly(&if names.leads_with_minus(poly) { poly.negated() } else { poly.clone() }))
        };
        let far = ["P", "Q"].iter().zip(&self.picks).filter(|(_, chart)| **chart > 0);
        far.map(|(name, _)| format!("{name} is at infinity")).chain(self.equations.iter().map(equation)).collect()
    }
}

impl Described {
    /// Any two subjects are independent, so a spot needs as many phrases as its codimension.
    fn new(spot: Spot, presence: Presence, reader: &Reader) -> Described {
        use Subject::*;
        let subjects = if spot.codimension == 1 { [Difference, Sum, P, Q] } else { [P, Q, Difference, Sum] };
        let phrases = subjects.into_iter().filter_map(|subject| reader.phrase(&spot.inputs, subject));
        let phrases: Vec<Phrase> = phrases.take(spot.codimension.min(2)).collect();
        let is_short = spot.equations.iter().map(Poly::term_count).sum::<usize>() <= MAX_DETAIL_TERMS;
        let detail = match &phrases[..] {
            [Phrase { subject, property: Property::Order(2..) }] if spot.codimension == 1 => {
                let point = reader.coordinates(&spot.inputs, *subject).map(|point| format!("{subject} == {point}"));
                point.or_else(|| Some(spot.conditions().join(" and ")).filter(|_| is_short))
            }
            _ => None,
        };
        Described { needs_equations: phrases.len() < spot.codimension, spot, phrases, presence, details: vec![detail] }
    }

    fn covers(&self, other: &Spot, reader: &Reader) -> bool {
        let own = &self.spot;
        let holds = |equation: &Poly| {
            equation.variables().iter().all(|v| own.names.get(v.0) == other.names.get(v.0))
                && other.tower.vanishes(equation)
        };
        (!self.needs_equations || (own.picks == other.picks && own.equations.iter().all(holds)))
            && self.phrases.iter().all(|phrase| reader.phrase(&other.inputs, phrase.subject).as_ref() == Some(phrase))
    }

    fn into_exception(self) -> Exception {
        let mut parts: Vec<String> = self.phrases.iter().map(Phrase::to_string).collect();
        if self.needs_equations {
            parts.extend(self.spot.conditions());
        }
        let mut details: Vec<String> = self.details.into_iter().collect::<Option<_>>().unwrap_or_default();
        details.sort();
        details.dedup();
        let description = if parts.is_empty() { "every input".into() } else { parts.join(" and ") };
        Exception { description, details, presence: self.presence, example: self.spot.failure }
    }
}
