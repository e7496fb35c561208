//! The base field K together with two variables for the coordinates, and roots of polynomials over K.

use super::Bivariate;
use crate::algebra::function_field::{Element, System, Tower, Unsolved};
use crate::algebra::{Field, Integer, Poly, Ring, UPoly, Variable};

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub tower: Tower,
    /// Above every variable of K that is in use.
    pub x: Variable,
    /// The variable after `x`. Those above it are free for scratch work.
    pub y: Variable,
}

/// One root of an irreducible polynomial, in the field that it generates.
pub(super) struct Root {
    pub value: Element,
    /// The number of distinct roots of that polynomial.
    pub conjugates: u64,
}

/// A rough length of the factored form, for choosing the simplest of equivalent answers.
pub(crate) fn complexity(element: &Element) -> u64 {
    let length = |poly: &Poly| -> u64 {
        poly.terms()
            .map(|term| 2 + term.coefficient.bits() / 3 + term.exponents.iter().map(|&e| e.min(2)).sum::<u64>())
            .sum()
    };
    let unit = element.unit();
    let factors: u64 =
        element.factors().iter().map(|(base, exponent)| length(base) + exponent.unsigned_abs().min(2)).sum();
    factors + unit.numerator().bits() + unit.denominator().bits()
}

impl Frame {
    /// A frame over the least extension of `tower` that holds the given elements.
    pub fn around<'a>(tower: &Tower, elements: impl IntoIterator<Item = &'a Element>) -> Frame {
        let (mut tower, mut used) = (tower.clone(), Vec::new());
        for element in elements {
            tower = tower.join(element.tower()).clone();
            used.extend(element.variables());
        }
        used.extend(tower.chain().iter().flat_map(|relation| relation.poly().variables()));
        let first = used.iter().max().map_or(0, |variable| variable.0 + 1);
        Frame { tower, x: Variable(first), y: Variable(first + 1) }
    }

    pub fn int(&self, n: i64) -> Element {
        self.tower.integer(&n.into())
    }

    pub fn characteristic(&self) -> &'static Integer {
        self.tower.ground().characteristic()
    }

    /// Whether K is a field of rational functions over the prime field.
    pub fn is_purely_transcendental(&self) -> bool {
        self.tower.chain().iter().all(|relation| relation.degree() == 1)
    }

    /// Whether an element was found without extending K.
    pub fn holds(&self, element: &Element) -> bool {
        element.tower().chain().len() <= self.tower.chain().len()
    }

    /// x and y, in K(x, y).
    pub fn coordinates(&self) -> [Element; 2] {
        [self.x, self.y].map(|variable| self.tower.variable(variable))
    }

    pub fn is_constant(&self, poly: &Poly) -> bool {
        poly.degree(self.x) == 0 && poly.degree(self.y) == 0
    }

    pub fn bivariate(&self, poly: &Poly) -> Bivariate<Element> {
        let rows: Vec<_> = poly.coefficients(self.y).iter().map(|row| self.tower.univariate(row, self.x)).collect();
        Bivariate::from_rows(&rows)
    }

    pub fn function(&self, poly: &Bivariate<Element>) -> Element {
        let [x, y] = self.coordinates();
        poly.evaluate(&x, &y)
    }

    /// A function of the coordinates at a point over an extension of K, unless a denominator vanishes there.
    pub fn substitute(&self, function: &Element, [x, y]: &[Element; 2]) -> Option<Element> {
        let tower = self.tower.join(x.tower()).join(y.tower());
        function.evaluate(&tower.integer(&Integer::zero()), |variable| {
            Some(match variable {
                _ if variable == self.x => x.clone(),
                _ if variable == self.y => y.clone(),
                _ => tower.variable(variable),
            })
        })
    }

    /// The field of the coefficients, and a variable that is new to it and to K.
    fn scratch(&self, poly: &UPoly<Element>) -> (Tower, Variable) {
        let around = Frame::around(&self.tower, poly.coefficients());
        (around.tower, around.x.max(Variable(self.y.0 + 1)))
    }

    /// The distinct irreducible factors of a nonzero polynomial, over the field of its coefficients.
    pub fn factors(&self, poly: &UPoly<Element>) -> Result<Vec<UPoly<Element>>, Unsolved> {
        if poly.degree() <= 1 {
            return Ok(Vec::from_iter((poly.degree() == 1).then(|| poly.clone())));
        }
        let (tower, t) = self.scratch(poly);
        let cleared = poly.evaluate(&tower.variable(t)).fraction().numerator;
        Ok(tower.factor(&cleared, t)?.iter().map(|factor| tower.univariate(factor, t)).collect())
    }

    /// The distinct roots of a nonzero polynomial in the field of its coefficients, simplest first.
    pub fn roots(&self, poly: &UPoly<Element>) -> Result<Vec<Element>, Unsolved> {
        let mut roots: Vec<Element> = self.factors(poly)?.iter().filter_map(linear_root).collect();
        roots.sort_by_cached_key(|root| (complexity(root), root.unit().sign() < 0, root.unit().clone()));
        Ok(roots)
    }

    /// One root of each irreducible factor of a nonzero polynomial.
    pub(super) fn roots_in_extensions(&self, poly: &UPoly<Element>) -> Result<Vec<Root>, Unsolved> {
        let (tower, t) = self.scratch(poly);
        let mut roots = Vec::new();
        for factor in self.factors(poly)? {
            if let Some(value) = linear_root(&factor) {
                roots.push(Root { value: value + tower.integer(&Integer::zero()), conjugates: 1 });
                continue;
            }
            let equations = vec![tower.cleared(&factor, t)];
            let found = tower.extend(&System { unknowns: vec![t], equations, nonzero: Vec::new() })?;
            let [component] = &found.components[..] else { return Err(Unsolved::TooManyCases) };
            roots.push(Root { value: component.tower.variable(t), conjugates: self.separable_degree(&factor) });
        }
        Ok(roots)
    }

    /// The frame over an extension of K in which a polynomial of positive degree has a root.
    pub fn with_root_of(&self, poly: &UPoly<Element>) -> Result<Frame, Unsolved> {
        let roots = self.roots_in_extensions(poly)?;
        Ok(Frame::around(
            &self.tower,
            roots.first().map(|root| &root.value).into_iter().chain([&self.tower.variable(self.y)]),
        ))
    }

    fn separable_degree(&self, irreducible: &UPoly<Element>) -> u64 {
        let exponents = (0..).zip(irreducible.coefficients()).filter(|(_, c)| !c.is_zero()).map(|(i, _)| i);
        let step: u64 = exponents.fold(0, num_integer::gcd);
        let inseparable = match self.characteristic().to_u64() {
            Some(p) if p > 0 => p.pow(Integer::from(step).remove(&p.into()) as u32),
            _ => 1,
        };
        irreducible.degree() as u64 / inseparable
    }
}

fn linear_root(poly: &UPoly<Element>) -> Option<Element> {
    let [constant, slope] = poly.coefficients() else { return None };
    constant.negated().over(slope)
}

/// The quotient, if there is no remainder.
pub(super) fn exact_quotient(poly: &UPoly<Element>, divisor: &UPoly<Element>) -> Option<UPoly<Element>> {
    poly.div_rem(divisor).and_then(|(quotient, remainder)| remainder.is_zero().then_some(quotient))
}
