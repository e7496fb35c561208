//! The x-line of a Montgomery curve B*y^2 = x^3 + A*x^2 + x modulo n.
//!
//! P and -P look alike on it, so a sum needs the difference. A point is O modulo a prime p exactly when p divides Z.
//! Montgomery, Speeding the Pollard and elliptic curve methods of factorization, 1987, section 10.3.

use super::attempt::Stop;
use crate::algebra::{Integer, Montgomery, Residue};

/// (X : Z) with x = X/Z.
#[derive(Clone)]
pub(super) struct XOnly {
    x: Residue,
    z: Residue,
}

pub(super) struct Line {
    ring: Montgomery,
    /// (A + 2)/4.
    a24: Residue,
    one: Residue,
    scratch: [Residue; 6],
}

impl Line {
    pub fn new(n: &Integer, a24: &Integer) -> Line {
        let ring = Montgomery::new(n);
        let one = ring.residue(&Integer::one());
        Line { a24: ring.residue(a24), scratch: std::array::from_fn(|_| one.clone()), one, ring }
    }

    pub fn modulus(&self) -> &Integer {
        self.ring.modulus()
    }

    /// k times the point with abscissa x, for k > 0, at 6 products and 4 squares for each bit.
    pub fn multiple(&mut self, k: &Integer, x: &Integer) -> XOnly {
        let (x, digits) = (self.ring.residue(x), k.limbs());
        // They are j*P and (j + 1)*P, as j runs through the leading digits of k.
        let mut low = XOnly { x: self.one.clone(), z: self.ring.residue(&Integer::zero()) };
        let mut high = XOnly { x: x.clone(), z: self.one.clone() };
        for bit in (0..k.bits() as usize).rev() {
            let is_set = digits[bit / 64] >> (bit % 64) & 1 == 1;
            let (doubled, added) = if is_set { (&mut high, &mut low) } else { (&mut low, &mut high) };
            self.add_unscaled(doubled, added);
            self.ring.multiply(&mut added.z, &self.scratch[2], &x);
            self.finish_doubling(doubled);
        }
        low
    }

    /// P + Q, given P - Q.
    pub fn add(&mut self, p: &XOnly, q: &XOnly, difference: &XOnly) -> XOnly {
        let mut sum = q.clone();
        self.add_unscaled(p, &mut sum);
        self.ring.multiply(&mut sum.z, &self.scratch[2], &difference.x);
        XOnly { x: self.ring.product(&sum.x, &difference.z), z: sum.z }
    }

    /// P + Q is (Z'*(s + t)^2 : X'*(s - t)^2), where P - Q = (X' : Z'), s = (Xp - Zp)*(Xq + Zq), t = (Xp + Zp)*(Xq - Zq).
    /// This leaves (s + t)^2 in Xq, and Xp + Zp, Xp - Zp, (s - t)^2 at the start of the scratch space.
    #[inline]
    fn add_unscaled(&mut self, p: &XOnly, q: &mut XOnly) {
        let (ring, [plus, minus, s, t, u, v]) = (&mut self.ring, &mut self.scratch);
        ring.add(plus, &p.x, &p.z);
        ring.subtract(minus, &p.x, &p.z);
        ring.add(u, &q.x, &q.z);
        ring.subtract(v, &q.x, &q.z);
        ring.multiply(s, minus, u);
        ring.multiply(t, plus, v);
        ring.add(u, s, t);
        ring.subtract(v, s, t);
        ring.square(&mut q.x, u);
        ring.square(s, v);
    }

    /// 2P is (s*t : (s - t)*(t + a24*(s - t))), where s = (X + Z)^2, t = (X - Z)^2. This follows `add_unscaled`.
    #[inline]
    fn finish_doubling(&mut self, p: &mut XOnly) {
        let (ring, [plus, minus, s, t, u, v]) = (&mut self.ring, &mut self.scratch);
        ring.square(s, plus);
        ring.square(t, minus);
        ring.multiply(&mut p.x, s, t);
        ring.subtract(u, s, t);
        ring.multiply(s, u, &self.a24);
        ring.add(v, t, s);
        ring.multiply(&mut p.z, u, v);
    }

    /// X/Z, or the divisor of n that prevents it.
    pub fn abscissa(&mut self, point: &XOnly) -> Result<Integer, Stop> {
        let x = self.abscissas(std::slice::from_ref(point))?;
        Ok(self.ring.integer(&x[0]))
    }

    /// Each X/Z, for one inversion in all.
    pub fn abscissas(&mut self, points: &[XOnly]) -> Result<Vec<Residue>, Stop> {
        // Each X times the Z before it, and the product of all Z.
        let (mut results, mut product) = (Vec::with_capacity(points.len()), self.one.clone());
        for point in points {
            results.push(self.ring.product(&point.x, &product));
            product = self.ring.product(&product, &point.z);
        }
        let Some(inverse) = self.ring.integer(&product).inverse_mod(self.ring.modulus()) else {
            return Err(Stop::among(points.iter().map(|point| point.z.scaled()), self.ring.modulus()));
        };
        let mut inverse = self.ring.residue(&inverse);
        for (result, point) in results.iter_mut().zip(points).rev() {
            *result = self.ring.product(result, &inverse);
            inverse = self.ring.product(&inverse, &point.z);
        }
        Ok(results)
    }
}
