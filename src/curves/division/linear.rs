//! f_m on y^2 = x^3 + a*x + b with symbolic a and b, by McKee's linear recurrence (Math. Comp. 63, 1994).
//!
//! With n = m^2, e = 0 for odd m and 1 for even m, and c = (n - 3e)*(n - 1 - 3e)/4, f_m obeys
//!
//! (x^3 + a*x + b)*f_xx - ((n - 3/2 - 3e)*x^2 + (2n/3 - 1/2 - e)*a)*f_x + c*x*f + n*(2/3*a^2*f_b - 3*b*f_a) = 0.
//!
//! It has weight d when x, a, b weigh 1, 2, 3. Comparing the terms in a^r*b^s gives their coefficient from four of
//! lower weight, with word-size multipliers and one exact division.

use crate::algebra::{Integer, Ring};

/// The name under which a proof lists this recurrence.
pub(crate) const THEOREM: &str = "McKee's recurrence for the coefficients of a division polynomial";

/// `coefficient * a^a_power * b^b_power * x^x_power`.
pub(crate) struct ShortTerm {
    pub coefficient: Integer,
    pub a_power: u64,
    pub b_power: u64,
    pub x_power: u64,
}

/// The nonzero terms of f_m for m >= 1, by descending powers of x and then of a.
pub(crate) fn short_terms(m: u64) -> Vec<ShortTerm> {
    let (n, e, d) = ((m * m) as i64, 1 - (m % 2) as i64, super::degree(m) as i64);
    let c = (n - 3 * e) * (n - 1 - 3 * e) / 4;
    // Row w holds the coefficients with 2r + 3s = w. There s has the parity of w, so s/2 is the index.
    let mut rows = vec![vec![Integer::from(if e == 1 { m / 2 } else { m })]];
    for weight in 1..=d {
        let j = d - weight;
        // Six times the equation, which clears its denominators.
        let divisor = Integer::from((6 * n - 9 - 18 * e) * j - 6 * j * (j - 1) - 6 * c);
        let coefficient = |s: i64| {
            let r = (weight - 3 * s) / 2;
            let earlier = [
                (r - 1, s, (j + 2) * (6 * (j + 1) - (4 * n - 3 - 6 * e))),
                (r, s - 1, 6 * (j + 3) * (j + 2)),
                (r - 2, s + 1, 4 * n * (s + 1)),
                (r + 1, s - 1, -18 * n * (r + 1)),
            ];
            let mut sum = Integer::zero();
            for (r, s, multiplier) in earlier.into_iter().filter(|&(r, s, _)| r >= 0 && s >= 0) {
                sum.add_multiple(multiplier, &rows[(2 * r + 3 * s) as usize][s as usize / 2]);
            }
            sum.div_exact(&divisor)
        };
        rows.push((weight % 2..=weight / 3).step_by(2).map(coefficient).collect());
    }
    let terms = rows.into_iter().zip(0..).flat_map(|(row, weight): (_, u64)| {
        row.into_iter().zip((weight % 2..).step_by(2)).map(move |(coefficient, b_power)| ShortTerm {
            coefficient,
            a_power: (weight - 3 * b_power) / 2,
            b_power,
            x_power: d as u64 - weight,
        })
    });
    terms.filter(|term| !term.coefficient.is_zero()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Ground, Poly, Term, Variable};
    use crate::curves::{division::DivisionValues, weierstrass::Weierstrass};

    #[test]
    fn the_linear_recurrence_agrees_with_the_doubling_recurrence() {
        let [a, b, x] = [0, 1, 2].map(|i| Poly::variable(Ground::integers(), Variable(i)));
        let mut doubling = DivisionValues::new(&Weierstrass::short(a, b), &x);
        for m in 1..=17 {
            let term =
                |t: ShortTerm| Term { coefficient: t.coefficient, exponents: vec![t.a_power, t.b_power, t.x_power] };
            let terms: Vec<Term> = short_terms(m).into_iter().map(term).collect();
            assert_eq!(Poly::from_terms(Ground::integers(), &terms), doubling.f(m), "m = {m}");
        }
    }
}
