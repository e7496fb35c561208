//! The order in which the methods are tried, and how much each may spend.

use std::collections::HashSet;

use super::general::Region;
use super::heegner::RankOne;
use super::isogeny::TwoTorsionModel;
use super::{Bound, Descents, FullDescent, GeneralDescent, IsogenyDescent, Method, Nonvanishing, Rank};
use super::{bad_primes, lift, search};
use crate::algebra::{Effort, Integer, Rational};
use crate::arithmetic::height::Span;
use crate::arithmetic::mordell_weil::MordellWeil;
use crate::arithmetic::reduction::two_torsion_roots;
use crate::arithmetic::torsion::Torsion;
use crate::curves::weierstrass::Point;

/// What one round may spend on each method.
struct Round {
    /// Pairs (u, v) through the sieve. It does some 10^10 a second.
    pairs: f64,
    /// Coefficients of the L-series.
    terms: f64,
    /// Work on Heegner points.
    heegner: f64,
}

const ROUNDS: [Round; 7] = [
    Round { pairs: 4e3, terms: 1e4, heegner: 0.0 },
    Round { pairs: 1e6, terms: 1e5, heegner: 0.0 },
    Round { pairs: 6e7, terms: 1e5, heegner: 2e6 },
    Round { pairs: 2e9, terms: 1e6, heegner: 3e7 },
    Round { pairs: 4e10, terms: 6e6, heegner: 5e8 },
    Round { pairs: 4e11, terms: 2e7, heegner: 5e9 },
    Round { pairs: 4e12, terms: 2e7, heegner: 5e10 },
];
/// A search on the curve itself gains least from more pairs, so in the long rounds it gets this share of them.
const DIRECT_SHARE: f64 = 1.0 / 8.0;
/// Of the points that one search finds, only this many of the smallest are examined.
const CANDIDATES_MAX: usize = 500;
/// Enough to see that a derivative is not 0, since the Birch and Swinnerton-Dyer formula keeps it far above 2^-20.
const GLANCE_BITS: u32 = 20;
/// No higher derivative is looked at.
const ORDER_MAX: usize = 8;

/// What is wanted besides the bounds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Goal {
    /// As many independent points as the lower bound, even when the L-function gives it without one.
    pub points: bool,
    /// A descent, even when the bounds meet without one.
    pub descent: bool,
    /// No more than to know whether the rank is 0, and with `points` one point.
    pub positivity: bool,
}

impl Goal {
    pub const POINTS: Goal = Goal { points: true, descent: false, positivity: false };

    fn is_met_early(self, rank: &Rank) -> bool {
        self.positivity && if self.points { !rank.points.is_empty() } else { rank.lower() > 0 }
    }
}

struct Candidate {
    point: Point<Rational>,
    height: f64,
}

/// Everything here is on the integral model.
struct Search<'a> {
    group: &'a MordellWeil,
    rank: Rank,
    /// 2 and the bad primes, if they are all known.
    primes: Option<Vec<Integer>>,
    /// The independent points among the user's.
    given: Span,
    candidates: Vec<Candidate>,
    seen: HashSet<Rational>,
    /// Where the general descent has yet to look.
    region: Option<Region>,
    looked_at_series: bool,
}

/// Bounds on the rank. `given` holds points of the given model, which may be dependent.
pub(crate) fn find(group: &MordellWeil, given: &[Point<Rational>], goal: Goal) -> Rank {
    let mut search = Search::new(group, given);
    let rounds = match group.effort() {
        Effort::Trial => 2,
        Effort::Bounded => 5,
        Effort::Unlimited => ROUNDS.len(),
    };
    for (index, round) in ROUNDS[..rounds].iter().enumerate() {
        search.run(round, index > 0, goal);
        // The first two rounds cost little, and often settle the rank as well.
        if index > 0 && goal.is_met_early(&search.rank) {
            break;
        }
    }
    search.finish(&ROUNDS[rounds - 1], goal)
}

/// The upper bound from one method alone; `None` when it does not apply or is out of reach.
pub(crate) fn bound_by(group: &MordellWeil, method: Method) -> Option<Bound> {
    let mut search = Search::new(group, &[]);
    match method {
        Method::SecondDescent => search.descend_again(),
        Method::GeneralDescent => search.descend_generally(ROUNDS[4].pairs),
        Method::Analytic => search.look_at_series(ROUNDS[4].terms),
        _ => {}
    }
    search.rank.bounds.into_iter().filter(|bound| bound.method == method).min_by_key(|bound| bound.value)
}

impl<'a> Search<'a> {
    /// Makes the descents that cost next to nothing.
    fn new(group: &'a MordellWeil, given: &[Point<Rational>]) -> Search<'a> {
        let (curve, bad) = (&group.model().curve, group.bad_primes());
        let odd = bad.all().ok().map(|all| all.iter().map(|local| local.prime.clone()).filter(|p| *p != 2));
        let primes: Option<Vec<Integer>> = odd.map(|odd| std::iter::once(2.into()).chain(odd).collect());
        let roots = two_torsion_roots(curve);
        let mut bounds = vec![match roots.len() {
            0 => Bound {
                value: bad_primes::without_two_torsion(bad, &curve.discriminant()),
                method: Method::BrumerKramer,
            },
            _ => Bound { value: bad_primes::with_two_torsion(bad), method: Method::BadPrimes },
        }];
        let (mut descents, mut region) = (Descents::default(), None);
        if let Some(primes) = &primes {
            let descend = |root| IsogenyDescent::new(TwoTorsionModel::new(group.heights().curve(), root), primes);
            descents.isogenies = roots.iter().map(descend).collect();
            bounds.extend(
                descents.isogenies.iter().map(|descent| Bound { value: descent.bound(), method: Method::Isogeny }),
            );
            region = roots.is_empty().then(|| Region::new(curve)).flatten();
            descents.full = roots.try_into().ok().and_then(|roots| FullDescent::new(roots, primes));
            bounds.extend(
                descents.full.iter().map(|descent| Bound { value: descent.bound(), method: Method::FullDescent }),
            );
        }
        let mut span = Span::new(group.heights().clone());
        for point in given.iter().map(|point| group.model().change.forward(point)) {
            descents.isogenies.iter_mut().for_each(|descent| descent.record(&point));
            // A dependent point adds nothing to the bound.
            let _ = span.insert(&point);
        }
        let (points, root_number) = (span.points().to_vec(), group.root_number().ok());
        let rank = Rank { points, bounds, root_number, nonvanishing: None, descents };
        Search {
            group,
            rank,
            primes,
            given: span,
            candidates: Vec::new(),
            seen: HashSet::new(),
            region,
            looked_at_series: false,
        }
    }

    fn is_open(&self) -> bool {
        self.rank.exact().is_none()
    }

    /// Whether more points are wanted, and the conjectures leave room for them.
    fn expects_points(&self, goal: Goal) -> bool {
        (goal.points || self.is_open())
            && self.rank.conjectured().is_some_and(|[_, most]| self.rank.points.len() < most)
    }

    fn run(&mut self, round: &Round, is_late: bool, goal: Goal) {
        if round.heegner > 0.0 && self.rank.lacks_a_point() && self.expects_points(goal) {
            self.admit(self.heegner_point(round.heegner).into_iter().collect());
        }
        if is_late && self.is_open() {
            self.descend_generally(round.pairs);
        }
        if self.expects_points(goal) {
            self.search_quartics(round.pairs);
        }
        if self.expects_points(goal) {
            let pairs = (round.pairs * DIRECT_SHARE).max(round.pairs.min(ROUNDS[1].pairs));
            self.admit_abscissas(search::abscissas(&self.group.model().curve, pairs));
        }
        if self.is_open() {
            self.look_at_series(round.terms);
        }
        if is_late && (self.is_open() || self.expects_points(goal)) {
            self.descend_again();
        }
        if is_late && self.expects_points(goal) {
            self.descend_generally(round.pairs * DIRECT_SHARE);
        }
    }

    fn finish(mut self, last: &Round, goal: Goal) -> Rank {
        if goal.descent {
            self.descend_generally(last.pairs);
            self.search_quartics(ROUNDS[1].pairs);
        }
        assert!(
            self.rank.points.len() <= self.rank.lower() && self.rank.lower() <= self.rank.upper().value,
            "the bounds cross"
        );
        self.rank.points = self.rank.points.iter().map(|point| self.group.model().change.back(point)).collect();
        self.rank
    }

    fn search_quartics(&mut self, pairs: f64) {
        let Descents { isogenies, general, .. } = &mut self.rank.descents;
        let share = pairs / (2 * isogenies.len()) as f64;
        let points = isogenies.iter_mut().flat_map(|descent| descent.search(share)).collect();
        let abscissas = general.as_mut().map_or_else(Vec::new, |descent| descent.search(pairs));
        self.admit(points);
        self.admit_abscissas(abscissas);
    }

    fn descend_again(&mut self) {
        let best = self.rank.descents.isogenies.iter_mut().map(IsogenyDescent::descend_again).min();
        let bound = best.map(|value| Bound { value, method: Method::SecondDescent });
        self.rank.bounds.extend(bound.filter(|bound| !self.rank.bounds.contains(bound)));
    }

    fn descend_generally(&mut self, pairs: f64) {
        let (Some(primes), Some(region)) = (&self.primes, self.region.take_if(|region| region.area() <= pairs)) else {
            return;
        };
        self.rank.descents.general = GeneralDescent::new(&self.group.model().curve, &region, primes);
        let bound = self.rank.descents.general.as_ref().map(GeneralDescent::bound);
        self.rank.bounds.extend(bound.map(|value| Bound { value, method: Method::GeneralDescent }));
    }

    fn look_at_series(&mut self, terms: f64) {
        // With two points no theorem applies, and a long series is not worth a conjecture.
        let terms = if self.rank.points.len() < 2 { terms } else { terms.min(ROUNDS[1].terms) };
        let Ok(series) = self.group.series() else { return };
        if series.terms(GLANCE_BITS) > terms || std::mem::replace(&mut self.looked_at_series, true) {
            return;
        }
        let mut orders = (usize::from(series.root_number() < 0)..=ORDER_MAX).step_by(2);
        self.rank.nonvanishing = orders.find_map(|order| {
            let value = series.derivative(order).ok()?;
            value
                .ball(GLANCE_BITS)
                .sign()
                .is_some_and(std::cmp::Ordering::is_ne)
                .then_some(Nonvanishing { order, value })
        });
        let order = self.rank.nonvanishing.as_ref().map(|found| found.order);
        self.rank
            .bounds
            .extend(order.filter(|&order| order < 2).map(|value| Bound { value, method: Method::Analytic }));
    }

    fn heegner_point(&self, budget: f64) -> Option<Point<Rational>> {
        let derivative = self.rank.nonvanishing.as_ref()?.value.ball(GLANCE_BITS).estimate();
        let torsion = Torsion::new(self.group.heights().curve()).order();
        RankOne { minimal: &self.group.model().curve, bad: self.group.bad_primes(), derivative, torsion }.point(budget)
    }

    fn admit_abscissas(&mut self, mut abscissas: Vec<Rational>) {
        abscissas.retain(|x| !self.seen.contains(x));
        abscissas.sort_by_key(Rational::bits);
        let points = abscissas.into_iter().take(CANDIDATES_MAX).filter_map(|x| lift(self.group.heights().curve(), x));
        self.admit(points.collect());
    }

    /// Chooses the independent points afresh: the user's first, and then the others by ascending height.
    fn admit(&mut self, mut points: Vec<Point<Rational>>) {
        let heights = self.group.heights();
        points.retain(|point| {
            matches!(point, Point::Affine { x, .. } if self.seen.insert(x.clone())) && !heights.is_torsion(point)
        });
        if points.is_empty() {
            return;
        }
        let torsion = Torsion::new(heights.curve()).points();
        for point in points {
            self.rank.descents.isogenies.iter_mut().for_each(|descent| descent.record(&point));
            let translates = torsion.iter().filter_map(|shift| match heights.curve().add(&point, &shift.point) {
                Point::Affine { x, .. } => Some(x),
                Point::Infinity => None,
            });
            let simplest = translates.min_by_key(|x| (x.numerator().abs().max(x.denominator().clone()), x.clone()));
            let point = simplest.and_then(|x| lift(heights.curve(), x)).unwrap_or(point);
            if self.candidates.iter().all(|candidate| candidate.point != point) {
                self.candidates.push(Candidate { height: heights.height(&point).ball(64).estimate(), point });
            }
        }
        self.candidates.sort_by(|a, b| a.height.total_cmp(&b.height));
        let (mut span, most) = (self.given.clone(), self.rank.upper().value);
        self.candidates.retain(|candidate| span.points().len() < most && span.offer(&candidate.point));
        if span.points().len() >= self.rank.points.len() {
            self.rank.points = span.points().to_vec();
        }
    }
}
