//! Packs the parameters of a resultant into one variable z, with few powers of z left unused.
//!
//! The differences between the exponent vectors within f, and within g, span a lattice. Two terms of Res(f, g) differ
//! by a vector of it that has no x. In a basis of those vectors every homogeneity has removed a variable, and a
//! parameter that occurs only in squares has half its degree. The coordinates of the terms of the resultant then lie
//! in a box, which Kronecker's substitution lays out on a line.

use std::collections::HashSet;

use super::bounds::{self, Heights};
use crate::algebra::{Integer, Poly, Variable};

/// Keeps the arithmetic of the bounds within 128 bits.
const MAX_COORDINATE: u64 = 1 << 36;

/// The exponent of x, then those of the parameters.
type Exponents = Vec<i64>;

/// `coefficient * x^x_power * z^z_power`.
pub(super) struct PackedTerm {
    pub coefficient: Integer,
    pub x_power: usize,
    pub z_power: i128,
}

/// One side of the box.
struct Axis {
    direction: Exponents,
    low: i128,
    length: usize,
}

pub(super) struct Packing {
    pub f: Vec<PackedTerm>,
    pub g: Vec<PackedTerm>,
    /// The resultant of the packed polynomials has only the `size` powers of z that begin with `first_power`.
    pub first_power: i128,
    pub size: usize,
    /// The share of its own box that f or g fills, whichever is more.
    pub density: f64,
    /// How many different monomials in the parameters f and g have between them.
    pub monomials: usize,
    parameters: Vec<Variable>,
    /// The exponents at the coordinates zero.
    origin: Exponents,
    axes: Vec<Axis>,
}

impl Packing {
    /// For polynomials of positive degree in x that x does not both divide. `None` if the box exceeds `max_size`.
    pub fn new(f: &Poly, g: &Poly, x: Variable, max_size: usize) -> Option<Packing> {
        let mut parameters: Vec<Variable> = [f, g].into_iter().flat_map(Poly::variables).filter(|&v| v != x).collect();
        parameters.sort();
        parameters.dedup();
        let supports = [support(f, x, &parameters)?, support(g, x, &parameters)?];
        let mut lattice = Lattice::default();
        for support in &supports {
            support.iter().try_for_each(|exponents| lattice.insert(added(exponents, -1, &support[0])?))?;
        }
        let coordinates = |support: &[Exponents]| -> Option<Vec<Vec<i64>>> {
            support.iter().map(|exponents| lattice.coordinates(added(exponents, -1, &support[0])?)).collect()
        };
        let coordinates = [coordinates(&supports[0])?, coordinates(&supports[1])?];
        let degrees = [f.degree(x) as i64, g.degree(x) as i64];

        // The first basis vector is the only one with an x. A multiple of it brings the power of x to m*n.
        let (x_direction, directions) = lattice.basis.split_first()?;
        let origin = added(&vec![0; x_direction.len()], degrees[1], &supports[0][0])?;
        let origin = added(&origin, degrees[0], &supports[1][0])?;
        let origin = added(&origin, (degrees[0] * degrees[1] - origin[0]).checked_div(x_direction[0])?, x_direction)?;

        let extreme = |axis: usize, sign: i64| {
            let [f, g] = [0, 1].map(|side| {
                let mut heights: Heights = vec![None; degrees[side] as usize + 1];
                for (exponents, coordinates) in supports[side].iter().zip(&coordinates[side]) {
                    let height = &mut heights[exponents[0] as usize];
                    *height = (*height).max(Some(sign * coordinates[axis + 1]));
                }
                heights
            });
            i128::from(sign) * bounds::greatest_sum(&f, &g)
        };
        let (mut axes, mut strides, mut size) = (Vec::new(), Vec::new(), 1usize);
        for (axis, direction) in directions.iter().enumerate() {
            let (low, high) = (extreme(axis, -1), extreme(axis, 1));
            let length = usize::try_from((high - low).max(0) + 1).ok()?;
            strides.push(size as i128);
            size = size.checked_mul(length).filter(|&size| size <= max_size)?;
            axes.push(Axis { direction: direction.clone(), low, length });
        }

        let packed = |side: usize, poly: &Poly| {
            let terms = poly.integer_coefficients().iter().zip(&supports[side]).zip(&coordinates[side]);
            let term = |((coefficient, exponents), coordinates): ((&Integer, &Exponents), &Vec<i64>)| PackedTerm {
                coefficient: lifted(coefficient, poly),
                x_power: exponents[0] as usize,
                z_power: coordinates[1..].iter().zip(&strides).map(|(&c, stride)| i128::from(c) * stride).sum(),
            };
            terms.map(term).collect()
        };
        let first_power = axes.iter().zip(&strides).map(|(axis, stride)| axis.low * stride).sum();
        let density = |side: usize| {
            let along = |axis: usize| coordinates[side].iter().map(move |coordinates| coordinates[axis]);
            let length = |axis| (along(axis).max().unwrap_or(0) - along(axis).min().unwrap_or(0) + 1) as f64;
            coordinates[side].len() as f64 / (0..lattice.basis.len()).map(length).product::<f64>()
        };
        let density = density(0).max(density(1));
        let monomials = supports.iter().flatten().map(|exponents| &exponents[1..]).collect::<HashSet<_>>().len();
        Some(Packing {
            density,
            monomials,
            f: packed(0, f),
            g: packed(1, g),
            first_power,
            size,
            parameters,
            origin,
            axes,
        })
    }

    /// The number of variables that are left when homogeneity has been used.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The exponents, by variable, of the term of the resultant that stands at `z^(first_power + index)`.
    pub fn unpack(&self, mut index: usize) -> Vec<u64> {
        let mut sums: Vec<i128> = self.origin.iter().map(|&exponent| exponent.into()).collect();
        for axis in &self.axes {
            let coordinate = axis.low + (index % axis.length) as i128;
            index /= axis.length;
            sums.iter_mut().zip(&axis.direction).for_each(|(sum, &step)| *sum += coordinate * i128::from(step));
        }
        let mut exponents = vec![0; self.parameters.last().map_or(0, |last| last.0 + 1)];
        for (parameter, &sum) in self.parameters.iter().zip(&sums[1..]) {
            exponents[parameter.0] = sum.try_into().expect("a resultant is a polynomial");
        }
        exponents
    }
}

/// Over GF(p), the integer nearest to zero.
fn lifted(coefficient: &Integer, poly: &Poly) -> Integer {
    let ground = poly.ground();
    if ground.is_integers() { coefficient.clone() } else { coefficient.symmetric_modulo(ground.characteristic()) }
}

fn support(poly: &Poly, x: Variable, parameters: &[Variable]) -> Option<Vec<Exponents>> {
    let pick = |exponents: &[u64], variable: &Variable| {
        Some(exponents.get(variable.0).copied().unwrap_or(0)).filter(|&e| e < MAX_COORDINATE).map(|e| e as i64)
    };
    poly.terms().map(|term| [x].iter().chain(parameters).map(|v| pick(&term.exponents, v)).collect()).collect()
}

/// `vector + multiple * other`, unless it overflows.
fn added(vector: &[i64], multiple: i64, other: &[i64]) -> Option<Exponents> {
    vector.iter().zip(other).map(|(&a, &b)| a.checked_add(multiple.checked_mul(b)?)).collect()
}

/// A lattice by its Hermite normal form.
#[derive(Default)]
struct Lattice {
    basis: Vec<Exponents>,
}

/// The place of the first entry that is not zero.
fn pivot(vector: &[i64]) -> Option<usize> {
    vector.iter().position(|&entry| entry != 0)
}

impl Lattice {
    /// `None` on overflow.
    fn insert(&mut self, mut vector: Exponents) -> Option<()> {
        let mut changed = false;
        while let Some(column) = pivot(&vector) {
            let place = self.basis.partition_point(|row| pivot(row) < Some(column));
            match self.basis.get_mut(place).filter(|row| row[column] != 0) {
                Some(row) => {
                    vector = added(&vector, -vector[column].div_euclid(row[column]), row)?;
                    if vector[column] != 0 {
                        std::mem::swap(row, &mut vector);
                        changed = true;
                    }
                }
                None => {
                    self.basis.insert(place, added(&vec![0; vector.len()], vector[column].signum(), &vector)?);
                    return self.reduce();
                }
            }
        }
        if changed { self.reduce() } else { Some(()) }
    }

    /// Makes the entries above each pivot smaller than it.
    fn reduce(&mut self) -> Option<()> {
        for i in 1..self.basis.len() {
            let (above, rest) = self.basis.split_at_mut(i);
            let column = pivot(&rest[0])?;
            for row in above {
                *row = added(row, -row[column].div_euclid(rest[0][column]), &rest[0])?;
            }
        }
        Some(())
    }

    /// The coordinates of a vector of the lattice, unless they are huge.
    fn coordinates(&self, mut vector: Exponents) -> Option<Vec<i64>> {
        let coordinate = |row: &Exponents| {
            let column = pivot(row)?;
            let multiple = vector[column] / row[column];
            vector = added(&vector, -multiple, row)?;
            (multiple.unsigned_abs() < MAX_COORDINATE).then_some(multiple)
        };
        self.basis.iter().map(coordinate).collect()
    }
}
