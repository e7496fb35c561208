//! One case of a proof as a theorem of Coq.
//!
//! A domain has no division, so each quotient is a variable q with `q * divisor = dividend`. For each node t, a lemma
//! `frac t n d` gives its value as a quotient of products of named polynomials. Each lemma takes two calls of `ring`:
//! one that treats those polynomials as variables, and one small identity between them.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use num_traits::Signed;

use super::polynomials::{Polynomials, integer_text, power_text};
use super::{Premise, variable_name, witness};
use crate::algebra::function_field::{System, Tower};
use crate::algebra::{Ring, Variable};
use crate::kernel::syntax::{Claim, Cofactor, Fact, Id, Node, Program, Rule};
use crate::kernel::values::Value;
use crate::kernel::{self, Checked, Fault};
use crate::prover::certificate::{Link, Workbench, example, facts};

/// A longer term gets a name.
const MAX_INLINE_LENGTH: usize = 70;

/// A proof that some term is `sum of top / bottom`.
struct Fraction {
    proof: String,
    top: Vec<Value>,
    bottom: Value,
}

/// `multiplier * relation`.
struct Multiple {
    relation: Id,
    multiplier: Value,
}

struct Section<'a> {
    bench: Workbench,
    claim: &'a Claim,
    /// The nodes of the statement, which are terms of Coq. Of the other nodes only the values matter.
    stated: BTreeSet<Id>,
    terms: HashMap<Id, String>,
    /// For each node with a term, the proof of `frac term numerator denominator`.
    fractions: HashMap<Id, String>,
    /// For each relation, its value and the proof that its numerator is zero.
    relations: HashMap<Id, (Value, String)>,
    chain: Vec<Link>,
    /// Keeps apart the names of different cases.
    suffix: String,
    nonzero: HashMap<String, String>,
    names: usize,
    statement: String,
    polynomials: Polynomials,
    conditions: String,
    /// Each condition and each divisor, and whether it is assumed to be zero.
    assumed: Vec<(Value, bool)>,
    lemmas: String,
}

pub(super) struct Case {
    pub text: String,
    /// A point that obeys its hypotheses, unless the case is one that cannot arise.
    pub example: Option<String>,
}

pub(super) fn section(program: &Program, claim: &Claim, path: &[Premise], number: usize) -> Checked<Case> {
    let (mut program, mut stated) = (program.clone(), BTreeSet::new());
    let conclusions = match path.last() {
        Some(Premise::Line(Rule::Holds(branch))) => {
            let branch = claim.branches.get(*branch).ok_or(Fault::NoGoal)?;
            [&branch.guards[..], &branch.goals].concat()
        }
        Some(Premise::Line(Rule::Fails(goal))) => claim.counterexample(*goal)?,
        Some(&Premise::Line(&Rule::Square { node, root })) => {
            kernel::require(claim.nonsquares.contains(&node), Fault::NotARelation)?;
            let square = program.push(Node::Product(vec![(root, 2)]));
            vec![program.fact(node, true, square)]
        }
        _ => Vec::new(),
    };
    for fact in facts(claim).chain(&conclusions) {
        for side in [fact.difference, fact.right] {
            stated.extend(program.needed(side, |id| stated.contains(&id)));
        }
    }
    let names: Vec<String> = (0..claim.variables.len()).map(|variable| variable_name(claim, variable)).collect();
    let suffix = if number == 1 { String::new() } else { format!("_{number}") };
    let mut section = Section {
        bench: Workbench::new(program, &claim.characteristic),
        claim,
        stated,
        terms: HashMap::new(),
        fractions: HashMap::new(),
        relations: HashMap::new(),
        chain: Vec::new(),
        nonzero: HashMap::new(),
        names: 0,
        statement: String::new(),
        polynomials: Polynomials::new(names.clone(), &suffix),
        suffix,
        conditions: String::new(),
        assumed: Vec::new(),
        lemmas: String::new(),
    };
    let (goals, proofs) = section.follow(path, &conclusions)?;
    let can_arise = matches!(path.last(), Some(Premise::Line(Rule::Holds(_) | Rule::Fails(_))));
    let example = if can_arise { section.example() } else { None };
    let Section { statement, polynomials: Polynomials { definitions, .. }, conditions, lemmas, .. } = section;
    let variables: String = names.iter().map(|name| format!("Variable {name} : R.\n")).collect();
    let proof = proofs.into_iter().rev().reduce(|rest, first| format!("(conj {first} {rest})")).unwrap_or_default();
    let text = format!(
        "\nSection Case{number}.\n(* The statement. *)\n{variables}{statement}\
         (* The polynomials of the evidence. *)\n{definitions}\
         (* What else this case assumes. *)\n{conditions}\
         (* The steps. *)\n{lemmas}\
         Theorem case_{number} :\n  {}.\nProof. exact {proof}. Qed.\nEnd Case{number}.\n",
        goals.join(" /\\\n  ")
    );
    Ok(Case { text, example })
}

fn relation_sign(fact: &Fact) -> &'static str {
    if fact.equal { "=" } else { "<>" }
}

impl Section<'_> {
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}{}", self.names, self.suffix)
    }

    fn lemma(&mut self, statement: &str, proof: &str) -> String {
        let name = self.name("l");
        let _ = writeln!(self.lemmas, "Lemma {name} : {statement}.\nProof. {proof}. Qed.");
        name
    }

    fn hypothesis(&mut self, statement: &str) -> String {
        let name = self.name("h");
        let _ = writeln!(self.statement, "Hypothesis {name} : {statement}.");
        name
    }

    fn condition(&mut self, statement: &str) -> String {
        let name = self.name("c");
        let _ = writeln!(self.conditions, "Hypothesis {name} : {statement}.");
        name
    }

    /// The conclusions, and a proof of each.
    fn follow(&mut self, path: &[Premise], conclusions: &[Fact]) -> Checked<(Vec<String>, Vec<String>)> {
        for fact in self.claim.hypotheses.iter().map(|hypothesis| hypothesis.fact) {
            let text = self.fact(&fact)?;
            let (name, node) = (self.hypothesis(&text), fact.difference);
            let lemma = if fact.equal { "difference_zero" } else { "difference_nz" };
            let proof = if node == fact.left { name } else { format!("({lemma} {name})") };
            if fact.equal {
                let proof = format!("(top_zero {} {proof})", self.fractions[&node]);
                self.relations.insert(node, (self.bench.values.known[&node].clone(), proof));
            } else {
                self.learn_nonzero(node, &proof)?;
            }
        }
        for premise in path {
            match premise {
                Premise::Nonzero(node) | Premise::Line(Rule::Suppose(node)) => drop(self.evaluate(*node)?),
                Premise::Line(Rule::Absurd(by)) => {
                    let multiples = self.multiples(by)?;
                    let script = self.step(&[self.one()], &self.one(), &multiples)?;
                    return Ok((vec!["False".into()], vec![format!("(nz_one {})", self.lemma("#1 = #0", &script))]));
                }
                Premise::Line(rule) => self.rule(rule)?,
            }
        }
        conclusions.iter().map(|fact| Ok((self.fact(fact)?, self.establish(fact)?))).collect()
    }

    /// The computation that the hypotheses and the conditions hold at some point of the chain.
    fn example(&mut self) -> Option<String> {
        let mut tower = Tower::free(self.bench.ground);
        for link in &self.chain {
            kernel::require(tower.is_independent(link.main), Fault::NotTriangular).ok()?;
            let system = System { unknowns: vec![link.main], equations: vec![link.poly.clone()], nonzero: Vec::new() };
            tower = tower.extend(&system).ok()?.components.pop()?.tower;
        }
        let zero = self.bench.integer_node(0);
        let fact = |(value, equal): &(Value, bool)| {
            let node = self.bench.node(value);
            self.bench.program.fact(node, *equal, zero)
        };
        let facts: Vec<Fact> = self.assumed.iter().map(fact).collect();
        let nonzero: Vec<Id> = facts.iter().filter(|fact| !fact.equal).map(|fact| fact.difference).collect();
        let claim = Claim { nonsquares: Vec::new(), ..self.claim.clone() };
        let point = example::find(&mut self.bench, &claim, &self.chain, &tower, &nonzero)?;
        witness::at_point(&self.bench.program, &claim, &point, &facts).ok()
    }

    fn rule(&mut self, rule: &Rule) -> Checked<()> {
        match rule {
            &Rule::Case(node) => {
                let value = self.evaluate(node)?;
                let text = self.monomial(&value.top());
                let name = self.condition(&format!("{text} = #0"));
                self.assumed.push((value.top(), true));
                self.relations.insert(node, (value, name));
                self.chain.clear();
            }
            Rule::Derive { node, power, by } => {
                let value = self.evaluate(*node)?;
                let (top, scale) = (self.raised(&value.top(), *power)?, self.raised(&self.bottom(&value)?, *power)?);
                let multiples = self.multiples(by)?;
                let (text, script) = (self.monomial(&value.top()), self.step(&[top], &scale, &multiples)?);
                let name =
                    self.lemma(&format!("{text} = #0"), &format!("apply (root_zero {}). {script}", power.max(&0)));
                self.relations.insert(*node, (value, name));
            }
            &Rule::Chain { relation, main, .. } => {
                let value = self.evaluate(relation)?;
                let poly = self.bench.flint(&self.bench.values.numerator(&value)?).primitive();
                kernel::require(poly.degree(Variable(main)) > 0, Fault::NotTriangular)?;
                let initial = self.bench.factored(&poly.initial(Variable(main)))?;
                self.chain.push(Link { relation, poly, main: Variable(main), initial });
            }
            Rule::Step { node, value, by } => {
                let (_, new) = (self.evaluate(*node)?, self.evaluate(*value)?);
                self.replace(*node, new, by.as_deref())?;
            }
            _ => {}
        }
        Ok(())
    }

    fn multiples(&mut self, by: &[Cofactor]) -> Checked<Vec<Multiple>> {
        by.iter().map(|c| Ok(Multiple { relation: c.relation, multiplier: self.evaluate(c.multiplier)? })).collect()
    }

    fn replace(&mut self, node: Id, new: Value, by: Option<&[Cofactor]>) -> Checked<()> {
        let old = self.bench.values.known[&node].clone();
        let multiples = match by {
            Some(by) => self.multiples(by)?,
            None => {
                let difference = self.bench.values.sum(&[old.clone(), self.negated(&new)?])?;
                self.divide(&difference)?
            }
        };
        if self.stated.contains(&node) {
            let fraction = self.fraction(node)?;
            self.change(node, &fraction, &new, &multiples)?;
        }
        self.bench.values.known.insert(node, new);
        Ok(())
    }

    /// The cofactors of a value that vanishes on the chain; if it does not, none.
    fn divide(&mut self, value: &Value) -> Checked<Vec<Multiple>> {
        for atom in value.factors().rev() {
            let division = self.bench.divide(&self.bench.atom_poly(atom), &self.chain)?;
            if division.remainder.is_zero() {
                let rest = self.bench.over(value, &self.bench.atom_value(atom))?;
                let mut multiples = Vec::new();
                for quotient in division.quotients {
                    let poly = self.bench.value(&quotient.poly)?;
                    let multiplier = self.bench.values.product(&[(&poly, 1), (&quotient.scale, 1), (&rest, 1)])?;
                    multiples.push(Multiple { relation: quotient.relation, multiplier });
                }
                return Ok(multiples);
            }
        }
        Ok(Vec::new())
    }

    fn fact(&mut self, fact: &Fact) -> Checked<String> {
        self.evaluate(fact.difference)?;
        self.evaluate(fact.right)?;
        let right = if fact.difference == fact.left { "#0" } else { &self.terms[&fact.right] };
        Ok(format!("{} {} {right}", self.terms[&fact.left], relation_sign(fact)))
    }

    fn establish(&mut self, fact: &Fact) -> Checked<String> {
        let (node, value) = (fact.difference, self.evaluate(fact.difference)?);
        let (proof, lemma) = if fact.equal {
            if !value.is_zero() {
                self.replace(node, Value::default(), None)?;
            }
            (format!("(is_zero {})", self.fractions[&node]), "sides_equal")
        } else {
            kernel::require(!value.is_zero(), Fault::GoalNotReached)?;
            let top = self.nonzero(&value.top());
            (format!("(is_nz {} {top})", self.fractions[&node]), "sides_differ")
        };
        Ok(if node == fact.left { proof } else { format!("({lemma} {proof})") })
    }

    fn evaluate(&mut self, root: Id) -> Checked<Value> {
        for id in self.bench.program.needed(root, |id| self.bench.values.known.contains_key(&id)) {
            let node = self.bench.program.0[id].clone();
            let value = self.bench.values.compute(&node)?;
            if self.stated.contains(&id) {
                let fraction = self.state(id, &node, &value)?;
                self.change(id, &fraction, &value, &[])?;
            }
            self.bench.values.known.insert(id, value);
        }
        Ok(self.bench.values.known[&root].clone())
    }

    /// What is known of a node that has a term.
    fn fraction(&self, id: Id) -> Checked<Fraction> {
        let value = &self.bench.values.known[&id];
        Ok(Fraction { proof: self.fractions[&id].clone(), top: vec![value.top()], bottom: self.bottom(value)? })
    }

    /// Gives a node its term, and the fraction that the usual rules make of its operands.
    fn state(&mut self, id: Id, node: &Node, value: &Value) -> Checked<Fraction> {
        let leaf = |term: String| {
            let fraction =
                Fraction { proof: format!("(frac_self {term})"), top: vec![value.clone()], bottom: self.one() };
            (term, fraction)
        };
        let (mut term, fraction) = match node {
            Node::Integer(integer) => leaf(integer_text(integer)),
            Node::Variable(variable) => leaf(variable_name(self.claim, *variable)),
            Node::Sum(terms) => self.state_sum(terms)?,
            Node::Product(factors) => self.state_product(factors)?,
        };
        if term.len() > MAX_INLINE_LENGTH {
            let name = self.name("t");
            let _ = writeln!(self.statement, "Definition {name} := {term}.");
            term = name;
        }
        self.terms.insert(id, term);
        Ok(fraction)
    }

    fn state_sum(&mut self, terms: &[(Id, i64)]) -> Checked<(String, Fraction)> {
        let (mut text, mut sum) =
            (String::new(), Fraction { proof: String::new(), top: Vec::new(), bottom: self.one() });
        for (i, &(id, sign)) in terms.iter().enumerate() {
            let next = self.fraction(id)?;
            let (operator, proof) = match (i, sign) {
                (0, 1) => ("", next.proof),
                (0, _) => ("- ", format!("(frac_opp {})", next.proof)),
                (_, 1) => (" + ", format!("(frac_add {} {})", sum.proof, next.proof)),
                _ => (" - ", format!("(frac_sub {} {})", sum.proof, next.proof)),
            };
            let mut top =
                sum.top.iter().map(|part| self.bench.times(part, &next.bottom)).collect::<Checked<Vec<_>>>()?;
            top.push(self.bench.values.product(&[
                (&next.top[0], 1),
                (&sum.bottom, 1),
                (&self.bench.values.integer(sign), 1),
            ])?);
            sum = Fraction { proof, top, bottom: self.bench.times(&sum.bottom, &next.bottom)? };
            text = text + operator + &self.terms[&id];
        }
        Ok((format!("({text})"), sum))
    }

    fn state_product(&mut self, factors: &[(Id, i64)]) -> Checked<(String, Fraction)> {
        let (above, below): (Vec<_>, Vec<_>) = factors.iter().partition(|(_, exponent)| *exponent >= 0);
        let (dividend, top) = self.state_powers(&above)?;
        let mut proofs = Vec::new();
        for &(id, exponent) in &below {
            let text = self.terms[&id].clone();
            if !self.nonzero.contains_key(&text) {
                let name = self.hypothesis(&format!("{text} <> #0"));
                self.assumed.push((self.bench.values.known[&id].top(), false));
                self.learn_nonzero(id, &name)?;
                self.nonzero.insert(text.clone(), name);
            }
            proofs.push(power_proof("nz_pow", self.nonzero[&text].clone(), exponent.unsigned_abs()));
        }
        let Some(nonzero) = proofs.into_iter().reduce(|all, next| format!("(nz_mul {all} {next})")) else {
            return Ok((dividend, top));
        };
        let ((divisor, bottom), name) = (self.state_powers(&below)?, self.name("q"));
        let _ = writeln!(self.statement, "Variable {name} : R.");
        let equation = self.hypothesis(&format!("{name} * {divisor} = {dividend}"));
        let quotient = Fraction {
            proof: format!("(frac_div {equation} {nonzero} {} {})", top.proof, bottom.proof),
            top: vec![self.bench.times(&top.top[0], &bottom.bottom)?],
            bottom: self.bench.times(&top.bottom, &bottom.top[0])?,
        };
        Ok((name, quotient))
    }

    /// The product of the factors, with the signs of the exponents dropped.
    fn state_powers(&self, factors: &[(Id, i64)]) -> Checked<(String, Fraction)> {
        let mut all =
            ("#1".to_owned(), Fraction { proof: "(frac_self #1)".into(), top: vec![self.one()], bottom: self.one() });
        for (i, &(id, exponent)) in factors.iter().enumerate() {
            let (next, exponent) = (self.fraction(id)?, exponent.unsigned_abs());
            let (text, proof) = (power_text(&self.terms[&id], exponent), power_proof("frac_pow", next.proof, exponent));
            let part = |all: &Value, next: &Value| self.bench.values.product(&[(all, 1), (next, exponent as i64)]);
            let (top, bottom) = (vec![part(&all.1.top[0], &next.top[0])?], part(&all.1.bottom, &next.bottom)?);
            all = match i {
                0 => (text, Fraction { proof, top, bottom }),
                _ => (
                    format!("{} * {text}", all.0),
                    Fraction { proof: format!("(frac_mul {} {proof})", all.1.proof), top, bottom },
                ),
            };
        }
        Ok((if matches!(factors, [] | [(_, 1 | -1)]) { all.0 } else { format!("({})", all.0) }, all.1))
    }

    /// Proves that a node is `new`, given that the difference from `old` is this combination of relations.
    fn change(&mut self, id: Id, old: &Fraction, new: &Value, multiples: &[Multiple]) -> Checked<()> {
        let bottom = self.bottom(new)?;
        let texts = (self.monomial(&new.top()), self.monomial(&bottom));
        let proof = if texts.0 == self.terms[&id] && texts.1 == "#1" {
            format!("(frac_self {})", texts.0)
        } else {
            let mut parts = old.top.iter().map(|part| self.bench.times(part, &bottom)).collect::<Checked<Vec<_>>>()?;
            parts.push(self.negated(&self.bench.times(&new.top(), &old.bottom)?)?);
            let script = self.step(&parts, &self.bench.times(&bottom, &old.bottom)?, multiples)?;
            let (nonzero, statement) =
                (self.nonzero(&bottom), format!("frac {} {} {}", self.terms[&id], texts.0, texts.1));
            self.lemma(&statement, &format!("apply (frac_change {} {nonzero}). {script}", old.proof))
        };
        self.fractions.insert(id, proof);
        Ok(())
    }

    /// The tactics that prove `sum of parts = 0`, where that sum is `scale` times the sum of the multiples.
    fn step(&mut self, parts: &[Value], scale: &Value, multiples: &[Multiple]) -> Checked<String> {
        let (mut terms, mut coefficients) = (parts.to_vec(), Vec::new());
        for multiple in multiples {
            let (relation, proof) = self.relations.get(&multiple.relation).ok_or(Fault::NotARelation)?.clone();
            let coefficient =
                self.bench.over(&self.bench.times(&multiple.multiplier, scale)?, &self.bottom(&relation)?)?;
            terms.push(self.negated(&self.bench.times(&coefficient, &relation.top())?)?);
            coefficients.push((coefficient, proof));
        }
        terms.retain(|term| !term.is_zero());
        let common = self.bench.values.common_factor(&terms)?;
        let rest = terms.iter().map(|term| self.bench.over(term, &common)).collect::<Checked<Vec<Value>>>()?;
        if multiples.is_empty() && rest.iter().all(|term| term.powers.is_empty()) {
            return Ok("ring".into());
        }
        let all: Vec<Value> = coefficients.iter().map(|c| c.0.clone()).chain([common.clone(), self.one()]).collect();
        let clearing = self.bottom(&self.bench.values.common_factor(&all)?)?;
        let mut combination = "no_more".to_owned();
        for (coefficient, proof) in coefficients {
            combination =
                format!("(also {} {proof} {combination})", self.monomial(&self.bench.times(&coefficient, &clearing)?));
        }
        let (identity, tactic) = self.polynomials.identity(&self.bench, &rest);
        let (factor, nonzero) = (self.monomial(&self.bench.times(&common, &clearing)?), self.nonzero(&clearing));
        Ok(format!("\n  apply (step {factor} ({identity}) {nonzero} {combination}); [{tactic} | ring]"))
    }

    /// From a proof that a node is nonzero, lemmas that say so of the factors of its numerator.
    fn learn_nonzero(&mut self, id: Id, proof: &str) -> Checked<()> {
        let top = self.bench.values.known[&id].top();
        kernel::require(!top.is_zero(), Fault::ZeroDivisor)?;
        let constant = Value { constant: top.constant.abs(), ..Value::default() };
        let atoms = top.factors().map(|atom| self.bench.atom_value(atom));
        for factor in atoms.chain([constant]).filter(|factor| *factor != self.one()).collect::<Vec<_>>() {
            let (text, rest) = (self.monomial(&factor), self.monomial(&self.bench.over(&top, &factor)?));
            if !self.nonzero.contains_key(&text) {
                let script = format!("apply (nz_factor _ {rest} (top_nz {} {proof})). ring", self.fractions[&id]);
                let name = self.lemma(&format!("{text} <> #0"), &script);
                self.nonzero.insert(text, name);
            }
        }
        Ok(())
    }

    fn monomial(&mut self, value: &Value) -> String {
        self.polynomials.monomial(&self.bench, value)
    }

    /// A proof that the monomial is nonzero. A factor for which the statement gives no reason becomes a condition.
    fn nonzero(&mut self, value: &Value) -> String {
        let mut proofs = Vec::new();
        if !self.assumed.contains(&(value.clone(), false)) {
            self.assumed.push((value.clone(), false));
        }
        for (text, exponent) in self.polynomials.factors(&self.bench, value) {
            if !self.nonzero.contains_key(&text) {
                let name = match text.as_str() {
                    "#1" => "nz_one".into(),
                    "#(-1)" => self.lemma("#(-1) <> #0", "apply (nz_factor _ #(-1) nz_one). ring"),
                    _ => self.condition(&format!("{text} <> #0")),
                };
                self.nonzero.insert(text.clone(), name);
            }
            proofs.push(power_proof("nz_pow", self.nonzero[&text].clone(), exponent));
        }
        proofs.into_iter().reduce(|all, next| format!("(nz_mul {all} {next})")).unwrap_or_default()
    }

    fn one(&self) -> Value {
        self.bench.values.integer(1)
    }

    fn bottom(&self, value: &Value) -> Checked<Value> {
        if value.is_zero() { Ok(self.one()) } else { self.bench.over(&value.top(), value) }
    }

    fn negated(&self, value: &Value) -> Checked<Value> {
        self.bench.times(value, &self.bench.values.integer(-1))
    }

    fn raised(&self, value: &Value, exponent: i64) -> Checked<Value> {
        self.bench.values.product(&[(value, exponent)])
    }
}

fn power_proof(lemma: &str, proof: String, exponent: u64) -> String {
    if exponent == 1 { proof } else { format!("({lemma} {exponent} {proof})") }
}
