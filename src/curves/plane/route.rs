//! Birational moves of the plane, and a record of those that led from one equation to another.
//!
//! Two kinds generate all that is needed: monomial changes, and changes of one coordinate that are affine over the other.

use super::branch::Chart;
use super::frame::exact_quotient;
use super::{Bivariate, Frame, PlaneCurve, RationalMap};
use crate::algebra::function_field::Element;
use crate::algebra::{Field, Ring, UPoly};

type Polynomial = UPoly<Element>;

#[derive(Clone, Debug)]
enum Move {
    Monomial(Chart),
    /// The new y is (scale(x) * y + shift(x)) / divisor(x).
    Fibred {
        scale: Polynomial,
        shift: Polynomial,
        divisor: Polynomial,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    /// Where the moves have led.
    pub curve: PlaneCurve,
    moves: Vec<Move>,
}

impl Move {
    fn forward(&self, point: [Element; 2]) -> [Element; 2] {
        match (self, point) {
            (Move::Monomial(chart), point) => chart.inverse().point(&point),
            (Move::Fibred { scale, shift, divisor }, [x, y]) => {
                let y = (scale.evaluate(&x) * y + shift.evaluate(&x)).over(&divisor.evaluate(&x));
                [x, y.expect("a move is birational")]
            }
        }
    }

    fn inverse(&self) -> Move {
        match self.clone() {
            Move::Monomial(chart) => Move::Monomial(chart.inverse()),
            Move::Fibred { scale, shift, divisor } => Move::Fibred { scale: divisor, shift: -shift, divisor: scale },
        }
    }
}

impl Route {
    pub fn start(curve: &PlaneCurve) -> Route {
        Route { curve: curve.clone(), moves: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.moves.is_empty()
    }

    pub fn frame(&self) -> &Frame {
        &self.curve.frame
    }

    pub fn equation(&self) -> &Bivariate<Element> {
        &self.curve.equation
    }

    /// The coefficient of x^i * y^j.
    pub fn a(&self, i: i64, j: i64) -> Element {
        self.equation().coefficient([i, j])
    }

    /// The new coordinates as functions of the first ones.
    pub fn forward(&self) -> RationalMap {
        RationalMap(self.moves.iter().fold(self.frame().coordinates(), |point, step| step.forward(point)))
    }

    /// The first coordinates as functions of the new ones.
    pub fn back(&self) -> RationalMap {
        RationalMap(
            self.moves.iter().rev().fold(self.frame().coordinates(), |point, step| step.inverse().forward(point)),
        )
    }

    pub fn enter(&mut self, chart: Chart) {
        if chart != Chart::AFFINE {
            self.curve.equation = chart.equation(self.equation());
            self.moves.push(Move::Monomial(chart));
        }
    }

    pub fn swap(&mut self) {
        self.enter(Chart::SWAP);
    }

    /// Makes (scale(x) * y + shift(x)) / divisor(x) the new y. Neither `scale` nor `divisor` is zero.
    pub fn change_y(&mut self, scale: Polynomial, shift: Polynomial, divisor: Polynomial) {
        let old_y = Bivariate::from_rows(&[-&shift, divisor.clone()]);
        let (mut sum, mut weight) = (old_y.int(0), scale.int(1));
        for row in self.equation().rows().iter().rev() {
            sum = sum * &old_y + Bivariate::from_rows(&[row * &weight]);
            weight *= &scale;
        }
        let mut rows = sum.rows();
        for factor in [&scale, &divisor].into_iter().filter(|factor| factor.degree() > 0) {
            while let Some(quotients) = rows.iter().map(|row| exact_quotient(row, factor)).collect() {
                rows = quotients;
            }
        }
        self.curve.equation = Bivariate::from_rows(&rows);
        self.moves.push(Move::Fibred { scale, shift, divisor });
    }

    /// Makes `scale(x) * y` the new y.
    pub fn scale_y(&mut self, scale: Polynomial) {
        let (zero, one) = (scale.int(0), scale.int(1));
        self.change_y(scale, zero, one);
    }

    /// Makes `y + coefficient * x^degree` the new y.
    pub fn shear(&mut self, coefficient: Element, degree: u64) {
        if !coefficient.is_zero() {
            let shift = UPoly::x(&coefficient).pow(degree).scaled(&coefficient);
            self.change_y(shift.int(1), shift.clone(), shift.int(1));
        }
    }

    /// Moves a point to the origin.
    pub fn centre(&mut self, [x, y]: &[Element; 2]) {
        self.shear(-y, 0);
        if !x.is_zero() {
            self.swap();
            self.shear(-x, 0);
            self.swap();
        }
    }
}
