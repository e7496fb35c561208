//! Tate's algorithm: the special fibre of the minimal regular model, at any discrete valuation.
//!
//! The residue field need not be finite. In characteristics 2 and 3 it must hold the few p-th roots that are asked of it.
//! No other root is looked for: a [`Fibre`] carries the one polynomial whose roots decide which components are rational.
//! The steps are numbered as in Silverman, Advanced Topics in the Arithmetic of Elliptic Curves, IV.9.

use std::fmt;

use crate::algebra::{Ring, UPoly};
use crate::curves::weierstrass::Weierstrass;

/// A discrete valuation with uniformiser pi, on a ring such as Z or k[t] in which pi is prime.
pub(crate) trait Place {
    type Element: Ring;
    /// Says that a residue is no p-th power, which cannot happen in a perfect field.
    type NoRoot;

    fn uniformiser(&self) -> Self::Element;
    /// `None` for zero.
    fn valuation(&self, x: &Self::Element) -> Option<u64>;
    /// `x / pi^exponent`, for an `x` of at least that valuation.
    fn divide(&self, x: &Self::Element, exponent: u64) -> Self::Element;
    /// A small element congruent to `x` modulo pi: zero exactly when pi divides `x`.
    fn reduce(&self, x: &Self::Element) -> Self::Element;
    /// An inverse modulo pi, of an `x` that pi does not divide.
    fn invert(&self, x: &Self::Element) -> Self::Element;
    /// A p-th root modulo pi, where p is the characteristic of the residue field. Asked only when p is 2 or 3.
    fn frobenius_root(&self, x: &Self::Element) -> Result<Self::Element, Self::NoRoot>;
}

/// The Kodaira symbol of a fibre.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::upper_case_acronyms, reason = "these are Roman numerals")]
pub(crate) enum Kodaira {
    /// `I(0)` is a smooth fibre, and `I(n)` a polygon with n sides.
    I(u64),
    II,
    III,
    IV,
    IStar(u64),
    IVStar,
    IIIStar,
    IIStar,
}

impl Kodaira {
    /// The number of components over the algebraic closure, without multiplicity.
    pub fn components(self) -> u64 {
        match self {
            Kodaira::I(n) => n.max(1),
            Kodaira::II => 1,
            Kodaira::III => 2,
            Kodaira::IV => 3,
            Kodaira::IStar(n) => n + 5,
            Kodaira::IVStar => 7,
            Kodaira::IIIStar => 8,
            Kodaira::IIStar => 9,
        }
    }
}

impl fmt::Display for Kodaira {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kodaira::I(n) => write!(f, "I{n}"),
            Kodaira::II => f.write_str("II"),
            Kodaira::III => f.write_str("III"),
            Kodaira::IV => f.write_str("IV"),
            Kodaira::IStar(n) => write!(f, "I{n}*"),
            Kodaira::IVStar => f.write_str("IV*"),
            Kodaira::IIIStar => f.write_str("III*"),
            Kodaira::IIStar => f.write_str("II*"),
        }
    }
}

/// What Tate's algorithm finds.
#[derive(Clone, Debug)]
pub(crate) struct Fibre<R: Ring> {
    pub kodaira: Kodaira,
    /// On a model that is minimal at the place.
    pub discriminant_valuation: u64,
    /// Separable modulo pi, of degree 2 or 3. Galois permutes the components as it permutes the roots; `None` when it
    /// fixes them all.
    pub splitting: Option<UPoly<R>>,
}

impl<R: Ring> Fibre<R> {
    /// By Ogg's formula.
    pub fn conductor_exponent(&self) -> u64 {
        self.discriminant_valuation + 1 - self.kodaira.components()
    }

    /// The number of rational components of multiplicity 1, when `splitting` has `roots` roots in the residue field.
    pub fn tamagawa(&self, roots: u64) -> u64 {
        match self.kodaira {
            Kodaira::I(0) | Kodaira::II | Kodaira::IIStar => 1,
            Kodaira::I(n) if roots > 0 => n,
            Kodaira::I(n) => 2 - n % 2,
            Kodaira::III | Kodaira::IIIStar => 2,
            Kodaira::IV | Kodaira::IVStar | Kodaira::IStar(0) => 1 + roots,
            Kodaira::IStar(_) => 2 + roots,
        }
    }
}

/// A smooth model with integral coefficients, not always minimal, and the invariants that every place asks for.
pub(crate) struct Equation<'a, R> {
    curve: &'a Weierstrass<R>,
    pub c4: R,
    pub c6: R,
    pub discriminant: R,
}

impl<'a, R: Ring> Equation<'a, R> {
    pub fn new(curve: &'a Weierstrass<R>) -> Equation<'a, R> {
        Equation { curve, c4: curve.c4(), c6: curve.c6(), discriminant: curve.discriminant() }
    }

    pub fn fibre<P: Place<Element = R>>(&self, place: &P) -> Result<Fibre<R>, P::NoRoot> {
        let mut discriminant_valuation = place.valuation(&self.discriminant).expect("the curve is smooth");
        let mut model = Model { place, curve: self.curve.clone(), c4: self.c4.clone(), c6: self.c6.clone() };
        loop {
            if let Some((kodaira, splitting)) = model.classify(discriminant_valuation)? {
                return Ok(Fibre { kodaira, discriminant_valuation, splitting });
            }
            // Step 11: pi^i divides each a_i.
            model.curve = Weierstrass::new([1, 2, 3, 4, 6].map(|i| model.a(i, i)));
            (model.c4, model.c6) = (place.divide(&model.c4, 4), place.divide(&model.c6, 6));
            discriminant_valuation -= 12;
        }
    }
}

/// The discriminant of T^3 + b*T^2 + c*T + d.
pub(super) fn cubic_discriminant<R: Ring>(b: &R, c: &R, d: &R) -> R {
    let bc = b.times(c);
    (d.clone() * 18 + &bc) * bc - (b.pow(3) * d + c.pow(3)) * 4 - d.square() * 27
}

/// A model that is translated, step by step, to make its coefficients divisible by more of pi.
struct Model<'a, P: Place> {
    place: &'a P,
    curve: Weierstrass<P::Element>,
    c4: P::Element,
    c6: P::Element,
}

type Classified<R> = (Kodaira, Option<UPoly<R>>);
/// The outcome of a step on a quadratic: its result when there is a double root, and otherwise the quadratic.
type IfDouble<T, R> = Result<T, UPoly<R>>;

impl<R: Ring, P: Place<Element = R>> Model<'_, P> {
    /// Steps 1 to 10; `None` when the model is not minimal.
    fn classify(&mut self, discriminant_valuation: u64) -> Result<Option<Classified<R>>, P::NoRoot> {
        if discriminant_valuation == 0 {
            return Ok(Some((Kodaira::I(0), None)));
        }
        if !self.vanishes(&self.c4) {
            return Ok(Some((Kodaira::I(discriminant_valuation), Some(self.node_tangents()))));
        }
        self.move_cusp_to_origin()?;
        if !self.has_valuation(&self.curve.a6, 2) {
            return Ok(Some((Kodaira::II, None)));
        }
        if !self.has_valuation(&self.curve.b8(), 3) {
            return Ok(Some((Kodaira::III, None)));
        }
        if let Err(quadratic) = self.raise_y(1)? {
            return Ok(Some((Kodaira::IV, Some(quadratic))));
        }
        let slope =
            self.double_root(self.monic_quadratic(self.a(1, 0), -self.a(2, 0)))?.expect("a cusp has one tangent");
        self.curve = self.curve.translated(&self.int(0), &slope, &self.int(0));

        // Step 6: the cubic T^3 + b*T^2 + c*T + d.
        let (b, c, d) = (self.a(2, 1), self.a(4, 2), self.a(6, 3));
        if !self.vanishes(&cubic_discriminant(&b, &c, &d)) {
            return Ok(Some((Kodaira::IStar(0), Some(UPoly::new(vec![d, c, b, self.int(1)])))));
        }
        let spread = c.clone() * 3 - b.square();
        if !self.vanishes(&spread) {
            let root = match self.has_characteristic(2) {
                true => self.place.frobenius_root(&c)?,
                false => self.quotient(&(b * c - d * 9), &(spread * 2)),
            };
            self.shift_x(&root, 1);
            return self.chain_of_double_components().map(Some);
        }

        // Steps 8 to 10: a triple root.
        let root = match self.has_characteristic(3) {
            true => self.place.frobenius_root(&-d)?,
            false => self.quotient(&-b, &self.int(3)),
        };
        self.shift_x(&root, 1);
        if let Err(quadratic) = self.raise_y(2)? {
            return Ok(Some((Kodaira::IVStar, Some(quadratic))));
        }
        if !self.has_valuation(&self.curve.a4, 4) {
            return Ok(Some((Kodaira::IIIStar, None)));
        }
        Ok((!self.has_valuation(&self.curve.a6, 6)).then_some((Kodaira::IIStar, None)))
    }

    /// A quadratic with the same splitting field as the slopes of the two tangents at the node.
    fn node_tangents(&self) -> UPoly<R> {
        let Weierstrass { a1, a2, a3, .. } = &self.curve;
        if self.has_characteristic(2) {
            // The node has x = a3/a1.
            self.monic_quadratic(a1.clone(), self.quotient(a3, a1) + a2)
        } else {
            self.monic_quadratic(self.int(0), self.place.reduce(&self.c6))
        }
    }

    /// Step 2, when pi divides c4.
    fn move_cusp_to_origin(&mut self) -> Result<(), P::NoRoot> {
        let (curve, place, zero) = (&self.curve, self.place, self.int(0));
        let (x, y);
        if self.has_characteristic(2) {
            x = place.frobenius_root(&curve.a4)?;
            y = place.frobenius_root(&curve.equation(&x, &zero))?;
        } else {
            x = match self.has_characteristic(3) {
                true => place.frobenius_root(&-curve.b6())?,
                false => self.quotient(&-curve.b2(), &self.int(12)),
            };
            y = self.quotient(&-curve.psi2(&x, &zero), &self.int(2));
        }
        self.curve = curve.translated(&x, &zero, &y);
        Ok(())
    }

    /// Step 7: blows up in y and x by turns, until a quadratic has distinct roots.
    fn chain_of_double_components(&mut self) -> Result<Classified<R>, P::NoRoot> {
        let mut level = 2;
        loop {
            if let Err(quadratic) = self.raise_y(level)? {
                return Ok((Kodaira::IStar(2 * level - 3), Some(quadratic)));
            }
            match self.double_root(UPoly::new(vec![self.a(6, 2 * level + 1), self.a(4, level + 1), self.a(2, 1)]))? {
                Ok(root) => self.shift_x(&root, level),
                Err(quadratic) => return Ok((Kodaira::IStar(2 * level - 2), Some(quadratic))),
            }
            level += 1;
        }
    }

    /// Moves the double root of Y^2 + (a3/pi^level)*Y - a6/pi^(2*level) to zero, or returns that quadratic.
    fn raise_y(&mut self, level: u64) -> Result<IfDouble<(), R>, P::NoRoot> {
        Ok(self.double_root(self.monic_quadratic(self.a(3, level), -self.a(6, 2 * level)))?.map(|root| {
            let shift = root * self.place.uniformiser().pow(level);
            self.curve = self.curve.translated(&self.int(0), &self.int(0), &shift);
        }))
    }

    fn shift_x(&mut self, root: &R, level: u64) {
        let shift = self.place.uniformiser().pow(level) * root;
        self.curve = self.curve.translated(&shift, &self.int(0), &self.int(0));
    }

    /// The double root modulo pi of a quadratic that leads with a unit, or the quadratic when its roots differ.
    fn double_root(&self, quadratic: UPoly<R>) -> Result<IfDouble<R, R>, P::NoRoot> {
        let [c, b, a] = [0, 1, 2].map(|i| self.place.reduce(&quadratic.coefficients()[i]));
        Ok(if !self.vanishes(&(b.square() - a.times(&c) * 4)) {
            Err(quadratic)
        } else if self.has_characteristic(2) {
            Ok(self.place.frobenius_root(&self.quotient(&c, &a))?)
        } else {
            Ok(self.quotient(&-b, &(a * 2)))
        })
    }

    fn monic_quadratic(&self, linear: R, constant: R) -> UPoly<R> {
        UPoly::new(vec![constant, linear, self.int(1)])
    }

    /// a_index / pi^exponent.
    fn a(&self, index: u64, exponent: u64) -> R {
        self.place.divide(self.curve.coefficients()[index.min(5) as usize - 1], exponent)
    }

    fn int(&self, n: i64) -> R {
        self.curve.a1.int(n)
    }

    fn quotient(&self, numerator: &R, unit: &R) -> R {
        self.place.reduce(&(self.place.invert(unit) * numerator))
    }

    fn vanishes(&self, x: &R) -> bool {
        self.place.reduce(x).is_zero()
    }

    fn has_characteristic(&self, p: i64) -> bool {
        self.vanishes(&self.int(p))
    }

    fn has_valuation(&self, x: &R, at_least: u64) -> bool {
        self.place.valuation(x).is_none_or(|valuation| valuation >= at_least)
    }
}
