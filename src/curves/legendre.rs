//! Rational points of conics over Q: Legendre's test, and a small point when there is one.
//!
//! At each prime p of the determinant of a ternary form, either the form has no p-adic zero, or it is divisible by p
//! on a sublattice, where the quotient has a smaller determinant. What remains is unimodular. If it is indefinite,
//! a basis that is reduced for a positive form above it has a tiny Gram matrix, and a zero is in plain sight.
//! Only the determinant is factored. Simon, Solving quadratic equations using reduced unimodular quadratic forms.

use std::array::from_fn;
use std::fmt;

use crate::algebra::flint::lattice::reduced_basis;
use crate::algebra::{Effort, Factorization, Field, FiniteField, Integer, PrimePower, Rational, Ring, UPoly};

type Vector = [Integer; 3];

/// The quadratic form v -> v^T G v of a symmetric matrix G.
#[derive(Clone, Debug)]
pub(crate) struct TernaryForm(pub [Vector; 3]);

/// A completion of Q over which a conic has no point.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Obstruction {
    Real,
    Prime(Integer),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Solubility {
    /// A zero with coprime coordinates.
    Point(Vector),
    /// The obstructions in ascending order; they are all there when `complete`.
    Obstructed { places: Vec<Obstruction>, complete: bool },
    /// The answer depends on the factors of this number.
    Unfactored(Integer),
}

impl fmt::Display for Obstruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Obstruction::Real => f.write_str("R"),
            Obstruction::Prime(p) => write!(f, "Q_{p}"),
        }
    }
}

fn dot(u: &Vector, v: &Vector) -> Integer {
    &u[0] * &v[0] + &u[1] * &v[1] + &u[2] * &v[2]
}

fn cross(u: &Vector, v: &Vector) -> Vector {
    from_fn(|i| &u[(i + 1) % 3] * &v[(i + 2) % 3] - &u[(i + 2) % 3] * &v[(i + 1) % 3])
}

fn unit(i: usize, length: &Integer) -> Vector {
    from_fn(|j| if i == j { length.clone() } else { Integer::zero() })
}

fn combination(weights: &Vector, rows: &[Vector; 3]) -> Vector {
    from_fn(|j| dot(weights, &from_fn(|i| rows[i][j].clone())))
}

fn primitive(v: Vector) -> Vector {
    let content = v[0].gcd(&v[1]).gcd(&v[2]);
    let negative = v.iter().rfind(|entry| !entry.is_zero()).is_some_and(Integer::is_negative);
    let content = if negative { -content } else { content };
    v.map(|entry| entry.div_exact(&content))
}

/// An index at which `v` is a unit modulo p, and the multiple of `v` modulo p that is 1 there.
fn normalised(v: &Vector, p: &Integer) -> Option<(usize, Vector)> {
    let pivot = v.iter().position(|entry| !p.divides(entry))?;
    let inverse = v[pivot].pow_mod(&(p - 2), p);
    Some((pivot, from_fn(|i| (&v[i] * &inverse).symmetric_modulo(p))))
}

/// A basis of the vectors whose product with `normal` is divisible by p; `None` when all are.
fn hyperplane(normal: &Vector, p: &Integer) -> Option<[Vector; 3]> {
    let (pivot, normal) = normalised(normal, p)?;
    Some(from_fn(|i| {
        let mut row = unit(i, &Integer::one());
        row[pivot] = if i == pivot { p.clone() } else { -&normal[i] };
        row
    }))
}

impl TernaryForm {
    pub fn product(&self, u: &Vector, v: &Vector) -> Integer {
        dot(&combination(u, &self.0), v)
    }

    pub fn determinant(&self) -> Integer {
        dot(&self.0[0], &cross(&self.0[1], &self.0[2]))
    }

    /// The form on the given rows, divided by a number that divides it.
    fn restricted(&self, rows: &[Vector; 3], divisor: &Integer) -> TernaryForm {
        TernaryForm(from_fn(|i| from_fn(|j| self.product(&rows[i], &rows[j]).div_exact(divisor))))
    }

    /// A zero of a form with nonzero determinant, or the reason that there is none.
    pub fn solve(&self) -> Solubility {
        self.solve_knowing(&[])
    }

    /// The same, given some primes that are likely to divide the determinant.
    pub fn solve_knowing(&self, primes: &[Integer]) -> Solubility {
        let [[a, b, _], [_, d, _], _] = &self.0;
        let minor = a * d - b.square();
        if a.is_zero() {
            return Solubility::Point(unit(0, &Integer::one()));
        }
        if minor.is_zero() {
            return Solubility::Point(primitive([-b, a.clone(), Integer::zero()]));
        }
        let definite = minor > 0 && self.determinant().sign() == a.sign();
        let mut places = Vec::from_iter(definite.then_some(Obstruction::Real));

        let factors = self.factor_determinant(primes);
        let (mut form, mut basis) = (self.clone(), from_fn(|i| unit(i, &Integer::one())));
        for p in factors.primes.iter().map(|factor| &factor.prime) {
            while p.divides(&form.determinant()) {
                let Some((rows, divisor)) = form.smaller_at(p) else {
                    places.push(Obstruction::Prime(p.clone()));
                    break;
                };
                form = form.restricted(&rows, &divisor);
                basis = rows.map(|row| combination(&row, &basis));
            }
        }

        let complete = factors.cofactor.is_one();
        if !places.is_empty() {
            // Minimising never stops at 2. By Hilbert reciprocity the number of obstructions is even.
            places.extend((complete && places.len() % 2 == 1).then(|| Obstruction::Prime(2.into())));
            places.sort();
            return Solubility::Obstructed { places, complete };
        }
        let reduced = reduced_basis(&self.majorant().restricted(&basis, &Integer::one()).0);
        match self.small_zero(&reduced.map(|row| combination(&row, &basis))) {
            Some(zero) => Solubility::Point(primitive(zero)),
            None => Solubility::Unfactored(factors.cofactor),
        }
    }

    /// Splits the determinant by the entries first, so that a diagonal form only has its coefficients factored.
    fn factor_determinant(&self, primes: &[Integer]) -> Factorization {
        let mut rest = self.determinant().abs();
        let mut found = Factorization { primes: Vec::new(), cofactor: Integer::one() };
        let powers = primes.iter().map(|prime| PrimePower { prime: prime.clone(), exponent: rest.remove(prime) });
        found.primes.extend(powers.filter(|power| power.exponent > 0));
        let entries = self.0.iter().flatten().filter(|entry| !entry.is_zero()).cloned();
        for hint in entries.chain([Integer::zero()]) {
            let part = rest.gcd(&hint).factor_within(Effort::Bounded);
            for factor in &part.primes {
                rest.remove(&factor.prime);
            }
            rest = rest.div_exact(&part.cofactor);
            found.primes.extend(part.primes);
            found.cofactor *= part.cofactor;
        }
        found
    }

    /// For a prime of the determinant: a sublattice and a divisor of the form on it, whose quotient has fewer factors
    /// p in its determinant. `None` when the form has no p-adic zero.
    fn smaller_at(&self, p: &Integer) -> Option<([Vector; 3], Integer)> {
        let g = &self.0;
        let Some((pivot, kernel)) = (0..3).find_map(|i| normalised(&cross(&g[i], &g[(i + 1) % 3]), p)) else {
            // The rank modulo p is at most 1, and the form vanishes on its kernel.
            let kernel = g.iter().find_map(|row| hyperplane(row, p));
            return Some((kernel.unwrap_or_else(|| from_fn(|i| unit(i, &Integer::one()))), p.clone()));
        };
        let (i, j) = ((pivot + 1) % 3, (pivot + 2) % 3);
        if p.square().divides(&self.determinant()) {
            return Some(([kernel, unit(i, p), unit(j, p)], p.square()));
        }
        // Modulo p the conic is a pair of lines through the kernel; one of them must be rational.
        if p.divides(&g[i][i]) {
            return Some(([kernel, unit(i, &Integer::one()), unit(j, p)], p.clone()));
        }
        let field = FiniteField::new(p, 1);
        let binary = UPoly::new([&g[j][j], &(&g[i][j] * 2), &g[i][i]].map(|c| field.integer(c)).into());
        let mut isotropic = unit(j, &Integer::one());
        isotropic[i] = binary.roots().first()?.index();
        Some(([kernel, isotropic, unit(i, p)], p.clone()))
    }

    /// A multiple of the sum of |d_i| * l_i^2, where the form is the sum of d_i * l_i^2. No leading minor is zero.
    fn majorant(&self) -> TernaryForm {
        let mut rest: [[Rational; 3]; 3] = self.0.clone().map(|row| row.map(Rational::from));
        let mut sum: [[Rational; 3]; 3] = from_fn(|_| from_fn(|_| Rational::from(0)));
        for k in 0..3 {
            let row = rest[k].clone();
            let inverse = row[k].inverse().expect("no leading minor is zero");
            for (i, j) in (0..9).map(|n| (n / 3, n % 3)) {
                rest[i][j] -= &row[i] * &row[j] * &inverse;
                sum[i][j] += &row[i] * &row[j] * inverse.abs();
            }
        }
        let common = sum.iter().flatten().fold(Integer::one(), |common, entry| common.lcm(entry.denominator()));
        TernaryForm(sum.map(|row| row.map(|entry| entry.numerator() * common.div_exact(entry.denominator()))))
    }

    /// The least zero among the small combinations of a reduced basis.
    fn small_zero(&self, basis: &[Vector; 3]) -> Option<Vector> {
        let form = self.restricted(basis, &Integer::one());
        [2i64, 8].into_iter().find_map(|bound| {
            let span = move || -bound..=bound;
            (0..=bound)
                .flat_map(|a| span().flat_map(move |b| span().map(move |c| [a, b, c])))
                .filter(|weights| *weights != [0; 3])
                .map(|weights| weights.map(Integer::from))
                .filter(|weights| form.product(weights, weights).is_zero())
                .map(|weights| primitive(combination(&weights, basis)))
                .min_by_key(|zero| (zero[2].is_zero(), dot(zero, zero)))
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn diagonal(entries: [Integer; 3]) -> TernaryForm {
        TernaryForm(from_fn(|i| unit(i, &entries[i])))
    }

    fn is_soluble(form: &TernaryForm) -> bool {
        match form.solve() {
            Solubility::Point(zero) => {
                assert!(form.product(&zero, &zero).is_zero() && !dot(&zero, &zero).is_zero(), "{form:?}");
                true
            }
            Solubility::Obstructed { .. } => false,
            Solubility::Unfactored(n) => panic!("{n} was not factored"),
        }
    }

    #[test]
    fn obstructions_are_named() {
        let places = |entries: [i64; 3]| match diagonal(entries.map(Integer::from)).solve() {
            Solubility::Obstructed { places, .. } => places.iter().map(ToString::to_string).collect::<Vec<_>>(),
            _ => Vec::new(),
        };
        assert_eq!(places([1, 1, -3]), ["Q_2", "Q_3"]);
        assert_eq!(places([1, 1, 1]), ["R", "Q_2"]);
        assert_eq!(places([1, 1, -21]), ["Q_3", "Q_7"]);
        assert!(places([3, 8, -5]).is_empty());
    }

    #[test]
    fn agrees_with_a_search_in_holzers_box() {
        for (a, b, c) in (1..10i64).flat_map(|a| (a..10).flat_map(move |b| (1..14).map(move |c| (a, b, c)))) {
            let found = (0..14).any(|x| (0..14).any(|y| (1..14).any(|z| a * x * x + b * y * y == c * z * z)));
            assert_eq!(is_soluble(&diagonal([a, b, -c].map(Integer::from))), found, "{a} {b} {c}");
        }
    }

    #[test]
    fn a_change_of_basis_keeps_the_answer() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..300 {
            let form = diagonal(from_fn(|i| Integer::from(rng.random_range(1..40) * if i == 0 { -1 } else { 1 })));
            let rows = from_fn(|_| from_fn(|_| Integer::from(rng.random_range(-9..10))));
            let changed = form.restricted(&rows, &Integer::one());
            assert!(changed.determinant().is_zero() || is_soluble(&changed) == is_soluble(&form), "{changed:?}");
        }
    }

    #[test]
    fn thirty_digit_coefficients_get_a_point_of_holzers_size() {
        let mut prime = Integer::from(10).pow(29);
        let mut soluble = 0;
        for _ in 0..40 {
            let [a, b, c] = from_fn(|_| {
                prime = (&prime + Integer::from(10).pow(27)).next_prime();
                prime.clone()
            });
            let legendre = [(&b * &c).kronecker(&a), (&a * &c).kronecker(&b), (-&a * &b).kronecker(&c)] == [1; 3];
            let form = diagonal([a, b, -c]);
            assert_eq!(is_soluble(&form), legendre);
            if let Solubility::Point(zero) = form.solve() {
                assert!(zero.iter().all(|entry| entry.bits() <= 101));
                soluble += 1;
            }
        }
        assert!(soluble > 0);
    }
}
