//! Short closed forms for the coordinates of a sum, such as Edwards' and Huff's.
//!
//! A coordinate of P + Q is sought as A/B, where A and B are both symmetric, or both antisymmetric, combinations of
//! products m(P)*n(Q) of small monomials. That is linear algebra. Sample points over a finite field show which products
//! are needed; the coefficients are then solved for exactly, and the identity is checked in the function field.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::algebra::function_field::{Element, Fraction, System, Tower};
use crate::algebra::{Field, Fq, Poly, Ring, Term, UPoly, Variable};
use crate::arithmetic::surface::Specialisation;
use crate::curves::plane::{Exponent, Model, complexity};
use crate::curves::weierstrass::Point;

/// The monomials, simplest first, in the orders that suit (2,2) curves, cubics and double covers of either axis.
const BASES: [&[Exponent]; 4] = [
    &[[0, 0], [1, 0], [0, 1], [1, 1], [2, 0], [0, 2], [2, 1], [1, 2]],
    &[[0, 0], [1, 0], [0, 1], [1, 1], [2, 1], [1, 2]],
    &[[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [3, 0], [2, 1], [4, 0]],
    &[[0, 0], [0, 1], [1, 0], [0, 2], [1, 1], [0, 3], [1, 2], [0, 4]],
];
/// Their pairs are more than the unknowns of any basis.
const SAMPLES: usize = 14;
/// A formula with more products than this is less clear than the way through the model. Its coefficients grow with the
/// number of parameters, so there is an entry for none, for one, for two, and for more.
const MAX_PRODUCTS: [usize; 4] = [22, 22, 16, 12];
/// So is a formula whose `complexity` is above this.
const MAX_LENGTH: u64 = 300;

/// `m(P)*n(Q) + sign*n(P)*m(Q)`, or `m(P)*m(Q)` alone, in the numerator or the denominator.
#[derive(Clone, Copy)]
struct Product {
    monomials: [Exponent; 2],
    sign: i64,
    is_below: bool,
}

impl Product {
    fn at<R: Ring>(&self, p: &[R; 2], q: &[R; 2]) -> R {
        let value = |[i, j]: Exponent, [x, y]: &[R; 2]| x.pow(i as u64) * y.pow(j as u64);
        let [m, n] = self.monomials;
        if m == n {
            value(m, p) * value(m, q)
        } else {
            value(m, p) * value(n, q) + value(n, p) * value(m, q) * self.sign
        }
    }
}

/// Gaussian elimination on columns as they come.
struct Eliminator<F> {
    /// Each reduced column with its pivot row, where it is 1, and its expression in the columns given.
    reduced: Vec<(usize, Vec<F>, Vec<F>)>,
}

impl<F: Field> Eliminator<F> {
    fn new() -> Eliminator<F> {
        Eliminator { reduced: Vec::new() }
    }

    /// Keeps an independent column. For a dependent one, gives the weights of a relation with those kept.
    fn push(&mut self, mut column: Vec<F>) -> Option<Vec<F>> {
        let mut weights: Vec<F> =
            (0..=self.reduced.len()).map(|i| column[0].int(i64::from(i == self.reduced.len()))).collect();
        for (pivot, earlier, expression) in &self.reduced {
            let factor = column[*pivot].clone();
            let entries = column.iter_mut().zip(earlier).chain(weights.iter_mut().zip(expression));
            for (entry, subtracted) in entries.filter(|(_, subtracted)| !factor.is_zero() && !subtracted.is_zero()) {
                *entry = entry.minus(&factor.times(subtracted));
            }
        }
        let Some((pivot, inverse)) = column.iter().enumerate().find_map(|(i, entry)| Some((i, entry.inverse()?)))
        else {
            return Some(weights);
        };
        let scaled = |entries: Vec<F>| entries.into_iter().map(|entry| entry * &inverse).collect();
        self.reduced.push((pivot, scaled(column), scaled(weights)));
        None
    }
}

/// Points of one fibre of the curve, and the sum of each pair.
struct Samples {
    points: Vec<[Fq; 2]>,
    sums: Vec<([usize; 2], [Fq; 2])>,
}

impl Samples {
    fn draw(model: &Model, fibre: &mut Specialisation) -> Option<Samples> {
        let (frame, curve) = (&model.maps.source().frame, fibre.curve.clone());
        let parameters: Vec<Fq> =
            (0..frame.x.0).map(|i| fibre.value(&frame.tower.variable(Variable(i)))).collect::<Option<_>>()?;
        let back = |point: &Point<Fq>| {
            let Point::Affine { x, y } = point else { return None };
            let at = |formula: &Element| {
                formula.evaluate(x, |variable| parameters.iter().chain([x, y]).nth(variable.0).cloned())
            };
            Some([at(&model.maps.back().0[0])?, at(&model.maps.back().0[1])?])
        };
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let above = |x: Fq| {
            let in_y = UPoly::new(vec![curve.equation(&x, &x.int(0)), curve.psi2(&x, &x.int(0)), x.int(1)]);
            Some(Point::Affine { y: in_y.roots().pop()?, x })
        };
        let on_model: Vec<Point<Fq>> =
            std::iter::repeat_with(|| curve.a1.field().random(&mut rng)).filter_map(above).take(SAMPLES).collect();
        let pairs = (0..SAMPLES).flat_map(|i| (0..i).map(move |j| [i, j]));
        Some(Samples {
            points: on_model.iter().map(back).collect::<Option<_>>()?,
            sums: pairs
                .map(|[i, j]| Some(([i, j], back(&curve.add(&on_model[i], &on_model[j]))?)))
                .collect::<Option<_>>()?,
        })
    }

    /// The products in the first relation A = B*(a coordinate of the sum).
    fn support(&self, basis: &[Exponent], sign: i64, axis: usize) -> Option<Vec<Product>> {
        let (mut on_curve, mut on_pairs) = (Eliminator::new(), Eliminator::new());
        let mut monomials: Vec<(Exponent, Vec<Fq>)> = Vec::new();
        let mut products = Vec::new();
        for &m in basis {
            let values: Vec<Fq> = self.points.iter().map(|[x, y]| x.pow(m[0] as u64) * y.pow(m[1] as u64)).collect();
            if on_curve.push(values.clone()).is_some() {
                continue;
            }
            monomials.push((m, values.clone()));
            for ((n, others), is_below) in
                monomials.iter().filter(|(n, _)| sign > 0 || *n != m).flat_map(|n| [(n, false), (n, true)])
            {
                let entry = |([p, q], sum): &([usize; 2], [Fq; 2])| {
                    let (first, second) = (&values[*p] * &others[*q], &others[*p] * &values[*q]);
                    let product = if *n == m {
                        first
                    } else if sign > 0 {
                        first + second
                    } else {
                        first - second
                    };
                    if is_below { product * &sum[axis] } else { product }
                };
                products.push(Product { monomials: [m, *n], sign, is_below });
                if let Some(weights) = on_pairs.push(self.sums.iter().map(entry).collect()) {
                    return Some(
                        products
                            .into_iter()
                            .zip(weights)
                            .filter(|(_, weight)| !weight.is_zero())
                            .map(|(product, _)| product)
                            .collect(),
                    );
                }
            }
        }
        None
    }
}

/// Two generic points of the curve and their sum. They are taken on the model, where adding is cheapest, and brought back.
struct GenericSum {
    /// The function field of pairs on the model, in the frame's coordinates and the two variables after them.
    pairs: Tower,
    summands: [[Element; 2]; 2],
    sum: [Element; 2],
}

impl GenericSum {
    fn of(model: &Model) -> Option<GenericSum> {
        let (curve, frame) = (model.maps.target(), &model.maps.target().frame);
        let variables: [Variable; 4] = std::array::from_fn(|i| Variable(frame.x.0 + i));
        let renamed =
            |v: Variable| Poly::variable(frame.tower.ground(), if v >= frame.x { Variable(v.0 + 2) } else { v });
        let first = curve.poly();
        let equations = vec![first.evaluate(&first, renamed), first];
        let system = System { unknowns: vec![variables[1], variables[3]], equations, nonzero: Vec::new() };
        let pairs = frame.tower.extend(&system).ok()?.components.pop()?.tower;
        let [x1, y1, x2, y2] = variables.map(|variable| pairs.variable(variable));
        let (p, q) = (Point::Affine { x: x1, y: y1 }, Point::Affine { x: x2, y: y2 });
        let back = |point: Point<Element>| {
            let Point::Affine { x, y } = point else { return None };
            model.maps.back().apply(curve, &[x, y])
        };
        Some(GenericSum { sum: back(model.curve.add(&p, &q))?, summands: [back(p)?, back(q)?], pairs })
    }
}

/// The coefficients of the columns on the monomials in the variables from `first` on, with the sparsest rows first.
fn coefficient_rows(columns: &[Poly], first: Variable) -> Vec<Vec<Poly>> {
    let mut rows: BTreeMap<Vec<u64>, Vec<Vec<Term>>> = BTreeMap::new();
    for (index, column) in columns.iter().enumerate() {
        for mut term in column.terms() {
            term.exponents.resize(first.0 + 4, 0);
            let monomial = term.exponents.split_off(first.0);
            rows.entry(monomial).or_insert_with(|| vec![Vec::new(); columns.len()])[index].push(term);
        }
    }
    let mut rows: Vec<Vec<Vec<Term>>> = rows.into_values().collect();
    rows.sort_by_cached_key(|row| row.iter().map(Vec::len).sum::<usize>());
    rows.iter().map(|row| row.iter().map(|terms| Poly::from_terms(columns[0].ground(), terms)).collect()).collect()
}

/// The quotient with this support that equals a coordinate of the sum.
fn solved(
    model: &Model,
    fibre: &mut Specialisation,
    generic: &GenericSum,
    axis: usize,
    support: &[Product],
) -> Option<Element> {
    let (frame, [p, q]) = (&model.maps.source().frame, &generic.summands);
    let [x1, y1, x2, y2] = std::array::from_fn(|i| Poly::variable(generic.pairs.ground(), Variable(frame.x.0 + i)));
    let products: Vec<Poly> =
        support.iter().map(|product| product.at(&[x1.clone(), y1.clone()], &[x2.clone(), y2.clone()])).collect();
    let column = |product: &Product| {
        let value = product.at(p, q);
        if product.is_below { value * &generic.sum[axis] } else { value }.fraction()
    };
    let fractions: Vec<Fraction> = support.iter().map(column).collect();
    let common =
        fractions.iter().try_fold(x1.int(1), |lcm, f| Some(f.denominator.divide(&lcm.gcd(&f.denominator))? * lcm))?;
    // The equation of the model is monic in Y, so a remainder scales nothing.
    let cleared = |f: &Fraction| Some(generic.pairs.remainder(&(common.divide(&f.denominator)? * &f.numerator)));
    let columns: Vec<Poly> = fractions.iter().map(cleared).collect::<Option<_>>()?;

    // Only rows that are independent in the sample fibre are worth solving exactly.
    let (mut independent, mut rows) = (Eliminator::new(), Vec::new());
    for row in coefficient_rows(&columns, frame.x) {
        if rows.len() + 1 >= support.len() {
            break;
        }
        let row: Vec<Element> = row.iter().map(|entry| frame.tower.element(entry)).collect();
        if independent.push(row.iter().map(|entry| fibre.value(entry)).collect::<Option<_>>()?).is_none() {
            rows.push(row);
        }
    }
    let mut exact = Eliminator::new();
    let weights = (0..support.len())
        .filter(|_| !rows.is_empty())
        .find_map(|i| exact.push(rows.iter().map(|row| row[i].clone()).collect()))?;
    let side = |is_below: bool| {
        let terms =
            support.iter().zip(&products).zip(&weights).filter(|((product, _), _)| product.is_below == is_below);
        terms.fold(frame.int(0), |sum, ((_, poly), weight)| sum + frame.tower.element(poly) * weight)
    };
    let formula = frame.tower.quotient(&(-side(false)).over(&side(true))?.fraction())?;
    let coordinates = [&p[0], &p[1], &q[0], &q[1]];
    let value = |variable: Variable| match variable.0.checked_sub(frame.x.0) {
        Some(index) => Some(coordinates[index].clone()),
        None => Some(generic.pairs.variable(variable)),
    };
    let holds = || formula.evaluate(&p[0], value).is_some_and(|found| found.equals(&generic.sum[axis]));
    (complexity(&formula) <= MAX_LENGTH && holds()).then_some(formula)
}

/// Short formulas for both coordinates of a sum, if found. The second summand is in the variables after the frame's.
pub(super) fn closed_forms(model: &Model) -> Option<[Element; 2]> {
    let mut fibre = Specialisation::of(&model.maps.source().frame, &model.curve)?;
    let samples = Samples::draw(model, &mut fibre)?;
    let [across, up] = model.maps.source().equation.degrees();
    let bases: &[&[Exponent]] = match (across, up) {
        (2, 2) => &BASES[..2],
        (_, 2) => &BASES[2..3],
        (2, _) => &BASES[3..],
        _ => &BASES[..1],
    };
    let signs: &[i64] = if *model.maps.source().frame.characteristic() == 2 { &[1] } else { &[1, -1] };
    let most = MAX_PRODUCTS[model.maps.source().frame.x.0.min(MAX_PRODUCTS.len() - 1)];
    let supports = [0, 1].map(|axis| {
        let found = bases.iter().flat_map(|basis| signs.iter().filter_map(|&sign| samples.support(basis, sign, axis)));
        // An antisymmetric formula cannot double a point, so it must be clearly shorter.
        found
            .filter(|support| support.len() <= most)
            .min_by_key(|support| support.len() + if support[0].sign < 0 { 4 } else { 0 })
    });
    let [Some(across), Some(up)] = supports else { return None };
    let generic = GenericSum::of(model)?;
    Some([solved(model, &mut fibre, &generic, 0, &across)?, solved(model, &mut fibre, &generic, 1, &up)?])
}
