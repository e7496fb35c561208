//! Polynomials in Z[x] as straight-line programs, expanded in one go.
//!
//! Multiplying out each step moves every large intermediate result through memory. Running the whole program at one
//! point modulo one prime does not, so a program of high degree is expanded from its values.

use std::cell::RefCell;
use std::rc::Rc;

use super::modular::lanes::{Backend, Fields, Vector};
use super::modular::{self, Sampled, fourier};
use super::{Integer, Ring, ZPoly, ring_operators};

/// Below this degree FLINT's products are faster.
const MODULAR_MIN_DEGREE: usize = 400;
/// For the bound, the steps up to this fraction of the final degree are multiplied out.
const EXACT_FRACTION: usize = 100;
/// Points that go through the program together.
const BLOCK: usize = 4;

/// Operands are the places of earlier steps.
#[derive(Clone, Debug)]
enum Step {
    X,
    Constant(Integer),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
}

/// One step of a program. Ring operations append to the program, which both operands must share.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    steps: Rc<RefCell<Vec<Step>>>,
    place: usize,
}

impl Circuit {
    /// The variable of a new program.
    pub fn x() -> Circuit {
        Circuit { steps: Rc::new(RefCell::new(vec![Step::X])), place: 0 }
    }

    pub fn expand(&self) -> ZPoly {
        let steps = &self.steps.borrow()[..=self.place];
        let degrees = degrees(steps);
        if degrees[self.place] < MODULAR_MIN_DEGREE {
            return multiplied_out(steps, |_| true).pop().flatten().expect("every step was multiplied out");
        }
        ZPoly::from(modular::coefficients(&Program::new(steps, &degrees)))
    }

    fn then(&self, step: Step) -> Circuit {
        let mut steps = self.steps.borrow_mut();
        steps.push(step);
        Circuit { steps: self.steps.clone(), place: steps.len() - 1 }
    }

    fn with(&self, other: &Circuit, step: fn(usize, usize) -> Step) -> Circuit {
        assert!(Rc::ptr_eq(&self.steps, &other.steps), "steps of different programs");
        self.then(step(self.place, other.place))
    }
}

/// An upper bound on the degree of each step.
fn degrees(steps: &[Step]) -> Vec<usize> {
    let mut degrees: Vec<usize> = Vec::new();
    for step in steps {
        degrees.push(match *step {
            Step::X => 1,
            Step::Constant(_) => 0,
            Step::Add(a, b) | Step::Subtract(a, b) => degrees[a].max(degrees[b]),
            Step::Multiply(a, b) => degrees[a] + degrees[b],
        });
    }
    degrees
}

/// The polynomials of the steps that are wanted, if their operands are too.
fn multiplied_out(steps: &[Step], wanted: impl Fn(usize) -> bool) -> Vec<Option<ZPoly>> {
    let mut polys: Vec<Option<ZPoly>> = Vec::new();
    for (place, step) in steps.iter().enumerate() {
        let operands = |a: usize, b: usize| polys[a].as_ref().zip(polys[b].as_ref()).filter(|_| wanted(place));
        polys.push(match *step {
            Step::X => Some(ZPoly::x()),
            Step::Constant(ref value) => Some(ZPoly::constant(value)),
            Step::Add(a, b) => operands(a, b).map(|(a, b)| a + b),
            Step::Subtract(a, b) => operands(a, b).map(|(a, b)| a - b),
            Step::Multiply(a, b) => operands(a, b).map(|(a, b)| a * b),
        });
    }
    polys
}

struct Program<'a> {
    steps: &'a [Step],
    points: usize,
    bits: u64,
}

impl<'a> Program<'a> {
    /// The bound is on the sum of the absolute values of the coefficients, which is subadditive and submultiplicative.
    /// It starts from the true sums of the early steps, since that is where most is lost.
    fn new(steps: &'a [Step], degrees: &[usize]) -> Program<'a> {
        let degree = degrees[steps.len() - 1];
        let early = multiplied_out(steps, |place| degrees[place] <= degree / EXACT_FRACTION);
        let mut norms: Vec<Integer> = Vec::new();
        for (step, poly) in steps.iter().zip(&early) {
            norms.push(match (poly, step) {
                (None, &Step::Add(a, b) | &Step::Subtract(a, b)) => &norms[a] + &norms[b],
                (None, &Step::Multiply(a, b)) => &norms[a] * &norms[b],
                _ => poly.iter().flat_map(ZPoly::coefficients).fold(Integer::zero(), |sum, c| sum + c.abs()),
            });
        }
        Program { steps, points: fourier::smooth_length(degree + 1), bits: norms[steps.len() - 1].bits() }
    }
}

impl Sampled for Program<'_> {
    fn points(&self) -> usize {
        self.points
    }

    fn bits(&self) -> u64 {
        self.bits
    }

    fn values<B: Backend>(&self, fields: &Fields<B>, roots: &[Vector]) -> Vec<Vector> {
        let start = |step: &Step| if let Step::Constant(n) = step { fields.integer(n) } else { Vector::default() };
        let mut registers: Vec<[Vector; BLOCK]> = self.steps.iter().map(|step| [start(step); BLOCK]).collect();
        let mut values = Vec::with_capacity(self.points + BLOCK);
        fields.backend.run(
            #[inline(always)]
            || {
                let k = *fields;
                for first in (0..self.points).step_by(BLOCK) {
                    for (place, step) in self.steps.iter().enumerate() {
                        let (done, rest) = registers.split_at_mut(place);
                        let outputs = rest[0].iter_mut().enumerate();
                        match *step {
                            Step::X => outputs
                                .for_each(|(i, out)| *out = roots[(BLOCK * self.points - first - i) % self.points]),
                            Step::Constant(_) => {}
                            Step::Add(a, b) => {
                                for (i, out) in outputs {
                                    *out = k.add(done[a][i], done[b][i]);
                                }
                            }
                            Step::Subtract(a, b) => {
                                for (i, out) in outputs {
                                    *out = k.sub(done[a][i], done[b][i]);
                                }
                            }
                            Step::Multiply(a, b) => {
                                for (i, out) in outputs {
                                    *out = k.mul(done[a][i], done[b][i]);
                                }
                            }
                        }
                    }
                    values.extend_from_slice(&registers[self.steps.len() - 1]);
                }
            },
        );
        values.truncate(self.points);
        values
    }
}

impl Ring for Circuit {
    fn integer(&self, n: &Integer) -> Circuit {
        self.then(Step::Constant(n.clone()))
    }

    fn characteristic(&self) -> Integer {
        Integer::zero()
    }

    fn is_zero(&self) -> bool {
        self.expand().is_zero()
    }

    fn plus(&self, other: &Circuit) -> Circuit {
        self.with(other, Step::Add)
    }

    fn minus(&self, other: &Circuit) -> Circuit {
        self.with(other, Step::Subtract)
    }

    fn times(&self, other: &Circuit) -> Circuit {
        self.with(other, Step::Multiply)
    }

    fn negated(&self) -> Circuit {
        self.int(0).minus(self)
    }
}

ring_operators!(Circuit);

#[cfg(test)]
mod tests {
    use super::*;

    fn formula<R: Ring>(x: &R, power: u64) -> R {
        let large = x.integer(&Integer::from(-3).pow(90));
        (x.square() * 3 - x + 7).pow(power) - (-(x.clone() - 2)).pow(power + 3) * large
    }

    #[test]
    fn every_instruction_set_expands_a_program_as_flint_does() {
        for power in [1, 6, 37, 205] {
            let (circuit, expected) = (formula(&Circuit::x(), power), formula(&ZPoly::x(), power));
            assert_eq!(circuit.expand(), expected);
            let steps = circuit.steps.borrow();
            for coefficients in modular::coefficients_on_each(&Program::new(&steps, &degrees(&steps))) {
                assert_eq!(ZPoly::from(coefficients), expected);
            }
        }
    }
}
