//! The polynomials of the evidence as definitions of Coq, and the tactic for an identity between them.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::kernel::poly::Monomial;
use crate::kernel::values::{Atom, Value};
use crate::prover::certificate::Workbench;

/// A polynomial with more terms is given to `ring` as a tree, which is many times faster.
const MAX_PLAIN_TERMS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Term,
    Tree,
}

pub(super) struct Polynomials {
    variables: Vec<String>,
    /// Keeps apart the names of different cases.
    suffix: String,
    defined: HashSet<(Atom, Form)>,
    pub definitions: String,
}

/// A base and its exponent.
pub(super) type Factor = (String, u64);

impl Polynomials {
    pub fn new(variables: Vec<String>, suffix: &str) -> Polynomials {
        Polynomials { variables, suffix: suffix.into(), defined: HashSet::new(), definitions: String::new() }
    }

    /// The factors of a value with no denominator.
    pub fn factors(&mut self, bench: &Workbench, value: &Value) -> Vec<Factor> {
        self.factors_in(Form::Term, bench, value)
    }

    pub fn monomial(&mut self, bench: &Workbench, value: &Value) -> String {
        product_text(&self.factors(bench, value))
    }

    /// The sum of the monomials, and the tactic that proves it zero.
    pub fn identity(&mut self, bench: &Workbench, terms: &[Value]) -> (String, String) {
        let mut sum = |form| {
            terms.iter().map(|term| product_text(&self.factors_in(form, bench, term))).collect::<Vec<_>>().join(" + ")
        };
        let (text, atoms) = (sum(Form::Term), terms.iter().flat_map(|term| term.powers.keys().copied()));
        let atoms: BTreeSet<Atom> = atoms.filter(|&atom| !is_variable(bench, atom)).collect();
        if atoms.iter().any(|&atom| bench.atom_size(atom) > MAX_PLAIN_TERMS) {
            let tree = sum(Form::Tree);
            return (text, format!("ring_on {} ({tree})%tree", self.list()));
        }
        let names: Vec<String> = atoms.iter().map(|&atom| self.name(Form::Term, bench, atom)).collect();
        (text, if names.is_empty() { "ring".into() } else { format!("cbv delta [{}]; ring", names.join(" ")) })
    }

    fn list(&self) -> String {
        format!("({}nil)", self.variables.iter().map(|name| format!("{name} :: ")).collect::<String>())
    }

    fn factors_in(&mut self, form: Form, bench: &Workbench, value: &Value) -> Vec<Factor> {
        let constant = bench.least_residue(value.constant.numer());
        let constant = (!constant.is_one() || value.powers.is_empty()).then(|| (integer_text(&constant), 1));
        let powers =
            value.powers.iter().map(|(&atom, exponent)| (self.name(form, bench, atom), exponent.unsigned_abs()));
        constant.into_iter().chain(powers).collect()
    }

    fn name(&mut self, form: Form, bench: &Workbench, atom: Atom) -> String {
        let horner = |this: &Self| this.horner(form, bench, bench.values.atoms[atom].terms().iter().collect(), 0);
        if is_variable(bench, atom) {
            return horner(self);
        }
        let name = format!("{}{atom}{}", if form == Form::Term { "p" } else { "tree" }, self.suffix);
        if self.defined.insert((atom, form)) {
            let body = match form {
                Form::Tree => format!("({})%tree", horner(self)),
                Form::Term if bench.atom_size(atom) <= MAX_PLAIN_TERMS => horner(self),
                Form::Term => format!("value {} {}", self.list(), self.name(Form::Tree, bench, atom)),
            };
            let _ = writeln!(self.definitions, "Definition {name} := {body}.");
        }
        name
    }

    /// Terms that agree in the variables before `first`, without those variables, in Horner's form.
    fn horner(&self, form: Form, bench: &Workbench, mut terms: Vec<&(Monomial, BigInt)>, first: usize) -> String {
        let occurs = |variable: &usize| terms.iter().any(|term| term.0.exponent(*variable) > 0);
        let Some(variable) = (first..self.variables.len()).find(occurs) else {
            return integer_text(&bench.least_residue(&terms[0].1));
        };
        terms.sort_by_key(|term| term.0.exponent(variable));
        let name = if form == Form::Term { self.variables[variable].clone() } else { format!("${}", variable + 1) };
        let raised = |text: String, exponent: usize| match (text.as_str(), exponent) {
            (_, 0) => text,
            ("#1", _) => power_text(&name, exponent as u64),
            _ => format!("{text} * {}", power_text(&name, exponent as u64)),
        };
        let groups = terms.chunk_by(|a, b| a.0.exponent(variable) == b.0.exponent(variable)).rev();
        let parts =
            groups.map(|group| (self.horner(form, bench, group.to_vec(), variable + 1), group[0].0.exponent(variable)));
        let sum = parts.reduce(|(sum, above), (part, exponent)| {
            (format!("({} + {part})", raised(sum, above - exponent)), exponent)
        });
        sum.map(|(text, exponent)| raised(text, exponent)).unwrap_or_default()
    }
}

fn is_variable(bench: &Workbench, atom: Atom) -> bool {
    bench.atom_size(atom) == 1 && bench.atom_poly(atom).total_degree() == 1
}

fn product_text(factors: &[Factor]) -> String {
    match factors {
        [(only, 1)] => only.clone(),
        _ => format!("({})", factors.iter().map(|(base, e)| power_text(base, *e)).collect::<Vec<_>>().join(" * ")),
    }
}

pub(super) fn integer_text(value: &BigInt) -> String {
    if value.is_negative() { format!("#({value})") } else { format!("#{value}") }
}

pub(super) fn power_text(base: &str, exponent: u64) -> String {
    if exponent == 1 { base.into() } else { format!("{base} ^ {exponent}") }
}
