//! Statements and their evidence as the text of a certificate.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use num_traits::{Signed, Zero};

use super::facts;
use crate::kernel::poly::ROOT;
use crate::kernel::syntax::{Claim, Cofactor, Fact, Id, Method, Node, Point, Program, Rule};

/// A longer part of a statement gets a line of its own. This also bounds the nesting.
const MAX_INLINE_LENGTH: usize = 90;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Power,
    Word,
}

struct Text {
    text: String,
    binding: Binding,
}

struct Printer<'a> {
    program: &'a Program,
    claim: &'a Claim,
    /// The nodes that need a `let`.
    named: HashSet<Id>,
    texts: HashMap<Id, Text>,
    /// The labels of the statement's lines.
    labels: HashMap<Id, String>,
    counts: HashMap<&'static str, usize>,
    root_name: String,
    in_evidence: bool,
    depth: usize,
    out: String,
}

/// The lines of one statement, from `field` to the end of its evidence.
pub(super) fn statement(program: &Program, claim: &Claim, method: Method, rules: &[Rule]) -> String {
    let mut printer = Printer {
        program,
        claim,
        named: nodes_to_name(program, claim, rules),
        texts: HashMap::new(),
        labels: HashMap::new(),
        counts: HashMap::new(),
        root_name: String::new(),
        in_evidence: false,
        depth: 1,
        out: String::new(),
    };
    printer.root_name = printer.fresh("z");
    printer.claim();
    printer.out += match method {
        Method::Proof => "proof\n",
        Method::Disproof => "disproof\n",
        Method::Witness => "witness\n",
    };
    printer.in_evidence = true;
    for (&node, label) in &printer.labels {
        if printer.texts.get(&node).is_none_or(|text| text.binding != Binding::Word) {
            printer.texts.insert(node, Text { text: label.clone(), binding: Binding::Word });
        }
    }
    rules.iter().for_each(|rule| printer.rule(rule));
    printer.out
}

/// The nodes that a rule calls by name, and those that it writes out.
fn references(rule: &Rule) -> (Vec<Id>, Vec<Id>) {
    let (mut names, mut expressions, by): (Vec<Id>, Vec<Id>, &[Cofactor]) = match rule {
        Rule::Case(node) | Rule::Suppose(node) => (vec![*node], vec![], &[]),
        Rule::Square { node, root } => (vec![*node], vec![*root], &[]),
        Rule::Derive { node, by, .. } => (vec![*node], vec![], by),
        Rule::Absurd(by) => (vec![], vec![], by),
        Rule::Chain { relation, initial, .. } => (vec![*relation], vec![*initial], &[]),
        Rule::Step { node, value, by } => (vec![*node], vec![*value], by.as_deref().unwrap_or_default()),
        Rule::Special | Rule::Sample(_) | Rule::Holds(_) | Rule::Fails(_) | Rule::At(_) => (vec![], vec![], &[]),
    };
    names.extend(by.iter().map(|cofactor| cofactor.relation));
    expressions.extend(by.iter().map(|cofactor| cofactor.multiplier));
    (names, expressions)
}

/// Those used twice, unless they are monomials, and those that the evidence calls by a name which no label gives them.
fn nodes_to_name(program: &Program, claim: &Claim, rules: &[Rule]) -> HashSet<Id> {
    let (mut uses, mut called) = (vec![0; program.0.len()], HashSet::new());
    for fact in facts(claim) {
        uses[fact.left] += 1;
        uses[fact.right] += 1;
    }
    claim.nonsquares.iter().for_each(|&node| uses[node] += 1);
    let labelled: HashSet<Id> = facts(claim).map(|fact| fact.difference).chain(claim.nonsquares.clone()).collect();
    for (names, expressions) in rules.iter().map(references) {
        expressions.iter().for_each(|&id| uses[id] += 1);
        called.extend(names);
    }
    called.iter().filter(|id| !labelled.contains(id)).for_each(|&id| uses[id] += 2);
    for id in (0..uses.len()).rev() {
        if uses[id] > 0 {
            program.0[id].operands().iter().for_each(|&(operand, _)| uses[operand] += 1);
        }
    }
    let is_leaf = |id: Id| program.0[id].operands().is_empty();
    let is_short = |id: Id| match &program.0[id] {
        Node::Integer(value) => value.bits() <= 64,
        Node::Product(factors) => factors.len() <= 2 && factors.iter().all(|&(factor, e)| is_leaf(factor) && e > 0),
        Node::Variable(_) | Node::Sum(_) => false,
    };
    let is_variable = |id: Id| matches!(program.0[id], Node::Variable(_));
    (0..uses.len()).filter(|&id| uses[id] > 1 && !is_variable(id) && (called.contains(&id) || !is_short(id))).collect()
}

impl Printer<'_> {
    fn fresh(&mut self, prefix: &'static str) -> String {
        loop {
            let count = self.counts.entry(prefix).or_default();
            *count += 1;
            let name = format!("{prefix}{count}");
            if self.claim.variables.iter().all(|variable| variable.name != name) {
                return name;
            }
        }
    }

    fn line(&mut self, text: &str) {
        let _ = writeln!(self.out, "{}{text}", "  ".repeat(self.depth));
    }

    fn claim(&mut self) {
        let Claim { characteristic, everywhere, variables, hypotheses, nonsquares, branches } = self.claim;
        self.line(&if characteristic.is_zero() { "field Q".into() } else { format!("field GF({characteristic})") });
        for block in 0..=variables.last().map_or(0, |variable| variable.block) {
            let names: Vec<&str> = variables.iter().filter(|v| v.block == block).map(|v| v.name.as_str()).collect();
            if block > 0 {
                self.line(&format!("{} {}", if *everywhere { "every" } else { "generic" }, names.join(", ")));
            }
            hypotheses.iter().filter(|h| h.block == block).for_each(|h| self.fact("assume", "h", &h.fact));
        }
        for &node in nonsquares {
            let (text, label) = (self.expression(node), self.fresh("n"));
            self.line(&format!("nonsquare {label}: {text}"));
            self.labels.insert(node, label);
        }
        for (i, branch) in branches.iter().enumerate() {
            if i > 0 {
                self.line("or");
            }
            branch.guards.iter().for_each(|guard| self.fact("when", "w", guard));
            branch.goals.iter().for_each(|goal| self.fact("show", "g", goal));
        }
    }

    fn fact(&mut self, keyword: &str, prefix: &'static str, fact: &Fact) {
        let (left, right, label) = (self.expression(fact.left), self.expression(fact.right), self.fresh(prefix));
        self.line(&format!("{keyword} {label}: {left} {} {right}", if fact.equal { "==" } else { "!=" }));
        self.labels.insert(fact.difference, label);
    }

    /// How the evidence calls a node.
    fn name(&mut self, node: Id) -> String {
        self.labels.get(&node).cloned().unwrap_or_else(|| self.expression(node))
    }

    fn rule(&mut self, rule: &Rule) {
        let text = match rule {
            Rule::Case(node) => format!("case {} == 0", self.name(*node)),
            Rule::Suppose(node) => format!("suppose {} != 0", self.name(*node)),
            Rule::Derive { node, power, by } => {
                format!("derive {}{} == 0{}", self.name(*node), exponent(*power), self.cofactors(by))
            }
            Rule::Absurd(by) => format!("absurd{}", self.cofactors(by)),
            Rule::Chain { relation, main, initial } => {
                let (relation, initial) = (self.name(*relation), self.expression(*initial));
                format!("chain {relation} in {} initial {initial}", self.claim.variables[*main].name)
            }
            Rule::Square { node, root } => format!("square {} of {}", self.name(*node), self.expression(*root)),
            Rule::Special => "special".into(),
            Rule::Sample(point) => format!("sample {}", self.point(point)),
            Rule::At(point) => format!("at {}", self.point(point)),
            Rule::Step { node, value, by } => {
                let equation = format!("{} = {}", self.name(*node), self.expression(*value));
                format!("step {equation}{}", by.as_ref().map_or(" modulo chain".into(), |by| self.cofactors(by)))
            }
            Rule::Holds(branch) => format!("holds branch {}", branch + 1),
            Rule::Fails(goal) => format!("fails goal {}", goal + 1),
        };
        self.line(&text);
        match rule {
            Rule::Case(_) => self.depth += 1,
            Rule::Absurd(_) | Rule::Square { .. } | Rule::Special | Rule::Holds(_) => self.depth -= 1,
            _ => {}
        }
    }

    fn cofactors(&mut self, by: &[Cofactor]) -> String {
        let text = |c: &Cofactor| format!("{}: {}", self.name(c.relation), self.expression(c.multiplier));
        if by.is_empty() {
            String::new()
        } else {
            format!(" by {}", by.iter().map(text).collect::<Vec<_>>().join(", "))
        }
    }

    fn point(&mut self, point: &Point) -> String {
        let modulus = if point.modulus.is_zero() { String::new() } else { format!("modulo {} ", point.modulus) };
        let root_name = self.root_name.clone();
        let root = point.root.map(|root| format!("root {root_name} of {} ", self.expression(root))).unwrap_or_default();
        let value = |&(variable, id): &(usize, Id)| {
            format!("{} = {}", self.claim.variables[variable].name, self.expression(id))
        };
        format!("{modulus}{root}({})", point.values.iter().map(value).collect::<Vec<_>>().join(", "))
    }

    /// The text of a node, after the `let` lines that it needs.
    fn expression(&mut self, root: Id) -> String {
        for id in self.program.needed(root, |id| self.texts.contains_key(&id)) {
            let mut text = self.node(&self.program.0[id]);
            let is_long = !self.in_evidence && id != root && text.text.len() > MAX_INLINE_LENGTH;
            if is_long || self.named.contains(&id) {
                let name = self.fresh(if self.in_evidence { "p" } else { "t" });
                self.line(&format!("let {name} = {}", text.text));
                text = Text { text: name, binding: Binding::Word };
            }
            self.texts.insert(id, text);
        }
        self.texts[&root].text.clone()
    }

    fn operand(&self, id: Id, least: Binding) -> String {
        let Text { text, binding } = &self.texts[&id];
        if *binding >= least { text.clone() } else { format!("({text})") }
    }

    fn node(&self, node: &Node) -> Text {
        let mut text = String::new();
        let binding = match node {
            Node::Integer(value) => {
                text = value.to_string();
                if value.is_negative() { Binding::Sum } else { Binding::Word }
            }
            Node::Variable(variable) => {
                text += if *variable == ROOT { &self.root_name } else { &self.claim.variables[*variable].name };
                Binding::Word
            }
            Node::Sum(terms) => {
                for (i, &(id, sign)) in terms.iter().enumerate() {
                    text += [["", "-"], [" + ", " - "]][usize::from(i > 0)][usize::from(sign < 0)];
                    text += &self.operand(id, Binding::Product);
                }
                Binding::Sum
            }
            Node::Product(factors) => {
                for (i, &(id, power)) in factors.iter().enumerate() {
                    text += [["", "1/"], ["*", "/"]][usize::from(i > 0)][usize::from(power < 0)];
                    text += &self.operand(id, if power.abs() == 1 { Binding::Power } else { Binding::Word });
                    text += &exponent(power.abs());
                }
                if matches!(factors[..], [(_, 0..)]) { Binding::Power } else { Binding::Product }
            }
        };
        Text { text, binding }
    }
}

fn exponent(power: i64) -> String {
    if power == 1 { String::new() } else { format!("^{power}") }
}
