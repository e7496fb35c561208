//! The evident points of a family: those where a coordinate is 0, 1, -1 or infinite, and those that the user marks.
//!
//! Relations among them are looked for in one fibre over a large finite field, and then checked with the parameters.

use super::Study;
use super::findings::{EvidentPoint, Multiple, TorsionValue};
use crate::algebra::function_field::Element;
use crate::algebra::{Fq, Ring};
use crate::arithmetic::surface::{GenericOrder, MAZUR, Specialisation, generic_order, torsion_parameters};
use crate::curves::plane::{Limit, Model, Obstacle, complexity};
use crate::curves::weierstrass::{Point, Weierstrass};

/// Besides the marked ones.
const MAX_POINTS: usize = 16;
const LETTERS: [&str; 6] = ["P", "Q", "R", "S", "T", "W"];
/// The multiples that are listed, and the weights that are tried in a relation.
const MULTIPLES: i64 = 6;
/// The next multiple is not computed after one longer than this, for one parameter and for more.
const MULTIPLE_LENGTHS: [u64; 2] = [700, 120];
/// One that is longer by this factor again is not listed.
const LAST_MULTIPLE_FACTOR: u64 = 5;

/// The indices of points, each with its weight in a sum.
type Combination = Vec<(usize, i64)>;

/// A point other than O.
pub(super) struct Evident {
    pub name: String,
    /// The weights of earlier entries; empty for a point with a letter of its own.
    pub combination: Combination,
    pub position: Limit,
    pub image: [Element; 2],
    is_marked: bool,
    sample: Option<Point<Fq>>,
}

impl Evident {
    pub fn point(&self) -> Point<Element> {
        let [x, y] = self.image.clone();
        Point::Affine { x, y }
    }
}

/// P, Q, R and so on.
pub(crate) fn point_name(index: usize) -> String {
    LETTERS.get(index).map_or_else(|| format!("P{}", index + 1), ToString::to_string)
}

fn length(point: &Point<Element>) -> u64 {
    if let Point::Affine { x, y } = point { complexity(x) + complexity(y) } else { 0 }
}

fn is_at(point: &Point<Element>, [x0, y0]: &[Element; 2]) -> bool {
    matches!(point, Point::Affine { x, y } if x.equals(x0) && y.equals(y0))
}

/// The weights 1, -1, 2, -2 and so on, each with that multiple of a sample.
fn small_multiples(fibre: &Weierstrass<Fq>, point: &Evident) -> Vec<(i64, Point<Fq>)> {
    let Some(sample) = &point.sample else { return Vec::new() };
    let multiples = std::iter::successors(Some(sample.clone()), |multiple| Some(fibre.add(multiple, sample)));
    (1..=MULTIPLES)
        .zip(multiples)
        .flat_map(|(n, multiple)| [(n, multiple.clone()), (-n, fibre.negate(&multiple))])
        .collect()
}

/// Gives a letter to the point with the most multiples among the others, explains what it can, and so on.
fn organise(curve: &Weierstrass<Element>, fibre: Option<&Weierstrass<Fq>>, mut rest: Vec<Evident>) -> Vec<Evident> {
    let multiples = |point: &Evident| fibre.map_or_else(Vec::new, |fibre| small_multiples(fibre, point));
    let mut done: Vec<Evident> = Vec::new();
    while !rest.is_empty() {
        let reach = |point: &Evident| {
            let multiples = multiples(point);
            rest.iter()
                .filter(|other| multiples.iter().any(|(_, multiple)| other.sample.as_ref() == Some(multiple)))
                .count()
        };
        let best =
            (0..rest.len()).rev().max_by_key(|&i| (rest[i].is_marked, reach(&rest[i]))).expect("a point is left");
        let (chosen, index) = (rest.remove(best), done.len());
        let own = multiples(&chosen);
        let mut sums: Vec<(Combination, Point<Fq>)> =
            own.iter().map(|(n, multiple)| (vec![(index, *n)], multiple.clone())).collect();
        for (earlier, letter) in done.iter().enumerate().filter(|(_, point)| point.combination.is_empty()) {
            for ((m, first), (n, second)) in
                multiples(letter).iter().flat_map(|first| own.iter().map(move |second| (first, second)))
            {
                sums.extend(fibre.map(|fibre| (vec![(earlier, *m), (index, *n)], fibre.add(first, second))));
            }
        }
        sums.sort_by_key(|(weights, _)| (weights.len(), weights.iter().map(|(_, n)| n.abs()).sum::<i64>()));
        done.push(chosen);
        for (weights, sum) in sums {
            let Some(found) = rest.iter().position(|other| other.sample.as_ref() == Some(&sum)) else { continue };
            let exact = weights.iter().fold(Point::Infinity, |total, &(i, n)| {
                curve.add(&total, &curve.multiple(&n.into(), &done[i].point()))
            });
            if is_at(&exact, &rest[found].image) {
                done.push(Evident { combination: weights, ..rest.remove(found) });
            }
        }
    }
    done
}

impl Study {
    fn candidates(&self, model: &Model, mut fibre: Option<&mut Specialisation>) -> Result<Vec<Evident>, Obstacle> {
        let curve = &self.family.curve;
        let marked = self.family.marked.iter().map(|point| curve.branch_at(point)).collect::<Result<Vec<_>, _>>()?;
        let small = curve.smooth_points_at(&[0, 1, -1].map(|n| curve.frame.int(n)));
        let mut points: Vec<Evident> = Vec::new();
        for (index, branch) in marked.iter().chain(&curve.boundary_branches()?).chain(&small).enumerate() {
            let point = model.image(branch)?;
            let sample = fibre.as_mut().and_then(|fibre| fibre.point(&point));
            if points.iter().all(|known| !is_at(&point, &known.image))
                && let Point::Affine { x, y } = point
            {
                let position = curve.position(branch).ok_or(Obstacle::Unproved)?;
                let is_marked = index < marked.len();
                points.push(Evident {
                    name: String::new(),
                    combination: Vec::new(),
                    position,
                    image: [x, y],
                    is_marked,
                    sample,
                });
            }
        }
        points.sort_by_cached_key(|point| (!point.is_marked).then(|| point.image.iter().map(complexity).sum::<u64>()));
        points.truncate(marked.len() + MAX_POINTS);
        Ok(points)
    }

    pub(super) fn evident_points(&mut self, model: &Model) -> Result<(), Obstacle> {
        let (frame, notation) = (self.family.curve.frame.clone(), self.family.notation.clone());
        let mut fibre = Specialisation::of(&frame, &model.curve);
        let candidates = self.candidates(model, fibre.as_mut())?;
        let mut points = organise(&model.curve, fibre.as_ref().map(|fibre| &fibre.curve), candidates);
        let mut letters = (0..).map(|i| notation.unused(&point_name(i)));
        for index in 0..points.len() {
            let combination: Vec<(String, i64)> =
                points[index].combination.iter().map(|&(i, n)| (points[i].name.clone(), n)).collect();
            points[index].name = match combination.is_empty() {
                true => letters.next().expect("the letters never end"),
                false => written_sum(&combination),
            };
            let point = &points[index];
            let order = generic_order(&frame, &model.curve, &point.point());
            let entry = EvidentPoint {
                name: point.name.clone(),
                on_curve: notation.location(&frame, &point.position),
                on_model: notation.pair(&point.image),
                order: match order {
                    GenericOrder::Finite(order) => Some(order),
                    GenericOrder::Infinite(_) => Some(0),
                    GenericOrder::Above(_) => None,
                },
                order_above: if let GenericOrder::Above(bound) = order { Some(bound) } else { None },
                multiples: if combination.is_empty() { self.multiples(model, &point.point())? } else { Vec::new() },
                torsion_parameters: if order == GenericOrder::Infinite(MAZUR) {
                    self.torsion_values(model, point)
                } else {
                    None
                },
                combination,
            };
            self.findings.points.push(entry);
            if let GenericOrder::Infinite(theorem) = order {
                self.findings.theorems = vec![theorem.into()];
            }
        }
        self.points = points;
        Ok(())
    }

    fn multiples(&self, model: &Model, point: &Point<Element>) -> Result<Vec<Multiple>, Obstacle> {
        let (frame, notation) = (&self.family.curve.frame, &self.family.notation);
        let longest = MULTIPLE_LENGTHS[usize::from(self.family.parameters().len() > 1)];
        let (mut multiple, mut found) = (point.clone(), Vec::new());
        for n in 2..=MULTIPLES {
            if multiple.is_infinity() || length(&multiple) > longest {
                break;
            }
            multiple = model.curve.add(&multiple, point);
            if length(&multiple) > longest * LAST_MULTIPLE_FACTOR {
                break;
            }
            let on_model =
                if let Point::Affine { x, y } = &multiple { Some([x, y].map(|c| notation.formula(c))) } else { None };
            found.push(Multiple { n, on_model, on_curve: notation.location(frame, &model.preimage(&multiple)?) });
        }
        Ok(found)
    }

    fn torsion_values(&mut self, model: &Model, point: &Evident) -> Option<Vec<TorsionValue>> {
        let k = self.only_parameter()?;
        if let [(letter, n)] = point.combination[..] {
            let divided = |at: &TorsionValue| TorsionValue {
                order: at.order / num_integer::gcd(at.order, n.unsigned_abs()),
                ..at.clone()
            };
            return Some(self.findings.points[letter].torsion_parameters.as_ref()?.iter().map(divided).collect());
        }
        match torsion_parameters(&self.family.curve.frame, &model.curve, &point.point(), k) {
            Ok(values) => {
                Some(values.iter().map(|at| TorsionValue { value: at.value.to_string(), order: at.order }).collect())
            }
            Err(error) => {
                self.findings.undecided.push(format!("the torsion parameters of {}: {error}", point.name));
                None
            }
        }
    }
}

/// As in `-P + 2*Q`.
fn written_sum(combination: &[(String, i64)]) -> String {
    let term = |(letter, n): &(String, i64)| match n {
        1 => letter.clone(),
        -1 => format!("-{letter}"),
        _ => format!("{n}*{letter}"),
    };
    combination.iter().map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
}
