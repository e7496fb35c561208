//! A claim and its evidence as calls of a prelude: one for each node, and one or more checks for each line.

use std::collections::{BTreeSet, HashSet};

use num_traits::Zero;

use super::algebra_system::{Script, System, singular_coefficients, variable_name};
use crate::kernel::syntax::{Claim, Cofactor, Fact, Id, Line, Method, Node, Point, Program, Rule};

/// What a relation from a `case` rests on, which is past every block.
const NO_BLOCK: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Splitting,
    Sampled,
    AtPoint { is_lifted: bool },
    Ended,
}

/// What the script knows in the present case.
#[derive(Clone, Default)]
struct Known {
    computed: HashSet<Id>,
    nonzero: Vec<Id>,
    has_chain: bool,
}

struct Replay<'a> {
    script: &'a mut Script,
    program: &'a Program,
    claim: &'a Claim,
    method: Method,
    known: Known,
    /// How many of the nonzero nodes come from the hypotheses.
    assumed: usize,
    stage: Stage,
    /// The nodes that have a value at the last point.
    at_point: HashSet<Id>,
    /// Singular's ring for the statement.
    ring: usize,
}

pub(super) fn claim(script: &mut Script, program: &Program, claim: &Claim, method: Method, evidence: &[Line]) {
    let (known, at_point, stage) = (Known::default(), HashSet::new(), Stage::Splitting);
    Replay { script, program, claim, method, known, assumed: 0, stage, at_point, ring: 0 }.run(evidence);
}

fn slot(id: Id) -> String {
    format!("V[{}]", id + 1)
}

fn point_slot(id: Id) -> String {
    format!("W[{}]", id + 1)
}

impl Replay<'_> {
    fn run(&mut self, evidence: &[Line]) {
        self.start(evidence);
        for hypothesis in &self.claim.hypotheses {
            let Fact { difference, equal, .. } = hypothesis.fact;
            self.evaluate(difference, Self::suppose);
            if equal { self.relate(difference, hypothesis.block) } else { self.suppose(difference) }
        }
        self.assumed = self.known.nonzero.len();
        let mut open = Vec::new();
        for Line { number, rule } in evidence {
            self.script.line = *number;
            if !self.is_in_place(rule) {
                self.script.comment("This line is out of place.");
                return self.script.check("0");
            }
            if let Rule::Case(node) = *rule {
                self.value(node);
                open.push((node, self.known.clone()));
            }
            self.rule(rule);
            if super::ends_case(rule) {
                self.stage = Stage::Ended;
                if let Some((node, known)) = open.pop() {
                    self.script.emit("Close()");
                    (self.known, self.stage) = (known, Stage::Splitting);
                    self.suppose(node);
                }
            }
        }
        self.script.comment("Every case has ended, and the assumptions have a solution.");
        self.script.check(&format!("Finished({})", u8::from(self.stage == Stage::Ended)));
    }

    fn is_in_place(&self, rule: &Rule) -> bool {
        let (is_proof, generic) = (self.method == Method::Proof, !self.claim.everywhere);
        match (rule, self.stage) {
            (_, Stage::Ended) => false,
            (Rule::Holds(_), _) => is_proof,
            (Rule::Step { node, .. }, Stage::Sampled) => !self.program.0[*node].operands().is_empty(),
            (Rule::Fails(_), Stage::Sampled | Stage::AtPoint { .. }) => !is_proof,
            (Rule::Step { .. } | Rule::Fails(_), _) | (_, Stage::Sampled | Stage::AtPoint { .. }) => false,
            (Rule::Case(_) | Rule::Absurd(_), _) => is_proof,
            (Rule::Square { node, .. }, _) => is_proof && self.claim.nonsquares.contains(node),
            (Rule::Special, _) => is_proof && generic,
            (Rule::Suppose(_), _) => !is_proof,
            (Rule::Sample(point), _) => {
                let p = &self.claim.characteristic;
                let is_image = if p.is_zero() { point.root.is_none() } else { point.modulus == *p };
                generic && is_image && self.method != Method::Witness
            }
            (Rule::At(point), _) => {
                let is_image = self.claim.characteristic.is_zero() || point.modulus == self.claim.characteristic;
                is_image && self.method != Method::Disproof
            }
            (Rule::Derive { power, .. }, _) => *power > 0,
            (Rule::Chain { .. }, _) => true,
        }
    }

    fn variables(&self, keep: impl Fn(usize) -> bool) -> String {
        let blocks = self.claim.variables.iter().map(|variable| variable.block).enumerate();
        self.script.list(blocks.filter(|&(_, block)| keep(block)).map(|(i, _)| variable_name(i)))
    }

    fn ring_variables(&self) -> String {
        (0..self.claim.variables.len().max(1)).map(variable_name).collect::<Vec<_>>().join(", ")
    }

    fn start(&mut self, evidence: &[Line]) {
        let names = self.claim.variables.iter().enumerate().map(|(i, v)| format!("{} = {}", variable_name(i), v.name));
        self.script.comment(&format!("Variables: {}", names.collect::<Vec<_>>().join(", ")));
        let sums = self.program.0.iter().filter(|node| matches!(node, Node::Sum(_))).count();
        let leaves = evidence.iter().filter(|line| matches!(line.rule, Rule::Sample(_))).count().max(1);
        let room = self.claim.variables.len() + sums * leaves + 2 * evidence.len() + 1;
        let (p, nodes, variables) = (&self.claim.characteristic, self.program.0.len(), self.ring_variables());
        self.script.check(&format!("IsField({p})"));
        if self.script.system == System::Gp {
            self.script.emit(&format!("[{variables}]; Start({p}, {room}, {nodes})"));
        } else {
            self.ring = self.script.ring(&singular_coefficients(p), &format!("{variables}, z"));
            self.script.emit(&format!("Start({room}, {nodes}); list atoms, chain, cases, point, V; poly root = z"));
            self.script.emit("V[1] = Constant(0)");
        }
    }

    /// Whether the node is a sum of monomials with no variable in common, which the system can read as it stands.
    fn is_polynomial(&self, id: Id) -> bool {
        let Node::Sum(terms) = &self.program.0[id] else { return false };
        let variables = |term: Id| -> Option<HashSet<Id>> {
            let alone = [(term, 1)];
            let factors = if let Node::Product(factors) = &self.program.0[term] { &factors[..] } else { &alone };
            let is_plain =
                factors.iter().all(|&(id, exponent)| self.program.0[id].operands().is_empty() && exponent > 0);
            is_plain.then(|| {
                factors.iter().map(|f| f.0).filter(|&id| matches!(self.program.0[id], Node::Variable(_))).collect()
            })
        };
        let terms: Option<Vec<HashSet<Id>>> = terms.iter().map(|term| variables(term.0)).collect();
        terms
            .and_then(|terms| terms.into_iter().reduce(|common, term| &common & &term))
            .is_some_and(|common| common.is_empty())
    }

    fn operand(&self, id: Id) -> String {
        if let Node::Integer(value) = &self.program.0[id] { format!("Constant({value})") } else { slot(id) }
    }

    fn call(&self, function: &str, operands: &[(String, i64)]) -> String {
        let (values, weights) = (operands.iter().map(|o| &o.0), operands.iter().map(|o| o.1));
        format!("{function}({}, {})", self.script.list(values), self.script.list(weights))
    }

    /// Computes a node. Each divisor is first given to `divisor`.
    fn evaluate(&mut self, root: Id, divisor: fn(&mut Self, Id)) -> String {
        let (mut order, mut stack) = (BTreeSet::new(), vec![root]);
        while let Some(id) = stack.pop() {
            if !self.known.computed.contains(&id) && order.insert(id) && !self.is_polynomial(id) {
                stack.extend(self.program.0[id].operands().iter().map(|operand| operand.0));
            }
        }
        for id in order {
            let node = &self.program.0[id];
            node.divisors().for_each(|id| divisor(self, id));
            let operands =
                || node.operands().iter().map(|&(id, weight)| (self.operand(id), weight)).collect::<Vec<_>>();
            let value = match node {
                Node::Integer(_) => continue,
                Node::Sum(_) if !self.is_polynomial(id) => self.call("Sum", &operands()),
                Node::Product(_) => self.call("Product", &operands()),
                _ => format!("Atom({})", self.script.written_out(self.program, id)),
            };
            self.script.emit(&format!("{} = {value}", slot(id)));
            self.known.computed.insert(id);
        }
        self.operand(root)
    }

    fn value(&mut self, root: Id) -> String {
        self.evaluate(root, Self::check_nonzero)
    }

    fn check_nonzero(&mut self, id: Id) {
        self.script.check(&format!("NonZero({})", self.operand(id)));
    }

    fn suppose(&mut self, id: Id) {
        self.known.nonzero.push(id);
        self.script.emit(&format!("Assume({})", self.operand(id)));
    }

    fn relate(&mut self, id: Id, block: impl std::fmt::Display) {
        self.script.emit(&format!("Relate({}, {block})", id + 1));
    }

    fn check_related(&mut self, ids: impl Iterator<Item = Id>) {
        self.script.check(&format!("Related({})", self.script.list(ids.map(|id| id + 1))));
    }

    fn combination(&mut self, mut terms: Vec<(String, i64)>, by: &[Cofactor]) {
        for cofactor in by {
            let factors = [(self.value(cofactor.relation), 1), (self.value(cofactor.multiplier), 1)];
            terms.push((self.call("Product", &factors), -1));
        }
        self.check_related(by.iter().map(|cofactor| cofactor.relation));
        self.script.check(&format!("IsZero({})", self.call("Sum", &terms)));
    }

    fn establish(&mut self, fact: &Fact) {
        let value = self.value(fact.difference);
        self.script.check(&format!("{}({value})", if fact.equal { "Vanishes" } else { "NonZero" }));
    }

    /// The equations among these facts hold on the chain. The hypotheses or a point show their divisors to be nonzero.
    fn check_on_chain<'f>(&mut self, facts: impl IntoIterator<Item = &'f Fact>) {
        for fact in facts.into_iter().filter(|fact| fact.equal) {
            let value = self.evaluate(fact.difference, |_, _| {});
            self.script.check(&format!("Vanishes({value})"));
        }
    }

    fn rule(&mut self, rule: &Rule) {
        match rule {
            Rule::Case(node) => {
                self.script.emit("Open()");
                self.known.has_chain = false;
                self.relate(*node, NO_BLOCK);
            }
            Rule::Suppose(node) => {
                self.value(*node);
                self.suppose(*node);
            }
            Rule::Derive { node, power, by } => {
                let base = self.value(*node);
                self.combination(vec![(self.call("Product", &[(base, *power)]), 1)], by);
                self.relate(*node, "rests");
            }
            Rule::Absurd(by) => self.combination(vec![("Constant(1)".into(), 1)], by),
            Rule::Square { node, root } => {
                let (node, root) = (self.value(*node), self.value(*root));
                let terms = [(node, 1), (self.call("Product", &[(root, 2)]), -1)];
                self.script.check(&format!("Vanishes({})", self.call("Sum", &terms)));
            }
            &Rule::Chain { relation, main, initial } => self.link(relation, main, initial),
            Rule::Special => {
                let test = |block: usize| {
                    let equations = self.claim.hypotheses.iter().filter(|h| h.fact.equal && h.block == block).count();
                    format!("Special({}, {equations})", self.variables(|other| other == block))
                };
                let blocks = 1..=self.claim.variables.last().map_or(1, |last| last.block);
                self.script.check(&blocks.map(test).collect::<Vec<_>>().join(" || "));
            }
            Rule::Sample(point) => self.sample(point),
            Rule::At(point) => self.at(point),
            Rule::Step { node, value, by } => {
                let terms = vec![(self.value(*node), 1), (self.value(*value), -1)];
                match by {
                    Some(by) => self.combination(terms, by),
                    None => self.script.check(&format!("Vanishes({})", self.call("Sum", &terms))),
                }
                self.script.emit(&format!("{} = {}", slot(*node), self.operand(*value)));
            }
            Rule::Holds(branch) => match self.claim.branches.get(*branch) {
                Some(branch) => branch.guards.iter().chain(&branch.goals).for_each(|fact| self.establish(fact)),
                None => self.script.check("0"),
            },
            Rule::Fails(goal) => match (self.claim.counterexample(*goal), self.stage) {
                (Ok(facts), Stage::AtPoint { is_lifted }) => self.witness(&facts, is_lifted),
                (Ok(facts), _) => facts.iter().for_each(|fact| self.establish(fact)),
                (Err(_), _) => self.script.check("0"),
            },
        }
    }

    fn link(&mut self, relation: Id, main: usize, initial: Id) {
        let (value, initial_value) = (self.value(relation), self.value(initial));
        if self.method == Method::Proof {
            self.check_related([relation].into_iter());
            self.check_nonzero(initial);
        }
        self.known.has_chain = true;
        self.script.check(&format!("Chain({value}, {}, {initial_value})", variable_name(main)));
        if !self.claim.everywhere {
            let block = self.claim.variables[main].block;
            self.script.check(&format!(
                "InBlock({}, {block}, {})",
                relation + 1,
                self.variables(|later| later > block)
            ));
        }
    }

    /// In characteristic 0 the sample's integers are used as they are: what has no zero modulo a prime has none in Q.
    fn sample(&mut self, point: &Point) {
        self.check_on_chain(self.claim.assumed());
        self.enter_field(point, &self.claim.characteristic);
        self.script.check(&format!("Sample({}, {})", self.variables(|_| true), self.coordinates(point)));
        let nonzero = self.known.nonzero.clone();
        nonzero[..self.assumed].iter().for_each(|&id| self.check_nonzero(id));
        self.script.emit(&format!("Inhabit({})", self.script.list(nonzero.iter().map(|&id| self.operand(id)))));
        self.stage = Stage::Sampled;
    }

    fn enter_field(&mut self, point: &Point, p: &num_bigint::BigInt) {
        let root = point.root.map_or("z".into(), |root| self.script.written_out(self.program, root));
        if self.script.system == System::Gp {
            self.script.emit("z = 'z");
        }
        self.script.check(&format!("Field({p}, {root})"));
    }

    /// The list of variables and the list of their values.
    fn coordinates(&self, point: &Point) -> String {
        let names = point.values.iter().map(|value| variable_name(value.0));
        let values = point.values.iter().map(|value| self.script.written_out(self.program, value.1));
        format!("{}, {}", self.script.list(names), self.script.list(values))
    }

    fn at(&mut self, point: &Point) {
        let (claim, is_lifted) = (self.claim, point.modulus != self.claim.characteristic);
        let needs_chain = is_lifted || !claim.everywhere;
        if needs_chain {
            self.check_on_chain(claim.assumed());
        }
        self.script.check(&format!("IsField({})", point.modulus));
        if self.script.system == System::Singular {
            self.script.ring(&singular_coefficients(&point.modulus), &format!("{}, z", self.ring_variables()));
            // An empty list belongs to no ring, and cannot be mapped.
            let image = if self.known.has_chain { format!(" = imap(ring{}, chain)", self.ring) } else { String::new() };
            self.script.emit(&format!("list W, point; poly root; list links{image}"));
        }
        self.enter_field(point, &point.modulus);
        self.script.check(&format!("Point({}, {})", self.variables(|_| true), self.coordinates(point)));
        self.at_point.clear();
        claim.assumed().for_each(|fact| self.check_at_point(fact.difference, fact.equal));
        for &node in &claim.nonsquares {
            self.evaluate_at_point(node);
            let test = if point.root.is_none() { format!("IsNonsquare({})", point_slot(node)) } else { "0".into() };
            self.script.check(&test);
        }
        if needs_chain {
            self.script.check(&format!("OnChain({})", u8::from(!claim.nonsquares.is_empty())));
        }
        if !claim.everywhere {
            self.script.check("!narrowed");
            self.known.nonzero.clone().into_iter().for_each(|id| self.check_at_point(id, false));
        }
        self.script.emit("inhabited = 1");
        if self.method == Method::Proof {
            self.leave_point();
        }
        self.stage = Stage::AtPoint { is_lifted };
    }

    fn leave_point(&mut self) {
        if self.script.system == System::Singular {
            self.script.emit(&format!("setring ring{}", self.ring));
        }
    }

    fn witness(&mut self, facts: &[Fact], is_lifted: bool) {
        if !self.claim.everywhere && facts.last().is_some_and(|failure| failure.equal) {
            self.script.comment("One point cannot show that two formulas are identical.");
            self.script.check("0");
        }
        facts.iter().for_each(|fact| self.check_at_point(fact.difference, fact.equal));
        self.leave_point();
        self.check_on_chain(facts.iter().filter(|_| is_lifted));
    }

    fn check_at_point(&mut self, id: Id, is_zero: bool) {
        self.evaluate_at_point(id);
        let value = point_slot(id);
        self.script.check(&if is_zero { format!("{value} == 0") } else { format!("IsUnit({value})") });
    }

    fn evaluate_at_point(&mut self, root: Id) {
        for id in self.program.needed(root, |id| self.at_point.contains(&id)) {
            let node = &self.program.0[id];
            node.divisors().for_each(|divisor| self.script.check(&format!("IsUnit({})", point_slot(divisor))));
            let value = match node {
                Node::Product(factors) => {
                    self.call("Powers", &factors.iter().map(|&(id, e)| (point_slot(id), e)).collect::<Vec<_>>())
                }
                Node::Sum(_) => self.script.expression(node, &mut point_slot),
                _ => format!("At({})", self.script.expression(node, &mut point_slot)),
            };
            self.script.emit(&format!("{} = {value}", point_slot(id)));
            self.at_point.insert(id);
        }
    }
}
