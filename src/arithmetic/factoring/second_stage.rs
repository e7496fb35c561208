//! The second stage: whether a point Q has prime order between B1 and B2 modulo some prime p of n.
//!
//! Such a prime is i*d + j or i*d - j, with 0 < j < d, j = 1 mod 6 and j prime to d; then x(i*d*Q) = x(j*Q) modulo p.
//! Let F have the roots x(j*Q), and G the roots x(i*d*Q). The product of all differences is that of the values of
//! G mod F at the roots of F, which trees of products give in about sqrt(B2) operations. Zimmermann and Dodson, 20 years
//! of ECM, 2006; Bernstein, Scaled remainder trees, 2004.

use num_integer::Integer as _;

use super::attempt::{Bounds, Cancel, Stop};
use super::ladder::{Line, XOnly};
use crate::algebra::{Coefficients, Integer, ModularPoly, PolyModulus, Residue, Ring};

/// F takes at most this many bits, and its tree some twenty times as many.
const MAX_POLYNOMIAL_BITS: u64 = 1 << 25;

/// Products of the first primes, each with the number of its units.
const PRIMORIALS: [(u64, u64); 6] = [(6, 2), (30, 8), (210, 48), (2310, 480), (30030, 5760), (510510, 92160)];

/// The d that balances the work on F with that on G.
fn giant_step(bounds: Bounds, bits: u64) -> u64 {
    let steps = PRIMORIALS.iter().flat_map(|&(d, units)| (1..20).map(move |m| (d * m, units * m / 2)));
    let affordable = steps.filter(|&(_, degree)| degree * bits.max(128) <= MAX_POLYNOMIAL_BITS);
    affordable.min_by_key(|&(d, degree)| 2 * degree + (bounds.b2 - bounds.b1) / d).map_or(6, |(d, _)| d)
}

/// Ends without a stop when the point with abscissa `x` has no such order.
pub(super) fn second_stage(line: &mut Line, x: &Integer, bounds: Bounds, cancel: Cancel) -> Result<(), Stop> {
    if bounds.b2 <= bounds.b1 {
        return Ok(());
    }
    let n = line.modulus().clone();
    let (d, ring) = (giant_step(bounds, n.bits()), Coefficients::residues(&n));

    let mut multiples = Progression::new(line, x, 1, 6);
    let mut babies = Vec::new();
    for j in (1..d).step_by(6) {
        let point = multiples.advance(line, cancel)?;
        babies.extend((j.gcd(&d) == 1).then_some(point));
    }
    let tree = Tree::new(&ring, &line.abscissas(&babies)?, cancel)?;
    let f = PolyModulus::new(&tree.product);

    let (first, last) = ((bounds.b1 / d).max(1), bounds.b2.div_ceil(d));
    let mut multiples = Progression::new(line, x, first * d, d);
    let mut g = tree.product.int(1);
    for start in (first..=last).step_by(babies.len()) {
        let block = (start..=last).take(babies.len()).map(|_| multiples.advance(line, cancel));
        let giants = block.collect::<Result<Vec<_>, _>>()?;
        let part = Tree::new(&ring, &line.abscissas(&giants)?, cancel)?.product;
        g = f.reduce(g * f.reduce(part));
    }

    let mut values = Vec::new();
    tree.evaluate(f.fraction(&g), &mut values, cancel)?;
    Stop::unless_units(&values, &n)
}

/// The points (first + i*step)*Q.
struct Progression {
    current: XOnly,
    next: XOnly,
    step: XOnly,
}

impl Progression {
    fn new(line: &mut Line, x: &Integer, first: u64, step: u64) -> Progression {
        let [current, next, step] = [first, first + step, step].map(|k| line.multiple(&k.into(), x));
        Progression { current, next, step }
    }

    fn advance(&mut self, line: &mut Line, cancel: Cancel) -> Result<XOnly, Stop> {
        Stop::if_cancelled(cancel)?;
        let after = line.add(&self.next, &self.step, &self.current);
        Ok(std::mem::replace(&mut self.current, std::mem::replace(&mut self.next, after)))
    }
}

/// The monic polynomial with given roots, and those for each half of them.
struct Tree {
    product: ModularPoly,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    /// Every root is scaled by one unit, and negated, which changes no gcd.
    fn new(ring: &Coefficients, roots: &[Residue], cancel: Cancel) -> Result<Tree, Stop> {
        if let [root] = roots {
            return Ok(Tree { product: ring.poly(&[&root.scaled(), &Integer::one()]), halves: None });
        }
        let (left, right) = roots.split_at(roots.len() / 2);
        let (left, right) = (Tree::new(ring, left, cancel)?, Tree::new(ring, right, cancel)?);
        Stop::if_cancelled(cancel)?;
        Ok(Tree { product: &left.product * &right.product, halves: Some(Box::new([left, right])) })
    }

    /// Appends the values of G at the roots, given the leading terms of the fractional part of G/product.
    fn evaluate(&self, fraction: ModularPoly, values: &mut Vec<Integer>, cancel: Cancel) -> Result<(), Stop> {
        let Some([left, right]) = self.halves.as_deref() else {
            values.push(fraction.constant_term());
            return Ok(());
        };
        Stop::if_cancelled(cancel)?;
        for (half, other) in [(left, &right.product), (right, &left.product)] {
            half.evaluate(fraction.middle_product(other, other.degree()..self.product.degree()), values, cancel)?;
        }
        Ok(())
    }
}
