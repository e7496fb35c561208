//! Why a polynomial is not identically zero, on any component of a chain.
//!
//! Give the free variables values in a finite field. If no initial vanishes anywhere above these values, then every
//! solution with independent free variables specialises to a point above them: extend the assignment to a valuation
//! ring, where each main variable in turn is integral. So a polynomial that has no zero above the sample is nonzero
//! at every such solution, in characteristic 0 too. The chain need not be irreducible.

use num_traits::{One, Zero};

use super::poly::{Link, MAX_VARIABLES, Poly, ROOT, Ring};
use super::syntax::{Point, Program};
use super::values::Values;
use super::{Checked, Fault, require};

pub(crate) struct Sample {
    ring: Ring,
    pub values: Vec<(usize, Poly)>,
    /// The root's polynomial, if there is one, and then the images of the links.
    pub chain: Vec<Link>,
}

impl Sample {
    /// The point must give one value to each of `variables`, in ascending order, in a finite image of `ring`.
    pub fn new(
        ring: &Ring,
        program: &Program,
        point: &Point,
        variables: impl Iterator<Item = usize>,
    ) -> Checked<Sample> {
        let is_image = !point.modulus.is_zero() && (ring.modulus.is_zero() || ring.modulus == point.modulus);
        require(is_image && point.values.iter().map(|value| value.0).eq(variables), Fault::BadPoint)?;
        let mut values = Values::new(ring.modulo(&point.modulus));
        if ring.modulus.is_zero() {
            values.ring.require_field()?;
        }
        let mut read = |id| {
            let (value, divisors) = values.evaluate(program, id)?;
            let poly = values.numerator(&value)?;
            require(divisors.is_empty() && (0..MAX_VARIABLES).all(|v| poly.degree(v) == 0), Fault::BadPoint)?;
            Ok(poly)
        };
        let mut chain = Vec::new();
        if let Some(root) = point.root {
            let poly = read(root)?;
            require(
                poly.degree(ROOT) > 0 && poly.initial(ROOT).as_constant().is_some_and(One::is_one),
                Fault::BadPoint,
            )?;
            chain.push(Link { poly, main: ROOT });
        }
        let images = point.values.iter().map(|&(variable, id)| Ok((variable, read(id)?))).collect::<Checked<_>>()?;
        Ok(Sample { ring: values.ring, values: images, chain })
    }

    /// Takes in the next link of the chain, whose initial must have no zero above the sample.
    pub fn extend(&mut self, link: &Link) -> Checked<()> {
        require(self.has_no_zero(&link.poly.initial(link.main))?, Fault::MayVanish)?;
        self.chain.push(Link { poly: self.image(&link.poly)?, main: link.main });
        Ok(())
    }

    /// The polynomial with the values put in, by Horner's rule.
    fn image(&self, poly: &Poly) -> Checked<Poly> {
        let root = self.chain.first().filter(|link| link.main == ROOT).cloned();
        self.values.iter().try_fold(self.ring.sum([poly.clone()]), |poly, (variable, value)| {
            let step = |sum: Poly, part| Ok(self.ring.sum([self.ring.times(&sum, value)?, part]));
            self.ring.reduce(
                poly.coefficients(*variable).into_iter().rev().try_fold(Poly::default(), step)?,
                root.as_slice(),
            )
        })
    }

    /// Eliminates the main variables by Euclid's algorithm. Each remainder is zero at any common zero of the
    /// polynomial and the chain, so there is none if the last is a nonzero constant.
    pub fn has_no_zero(&self, poly: &Poly) -> Checked<bool> {
        let mut rest = self.ring.reduce(self.image(poly)?, &self.chain)?;
        for (level, link) in self.chain.iter().enumerate().rev() {
            let mut dividend = link.poly.clone();
            while rest.degree(link.main) > 0 {
                let divisor = Link { poly: rest, main: link.main };
                rest = self.ring.reduce(self.ring.remainder(dividend, &divisor)?, &self.chain[..level])?;
                dividend = divisor.poly;
            }
        }
        Ok(rest.as_constant().is_some())
    }
}
