//! Polynomials in Z[x] as straight-line programs, expanded in one go.
//!
//! Multiplying out each step moves every large intermediate result through memory. Running the whole program at one
//! point modulo one prime does not, so a program of high degree is expanded from its values.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::modular::lanes::{Backend, Fields, Vector};
use super::modular::{self, Sampled, fourier};
use super::{Integer, Ring, ZPoly, ring_operators};

/// Below this degree FLINT's products are faster.
const MODULAR_MIN_DEGREE: usize = 400;
/// For the bound, the steps up to this fraction of the final degree are multiplied out.
const EXACT_FRACTION: usize = 100;
/// Points that go through the program together.
const BLOCK: usize = 16;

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

    fn constant(&self) -> Option<Integer> {
        if let Step::Constant(value) = &self.steps.borrow()[self.place] { Some(value.clone()) } else { None }
    }

    /// Appends a step, or the constant that `fold` makes of two constants.
    fn with(
        &self,
        other: &Circuit,
        step: fn(usize, usize) -> Step,
        fold: fn(&Integer, &Integer) -> Integer,
    ) -> Circuit {
        assert!(Rc::ptr_eq(&self.steps, &other.steps), "steps of different programs");
        let constants = self.constant().zip(other.constant());
        self.then(constants.map_or(step(self.place, other.place), |(a, b)| Step::Constant(fold(&a, &b))))
    }
}

impl Step {
    fn operands(&self) -> Option<[usize; 2]> {
        match *self {
            Step::X | Step::Constant(_) => None,
            Step::Add(a, b) | Step::Subtract(a, b) | Step::Multiply(a, b) => Some([a, b]),
        }
    }
}

/// A register for each step that the last one needs. Reusing them keeps a run within the first-level cache.
fn registers(steps: &[Step]) -> Vec<Option<usize>> {
    let mut registers = vec![None; steps.len()];
    let (mut free, mut count) = (Vec::new(), 1);
    registers[steps.len() - 1] = Some(0);
    // Going backwards, a register is taken at the last use of a value and given back where the value is made.
    // A constant is loaded once, so it has one to itself.
    for (place, step) in steps.iter().enumerate().rev() {
        let (Some(own), Some(operands)) = (registers[place], step.operands()) else { continue };
        free.push(own);
        for operand in operands {
            registers[operand].get_or_insert_with(|| {
                let reused = if matches!(steps[operand], Step::Constant(_)) { None } else { free.pop() };
                count += usize::from(reused.is_none());
                reused.unwrap_or(count - 1)
            });
        }
    }
    registers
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
        let assigned = registers(self.steps);
        let register = |place: usize| assigned[place].expect("an operand of a step that is needed");
        let filled = |value: Vector| [value; BLOCK].map(Cell::new);
        let mut file = vec![filled(Vector::default()); assigned.iter().flatten().max().map_or(0, |last| last + 1)];
        let mut code = Vec::new();
        for (step, target) in self.steps.iter().zip(&assigned).filter_map(|(step, &own)| Some((step, own?))) {
            match step {
                Step::Constant(value) => file[target] = filled(fields.integer(value)),
                _ => code.push((step, target, step.operands().map_or([target; 2], |operands| operands.map(register)))),
            }
        }
        let mut values = Vec::with_capacity(self.points + BLOCK);
        fields.backend.run(
            #[inline(always)]
            || {
                let k = *fields;
                for first in (0..self.points).step_by(BLOCK) {
                    for &(step, target, [a, b]) in &code {
                        let (a, b, out) = (&file[a], &file[b], &file[target]);
                        macro_rules! each {
                            ($i:ident => $value:expr) => {
                                for ($i, out) in out.iter().enumerate() {
                                    out.set($value);
                                }
                            };
                        }
                        match step {
                            Step::Add(..) => each!(i => k.add(a[i].get(), b[i].get())),
                            Step::Subtract(..) => each!(i => k.sub(a[i].get(), b[i].get())),
                            Step::Multiply(..) => each!(i => k.mul(a[i].get(), b[i].get())),
                            Step::X => each!(i => roots[(BLOCK * self.points - first - i) % self.points]),
                            Step::Constant(_) => unreachable!("constants are loaded beforehand"),
                        }
                    }
                    values.extend(file[0].iter().map(Cell::get));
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
        self.with(other, Step::Add, Integer::plus)
    }

    fn minus(&self, other: &Circuit) -> Circuit {
        self.with(other, Step::Subtract, Integer::minus)
    }

    fn times(&self, other: &Circuit) -> Circuit {
        self.with(other, Step::Multiply, Integer::times)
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
