//! Binary forms over Z, and the changes of variables that descents make in them.

use std::fmt;

use crate::algebra::{FiniteField, Integer, Ring, UPoly};

/// Below this, trying each residue beats setting up a finite field.
const ROOT_SEARCH_MAX: u64 = 200;

/// A homogeneous polynomial in u and v. Entry i is the coefficient of u^i.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Form(pub Vec<Integer>);

/// A change of the variables u and v.
#[derive(Clone, Debug)]
pub(super) enum Move {
    /// u becomes u + k*v.
    Translate(Integer),
    /// u becomes k*u.
    Stretch(Integer),
    Swap,
}

impl Form {
    pub(super) fn new<const N: usize>(coefficients: [Integer; N]) -> Form {
        Form(coefficients.to_vec())
    }

    pub(super) fn degree(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn value(&self, u: &Integer, v: &Integer) -> Integer {
        let start = (Integer::zero(), Integer::one());
        self.0.iter().rev().fold(start, |(sum, power), c| (sum * u + c * &power, power * v)).0
    }

    pub(super) fn content(&self) -> Integer {
        self.0.iter().fold(Integer::zero(), |gcd, c| gcd.gcd(c))
    }

    pub(super) fn scaled(&self, factor: &Integer) -> Form {
        Form(self.0.iter().map(|c| c * factor).collect())
    }

    pub(super) fn divided(&self, divisor: &Integer) -> Form {
        Form(self.0.iter().map(|c| c.div_exact(divisor)).collect())
    }

    /// For two forms of one degree.
    pub(super) fn plus(&self, other: &Form) -> Form {
        Form(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }

    pub(super) fn times(&self, other: &Form) -> Form {
        let mut product = vec![Integer::zero(); self.degree() + other.degree() + 1];
        for (i, a) in self.0.iter().enumerate() {
            for (j, b) in other.0.iter().enumerate() {
                product[i + j] += a * b;
            }
        }
        Form(product)
    }

    /// The value of a quadratic form at two forms of one degree.
    pub(super) fn of(&self, u: &Form, v: &Form) -> Form {
        v.scaled(&self.0[0]).plus(&u.scaled(&self.0[1])).times(v).plus(&u.times(u).scaled(&self.0[2]))
    }

    pub(super) fn moved(&self, change: &Move) -> Form {
        let mut c = self.0.clone();
        match change {
            Move::Swap => c.reverse(),
            Move::Stretch(k) => c.iter_mut().zip(0..).for_each(|(c, i)| *c *= k.pow(i)),
            Move::Translate(k) => {
                for start in 0..self.degree() {
                    for i in (start..self.degree()).rev() {
                        c[i] = &c[i + 1] * k + &c[i];
                    }
                }
            }
        }
        Form(c)
    }

    /// The roots of f(u, 1) modulo a prime that does not divide the content.
    pub(super) fn roots_modulo(&self, p: &Integer) -> Vec<Integer> {
        if let Some(p) = p.to_u64().filter(|&p| p < ROOT_SEARCH_MAX) {
            let residues: Vec<u64> = self.0.iter().rev().map(|c| c.residue(p)).collect();
            let is_root = |u: &u64| residues.iter().fold(0, |sum, c| (sum * u + c) % p) == 0;
            return (0..p).filter(is_root).map(Integer::from).collect();
        }
        self.modulo(p).roots().iter().map(|root| root.index()).collect()
    }

    /// f(u, 1) over GF(p).
    pub(super) fn modulo(&self, p: &Integer) -> UPoly<crate::algebra::Fq> {
        let field = FiniteField::new(p, 1);
        UPoly::new(self.0.iter().map(|c| field.integer(c)).collect())
    }

    /// The invariants I and J of a quartic.
    pub(super) fn invariants(&self) -> [Integer; 2] {
        let [e, d, c, b, a] = &self.0[..] else { unreachable!("a quartic has five coefficients") };
        let j = (a * e * 72 + b * d * 9 - c.square() * 2) * c - (a * d.square() + e * b.square()) * 27;
        [a * e * 12 - b * d * 3 + c.square(), j]
    }

    /// Whether a quartic has four distinct roots on the projective line.
    pub fn is_separable(&self) -> bool {
        let [i, j] = self.invariants();
        i.pow(3) * 4 != j.square()
    }

    /// The Hessian of a quartic, scaled to begin with 8*a*c - 3*b^2.
    pub(super) fn hessian(&self) -> Form {
        let [e, d, c, b, a] = &self.0[..] else { unreachable!("a quartic has five coefficients") };
        Form::new([
            c * e * 8 - d.square() * 3,
            b * e * 24 - c * d * 4,
            a * e * 48 + b * d * 6 - c.square() * 4,
            a * d * 24 - b * c * 4,
            a * c * 8 - b.square() * 3,
        ])
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = |name: &str, exponent| match exponent {
            0 => None,
            1 => Some(name.to_string()),
            _ => Some(format!("{name}^{exponent}")),
        };
        for (place, (i, c)) in self.0.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).enumerate() {
            let sign = [["", "-"], [" + ", " - "]][place.min(1)][usize::from(c.is_negative())];
            let size = Some(c.abs()).filter(|size| !size.is_one()).map(|size| size.to_string());
            let factors: Vec<_> = [size, power("u", i), power("v", self.degree() - i)].into_iter().flatten().collect();
            write!(f, "{sign}{}", factors.join("*"))?;
        }
        Ok(())
    }
}

#[cfg(test)]
pub(super) fn form<const N: usize>(coefficients: [i64; N]) -> Form {
    Form::new(coefficients.map(Integer::from))
}
