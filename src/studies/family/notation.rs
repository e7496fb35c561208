//! Writing the formulas of a study with the user's names.

use super::findings::{self, Condition, Formula, Location};
use crate::algebra::function_field::{Element, Fraction};
use crate::algebra::{Effort, Factor, Factored, Field, Integer, Names, Poly, Ring, UPoly, Variable};
use crate::curves::plane::{Frame, Limit, PlanePoint};
use crate::curves::weierstrass::Weierstrass;
use crate::eval::show_element;

#[derive(Clone)]
pub(super) struct Notation {
    /// The parameters, the two coordinates, and any helpers after them.
    names: Vec<String>,
    parameters: usize,
}

impl Notation {
    pub fn new(parameters: &[String], coordinates: &[String; 2]) -> Notation {
        Notation { names: [parameters, coordinates].concat(), parameters: parameters.len() }
    }

    fn names(&self) -> Names {
        Names::new(&self.names)
    }

    pub fn name(&self, variable: Variable) -> String {
        self.names().name(variable)
    }

    pub fn coordinates(&self) -> [String; 2] {
        [0, 1].map(|i| self.names[self.parameters + i].clone())
    }

    /// `name`, with underscores added if the user has taken it.
    pub fn unused(&self, name: &str) -> String {
        if self.names.iter().any(|taken| taken == name) { self.unused(&format!("{name}_")) } else { name.into() }
    }

    /// The same parameters with other coordinates.
    pub fn renamed(&self, coordinates: [String; 2]) -> Notation {
        Notation::new(&self.names[..self.parameters], &coordinates)
    }

    /// For the coordinates of a Weierstrass model.
    pub fn for_model(&self) -> Notation {
        let is_free = |pair: &[&str; 2]| pair.iter().all(|name| self.unused(name) == *name);
        let pair = [["X", "Y"], ["U", "V"], ["x", "y"]].into_iter().find(is_free).unwrap_or(["X", "Y"]);
        self.renamed(pair.map(|name| self.unused(name)))
    }

    /// With names for the variables after the coordinates.
    pub fn extended(&self, helpers: &[&str]) -> Notation {
        let mut extended = self.clone();
        for helper in helpers {
            extended.names.push(extended.unused(helper));
        }
        extended
    }

    pub fn poly(&self, poly: &Poly) -> Formula {
        self.names().poly(poly)
    }

    /// Of a polynomial that matters only up to sign.
    pub fn equation(&self, poly: &Poly) -> Formula {
        if self.names().leads_with_minus(poly) { self.poly(&-poly) } else { self.poly(poly) }
    }

    /// Factored, unless it is clearly shorter expanded.
    pub fn formula(&self, element: &Element) -> Formula {
        const BRACKETS: usize = 2;
        let expanded = show_element(element, &self.names());
        let factored = (!element.variables().is_empty()).then(|| self.factored(element));
        let only_takes_a_sign_out = |text: &str| text.starts_with("-(") && text.find(')') == Some(text.len() - 1);
        factored
            .filter(|text| text.len() <= expanded.len() + BRACKETS && !only_takes_a_sign_out(text))
            .unwrap_or(expanded)
    }

    /// In t, by descending powers unless it is shorter in factors.
    pub fn univariate(&self, frame: &Frame, poly: &UPoly<Element>) -> Formula {
        let t = self.unused("t");
        let power = |i: usize| if i > 1 { format!("{t}^{i}") } else { t.repeat(i) };
        let terms: Vec<(Element, String)> =
            poly.coefficients().iter().enumerate().rev().map(|(i, c)| (c.clone(), power(i))).collect();
        let factored =
            self.renamed([t.clone(), String::new()]).factored(&poly.evaluate(&frame.tower.variable(frame.x)));
        let expanded = self.sum(&terms);
        if factored.contains(")^") && factored.len() < expanded.len() { factored } else { expanded }
    }

    pub fn pair(&self, pair: &[Element; 2]) -> [Formula; 2] {
        pair.each_ref().map(|element| self.formula(element))
    }

    /// As a product of irreducible polynomials, or of the primes that are quick to find.
    pub fn factored(&self, element: &Element) -> Formula {
        let is_number = element.variables().is_empty() && element.characteristic().is_zero();
        let product = |poly: &Poly| match poly.to_constant().filter(|n| is_number && n.abs() > 1) {
            None => self.names().factored(&poly.factor()),
            Some(n) => {
                let found = n.factor_within(Effort::Trial);
                let rest = (!found.cofactor.is_one()).then(|| found.cofactor.perfect_power());
                let powers = found.primes.into_iter().map(|power| (power.prime, power.exponent)).chain(rest);
                let factors = powers.map(|(base, exponent)| Factor { base: poly.integer(&base), exponent }).collect();
                self.names().factored(&Factored { constant: Integer::from(n.sign()), factors })
            }
        };
        let Fraction { mut numerator, mut denominator } = element.fraction();
        if product(&denominator).starts_with('-') {
            (numerator, denominator) = (-numerator, -denominator);
        }
        match (product(&numerator), product(&denominator)) {
            (above, below) if below == "1" => above,
            (above, below) => format!("{}/{}", bracketed(above, &[' ']), bracketed(below, &[' ', '*', '-'])),
        }
    }

    /// The sum of the products of each coefficient and its monomial, which is empty for the constant term.
    pub fn sum(&self, terms: &[(Element, String)]) -> Formula {
        let mut text = String::new();
        for (coefficient, monomial) in terms.iter().filter(|(coefficient, _)| !coefficient.is_zero()) {
            let negative = self.formula(coefficient).starts_with('-');
            let magnitude = self.formula(&if negative { -coefficient } else { coefficient.clone() });
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(negative)];
            text += &match (magnitude.as_str(), monomial.is_empty()) {
                (_, true) if !negative => magnitude,
                (_, true) => bracketed(magnitude, &[' ']),
                ("1", false) => monomial.clone(),
                _ => format!("{}*{monomial}", bracketed(magnitude, &[' '])),
            };
        }
        if text.is_empty() { "0".into() } else { text }
    }

    pub fn weierstrass(&self, curve: &Weierstrass<Element>) -> findings::Weierstrass {
        let (Weierstrass { a1, a2, a3, a4, a6 }, [x, y]) = (curve.clone(), self.coordinates());
        let left = self.sum(&[(a1.int(1), format!("{y}^2")), (a1, format!("{x}*{y}")), (a3, y)]);
        let right = self.sum(&[(a2.int(1), format!("{x}^3")), (a2, format!("{x}^2")), (a4, x), (a6, String::new())]);
        let ainvs = curve.coefficients().map(|a| self.formula(a));
        findings::Weierstrass { ainvs, coordinates: self.coordinates(), equation: format!("{left} = {right}") }
    }

    /// For a point whose last nonzero coordinate is 1, or that has 0 there.
    pub fn point(&self, [x, y, z]: &PlanePoint) -> Formula {
        let [x, y] = [x, y].map(|coordinate| self.formula(coordinate));
        if z.is_zero() { format!("({x} : {y} : 0)") } else { format!("({x}, {y})") }
    }

    pub fn location(&self, frame: &Frame, limit: &Limit) -> Location {
        let values = limit.0.each_ref().map(|leading| leading.value());
        let direction =
            limit.direction().filter(|_| values.iter().any(Option::is_none)).and_then(|(exponents, value)| {
                let power = |(coordinate, exponent): (Element, i64)| {
                    Some(if exponent < 0 { coordinate.inverse()? } else { coordinate }.pow(exponent.unsigned_abs()))
                };
                let powers: Vec<Element> =
                    frame.coordinates().into_iter().zip(exponents).map(power).collect::<Option<_>>()?;
                Some(format!("{} = {}", self.formula(&(&powers[0] * &powers[1])), self.formula(&value)))
            });
        let coordinates = values.map(|value| value.map_or_else(|| "oo".into(), |value| self.formula(&value)));
        Location { coordinates, direction, in_plane: self.point(&limit.in_plane()) }
    }

    /// That an irreducible polynomial in the parameters vanishes.
    pub fn condition(&self, frame: &Frame, prime: &Poly) -> Condition {
        let place = self.equation(prime);
        let solved = match prime.variables()[..] {
            [k] if prime.degree(k) == 1 => {
                let root = -frame.tower.univariate(prime, k).monic().coefficient(0);
                Some(format!("{} = {}", self.name(k), self.formula(&root)))
            }
            _ => None,
        };
        Condition { equation: solved.unwrap_or_else(|| format!("{place} = 0")), place }
    }
}

/// In brackets if one of `signs` occurs outside all brackets.
fn bracketed(text: String, signs: &[char]) -> String {
    let mut depth = 0;
    let needed = text.chars().any(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0 && signs.contains(&letter)
    });
    if needed { format!("({text})") } else { text }
}
