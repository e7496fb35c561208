//! Descent by 2-isogeny, between E: y^2 = x*(x^2 + a*x + b) and E': y^2 = x*(x^2 - 2*a*x + a^2 - 4*b).
//!
//! On either curve, x modulo squares is a homomorphism. A squarefree d | b is one of its values exactly when the
//! quartic w^2 = d*u^4 + a*u^2*v^2 + (b/d)*v^4 has a rational point, and the two images have 2^(rank + 2) pairs of
//! members. The d whose quartics have points in every completion form the Selmer group, which bounds the image.
//! Silverman, The Arithmetic of Elliptic Curves, X.4.9.

use super::covering::{Covering, find_point};
use super::form::Form;
use super::local::Place;
use super::search::lift;
use super::second::descendants;
use super::selmer::{LocalImage, combination, product, squarefree_part};
use super::sieve::Square;
use crate::algebra::{Field, Integer, Rational, Ring};
use crate::arithmetic::torsion::Torsion;
use crate::curves::weierstrass::{Change, Point, Weierstrass};

/// At most 2^this many quartics of one Selmer group are searched.
const SEARCHED_DIMENSION_MAX: usize = 9;
/// The second descent solves a conic for each class and each squarefree number: at most 2^this many.
const SECOND_DESCENT_MAX: usize = 13;
/// With more generators than this, only a basis of the Selmer group is listed.
const LISTED_DIMENSION_MAX: usize = 8;

/// y^2 = x*(x^2 + a*x + b), and how the curve that was given is brought to that form.
pub(super) struct TwoTorsionModel {
    pub a: Integer,
    pub b: Integer,
    change: Change<Rational>,
}

impl TwoTorsionModel {
    /// `root` is 4*x at a point of order 2.
    pub fn new(curve: &Weierstrass<Rational>, root: &Integer) -> TwoTorsionModel {
        let half = Rational::new(1.into(), 2.into()).expect("2 is not zero");
        let r = Rational::from(root.clone()) * half.square();
        let (s, t) = (-&curve.a1 * &half, -(&curve.a1 * &r + &curve.a3) * &half);
        let change = |u| Change { u, r: r.clone(), s: s.clone(), t: t.clone() };
        let integral = |change: Change<Rational>| {
            let model = change.curve(curve);
            Some(TwoTorsionModel { a: model.a2.to_integer()?.clone(), b: model.a4.to_integer()?.clone(), change })
        };
        integral(change(1.into())).or_else(|| integral(change(half.clone()))).expect("the second model is integral")
    }
}

/// What is known of one quartic.
#[derive(Clone, Debug)]
pub(crate) enum Finding {
    Point {
        u: Integer,
        v: Integer,
        w: Integer,
    },
    NoPoint(Place),
    /// It has points in every completion, but none of its descendants has.
    NoDescendant,
    /// It has points in every completion, and no rational point was found.
    Open,
}

#[derive(Clone, Debug)]
pub(crate) struct Quartic {
    pub d: Integer,
    pub form: Form,
    pub finding: Finding,
}

/// A coset of the classes with known points, and the quartics of the second descent above it.
struct Lifted {
    d: Integer,
    descendants: Vec<Covering>,
}

/// The descent on one of the two curves.
pub(crate) struct Side {
    a: Integer,
    b: Integer,
    curve: Weierstrass<Rational>,
    primes: Vec<Integer>,
    images: Vec<LocalImage>,
    selmer: Vec<Integer>,
    /// Points with independent classes. No class has the pivot of an earlier one.
    known: Vec<(Integer, Point<Rational>)>,
    lifted: Vec<Lifted>,
    /// What the second descent leaves of the Selmer group's dimension.
    second_dimension: Option<usize>,
}

impl Side {
    fn new(a: Integer, b: Integer, primes: &[Integer]) -> Side {
        let image = |place: Place| {
            let mut image = LocalImage::trivial(place.clone());
            image.insert(std::slice::from_ref(&b));
            for d in place.representatives() {
                let quartic = Form::new([&b * &d, 0.into(), &a * d.square(), 0.into(), d.pow(3)]);
                let class = [d];
                if !image.contains(&class) && place.has_point(&quartic) {
                    image.insert(&class);
                }
            }
            image
        };
        let images: Vec<LocalImage> = Place::all(primes).map(image).collect();
        let candidates = generators(&b, primes).into_iter().map(|d| [d]).collect();
        let selmer =
            images.iter().fold(candidates, |basis, image| image.restrict(basis)).into_iter().flatten().collect();
        let curve = Weierstrass::new([0.into(), a.clone(), 0.into(), b.clone(), 0.into()].map(Rational::from));
        let (primes, known, lifted) = (primes.to_vec(), Vec::new(), Vec::new());
        let mut side = Side { a, b, curve, primes, images, selmer, known, lifted, second_dimension: None };
        for generator in Torsion::new(&side.curve).generators() {
            side.record(generator.point);
        }
        side
    }

    pub fn curve(&self) -> &Weierstrass<Rational> {
        &self.curve
    }

    pub fn selmer_dimension(&self) -> usize {
        self.selmer.len()
    }

    /// The dimension of the group of classes with a known point.
    pub fn known_dimension(&self) -> usize {
        self.known.len()
    }

    fn quartic(&self, d: &Integer) -> Form {
        Form::new([self.b.div_exact(d), 0.into(), self.a.clone(), 0.into(), d.clone()])
    }

    /// Whether `d` has the pivot of `class`, which is its least prime, or else its sign.
    fn has_pivot(&self, d: &Integer, class: &Integer) -> bool {
        self.primes.iter().find(|p| p.divides(class)).map_or(d.is_negative(), |p| p.divides(d))
    }

    /// What is left of `d` after dividing by members of an echelon basis, and which those were.
    fn reduce<'a>(&self, d: &Integer, basis: impl Iterator<Item = &'a Integer>) -> (Integer, Vec<usize>) {
        let (mut rest, mut used) = (d.clone(), Vec::new());
        for (i, class) in basis.enumerate() {
            if self.has_pivot(&rest, class) {
                rest = product(&rest, class);
                used.push(i);
            }
        }
        (rest, used)
    }

    fn remainder(&self, d: &Integer) -> Integer {
        self.reduce(d, self.known.iter().map(|(class, _)| class)).0
    }

    /// The sum of `start` and the known points whose classes go into `d`.
    fn plus_known(&self, start: Point<Rational>, d: &Integer) -> Point<Rational> {
        let (_, used) = self.reduce(d, self.known.iter().map(|(class, _)| class));
        used.into_iter().fold(start, |sum, i| self.curve.add(&sum, &self.known[i].1))
    }

    /// Takes note of a point. If its class was known, gives it back with known points added to make the class trivial.
    fn record(&mut self, point: Point<Rational>) -> Option<Point<Rational>> {
        let Point::Affine { x, .. } = &point else { return None };
        let d = squarefree_part(if x.is_zero() { &self.b } else { x.numerator() }, &self.primes);
        let (rest, sum) = (self.remainder(&d), self.plus_known(point, &d));
        if rest.is_one() {
            return Some(sum);
        }
        self.known.push((rest, sum));
        None
    }

    /// A basis of the Selmer group modulo the known classes.
    fn open_basis(&self) -> Vec<Integer> {
        self.selmer.iter().fold(Vec::new(), |mut basis, d| {
            let (rest, _) = self.reduce(&self.remainder(d), basis.iter());
            basis.extend((!rest.is_one()).then_some(rest));
            basis
        })
    }

    /// Searches the quartics that are still open, or their descendants once there are any.
    fn search(&mut self, pairs: f64) -> Vec<Point<Rational>> {
        let mut coverings: Vec<(Integer, Covering)> = Vec::new();
        if self.second_dimension.is_some() {
            for Lifted { d, descendants } in &self.lifted {
                coverings.extend(descendants.iter().map(|covering| (d.clone(), covering.clone())));
            }
        } else {
            // Members of one coset have points of quite different sizes, so the whole group is tried.
            let classes = (1..1 << self.selmer.len().min(SEARCHED_DIMENSION_MAX)).map(|i| combination(&self.selmer, i));
            coverings.extend(classes.map(|d| {
                let numerator = Form::new([0.into(), 0.into(), d.clone()]);
                let denominator = Form::new([1.into(), 0.into(), 0.into()]);
                (d.clone(), Covering { quartic: self.quartic(&d), numerator, denominator })
            }));
        }
        coverings.retain(|(d, _)| !self.remainder(d).is_one());
        let (share, mut found) = (pairs / coverings.len() as f64 + 100.0, Vec::new());
        for (d, covering) in coverings {
            if !self.remainder(&d).is_one() {
                let point = find_point(&covering.quartic, share).and_then(|at| lift(&self.curve, covering.image(&at)?));
                if let Some(point) = point {
                    self.record(point.clone());
                    found.push(point);
                }
            }
        }
        found
    }

    /// Finds the descendants of one class in each open coset. A coset without any holds no class of a point.
    fn descend_again(&mut self) {
        let basis = self.open_basis();
        if self.second_dimension.is_some() || basis.len() + self.primes.len() + 1 > SECOND_DESCENT_MAX {
            return;
        }
        let lifted = (1..1 << basis.len()).map(|i| {
            let d = combination(&basis, i);
            Some(Lifted { descendants: descendants(&self.a, &self.b, &d, &self.primes)?, d })
        });
        let Some(lifted) = lifted.collect::<Option<Vec<Lifted>>>() else { return };
        let survivors = 1 + lifted.iter().filter(|coset| !coset.descendants.is_empty()).count();
        (self.second_dimension, self.lifted) = (Some(self.known.len() + survivors.ilog2() as usize), lifted);
    }

    /// Whether [`Side::quartics`] lists every squarefree divisor of b, and not just a basis of the Selmer group.
    pub fn lists_all(&self) -> bool {
        generators(&self.b, &self.primes).len() <= LISTED_DIMENSION_MAX
    }

    pub fn quartics(&self) -> Vec<Quartic> {
        let generators = generators(&self.b, &self.primes);
        let mut classes: Vec<Integer> = match self.lists_all() {
            true => (0..1 << generators.len()).map(|i| combination(&generators, i)).collect(),
            false => self.selmer.clone(),
        };
        classes.sort_by_key(|d| (d.abs(), d.is_negative()));
        classes.into_iter().map(|d| Quartic { form: self.quartic(&d), finding: self.finding(&d), d }).collect()
    }

    fn finding(&self, d: &Integer) -> Finding {
        if let Some(image) = self.images.iter().find(|image| !image.contains(std::slice::from_ref(d))) {
            return Finding::NoPoint(image.place.clone());
        }
        if !self.remainder(d).is_one() {
            let is_barren =
                |coset: &Lifted| coset.descendants.is_empty() && self.remainder(&product(d, &coset.d)).is_one();
            return if self.lifted.iter().any(is_barren) { Finding::NoDescendant } else { Finding::Open };
        }
        let quartic = self.quartic(d);
        let Square { u, v, w } = find_point(&quartic, 1e4).unwrap_or_else(|| {
            let (u, v) = match self.plus_known(Point::Infinity, d) {
                Point::Infinity => (Integer::one(), Integer::zero()),
                Point::Affine { x, .. } => {
                    let ratio = x.over(&d.clone().into()).and_then(|q| q.sqrt()).expect("x is d times a square");
                    (ratio.numerator().clone(), ratio.denominator().clone())
                }
            };
            Square { w: quartic.value(&u, &v).sqrt().expect("the point is on the curve"), u, v }
        });
        Finding::Point { u, v, w }
    }
}

/// -1 and the primes of b.
fn generators(b: &Integer, primes: &[Integer]) -> Vec<Integer> {
    std::iter::once(Integer::from(-1)).chain(primes.iter().filter(|p| p.divides(b)).cloned()).collect()
}

pub(crate) struct IsogenyDescent {
    change: Change<Rational>,
    /// E, then E'.
    pub sides: [Side; 2],
}

impl IsogenyDescent {
    /// `primes` holds 2 and every prime of bad reduction.
    pub(super) fn new(model: TwoTorsionModel, primes: &[Integer]) -> IsogenyDescent {
        let TwoTorsionModel { a, b, change } = model;
        let isogenous = Side::new(&a * -2, a.square() - &b * 4, primes);
        IsogenyDescent { change, sides: [Side::new(a, b, primes), isogenous] }
    }

    pub fn bound(&self) -> usize {
        self.sides[0].selmer.len() + self.sides[1].selmer.len() - 2
    }

    /// The bound after a second descent, as far as that is affordable.
    pub(super) fn descend_again(&mut self) -> usize {
        self.sides.iter_mut().for_each(Side::descend_again);
        self.sides.iter().map(|side| side.second_dimension.unwrap_or(side.selmer.len())).sum::<usize>() - 2
    }

    /// Takes note of a point of the given curve.
    pub(super) fn record(&mut self, point: &Point<Rational>) {
        // When x is a square t^2, the point comes from E', from x' = a + 2*x + 2*y/t.
        if let Some(Point::Affine { x, y }) = &self.sides[0].record(self.change.forward(point))
            && let Some(slope) = x.sqrt().and_then(|t| y.over(&t))
            && let Some(above) = lift(&self.sides[1].curve, (slope + x) * 2 + &self.sides[0].curve.a2)
        {
            self.sides[1].record(above);
        }
    }

    /// New points of the given curve, from about `pairs` pairs on each side.
    pub(super) fn search(&mut self, pairs: f64) -> Vec<Point<Rational>> {
        let [mut found, isogenous] = self.sides.each_mut().map(|side| side.search(pairs));
        let dual = |point: Point<Rational>| {
            let Point::Affine { x, y } = point else { return None };
            lift(&self.sides[0].curve, y.over(&(x * 2))?.square())
        };
        found.extend(isogenous.into_iter().filter_map(dual));
        found.iter().map(|point| self.change.back(point)).collect()
    }
}
