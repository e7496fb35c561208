//! Scripts for PARI/GP and Singular. Each prelude is a small checker in that system's language, with the same
//! functions; what follows it is the statement, node by node, and one call for each line of the evidence.

use std::collections::HashSet;
use std::fmt::Write;

use num_bigint::BigInt;
use num_traits::Zero;

use super::{comment, success};
use crate::kernel::poly::ROOT;
use crate::kernel::syntax::{Certificate, Claim, Cofactor, Content, Fact, Id, Line, Method, Node, Point, Program};
use crate::kernel::syntax::{Row, Rule, Statement};
use crate::kernel::{self, Rejection};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum System {
    Gp,
    Singular,
}

/// Singular's prime fields end here; above it has the ring of integers modulo p.
const SINGULAR_FIELD_BITS: u64 = 29;

pub(super) fn script(certificate: &Certificate, system: System, rejection: Option<&Rejection>) -> String {
    let mut script = Script { system, out: String::new(), checks: 0, line: 0, rings: 0 };
    script.comment(&format!("Replays the ellproof certificate: {}", certificate.title));
    script.out += if system == System::Gp { include_str!("prelude.gp") } else { include_str!("prelude.sing") };
    for Statement { line, text, program, content } in &certificate.statements {
        script.out += "\n";
        script.line = *line;
        text.iter().for_each(|line| script.comment(line));
        match content {
            Content::Row(row) => script.row(program, row),
            Content::Claim { claim, method, evidence } => {
                let mut replay =
                    Replay { script: &mut script, program, claim, done: HashSet::new(), nonzero: Vec::new() };
                if *method == Method::Witness { replay.witness(evidence) } else { replay.proof(evidence) }
            }
        }
    }
    if let Some(rejection) = rejection {
        script.comment(&format!("The kernel rejects this certificate: {rejection}"));
        script.emit("print(\"FAILED: the kernel rejects this certificate\")");
        script.emit(if system == System::Gp { "quit(1)" } else { "quit" });
    }
    // Both systems may go on after an error, so success is tied to the count of checks.
    let (checks, good, bad) = (script.checks, success(certificate), "FAILED: some check did not run");
    script.emit(&match system {
        System::Gp => format!("\nprint(if(passed == {checks}, \"{good}\", \"{bad}\"));\nquit(passed != {checks})"),
        System::Singular => {
            format!("\nif (passed == {checks}) {{ print(\"{good}\"); }} else {{ print(\"{bad}\"); }}\nquit")
        }
    });
    script.out
}

struct Script {
    system: System,
    out: String,
    checks: usize,
    /// The line of the certificate that is being replayed.
    line: usize,
    rings: usize,
}

impl Script {
    fn emit(&mut self, command: &str) {
        let _ = writeln!(self.out, "{command};");
    }

    fn comment(&mut self, text: &str) {
        let _ = writeln!(self.out, "{} {}", if self.system == System::Gp { "\\\\" } else { "//" }, comment(text));
    }

    fn check(&mut self, condition: &str) {
        self.checks += 1;
        self.emit(&format!("Check({condition}, {})", self.line));
    }

    fn list<T: ToString>(&self, items: impl IntoIterator<Item = T>) -> String {
        let items = items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
        if self.system == System::Gp { format!("[{items}]") } else { format!("list({items})") }
    }

    /// Enters a new ring of Singular's.
    fn ring(&mut self, coefficients: &str, variables: &str) {
        self.rings += 1;
        self.emit(&format!("ring ring{} = {coefficients}, ({variables}), dp", self.rings));
    }

    /// A node as an ordinary expression, with `operand` for its parts.
    fn expression(&self, node: &Node, operand: &mut dyn FnMut(Id) -> String) -> String {
        match node {
            Node::Integer(value) if self.system == System::Gp => value.to_string(),
            Node::Integer(value) => format!("number({value})"),
            Node::Variable(variable) => variable_name(*variable),
            Node::Sum(terms) => {
                let terms =
                    terms.iter().map(|&(id, sign)| format!("{}{}", if sign < 0 { "-" } else { "" }, operand(id)));
                let terms: Vec<String> = terms.collect();
                if self.system == System::Gp {
                    format!("vecsum({})", self.list(terms))
                } else {
                    format!("({})", terms.join(" + "))
                }
            }
            Node::Product(factors) => {
                let factor = |&(id, exponent): &(Id, i64)| match exponent {
                    1 => operand(id),
                    0.. => format!("{}^{exponent}", operand(id)),
                    _ => format!("(1/{})^{}", operand(id), exponent.unsigned_abs()),
                };
                format!("({})", factors.iter().map(factor).collect::<Vec<_>>().join("*"))
            }
        }
    }

    /// A small expression in full, such as a coordinate. One that is past all reason becomes an error in the script.
    fn written_out(&self, program: &Program, root: Id) -> String {
        const LONGEST: usize = 10_000_000;
        let mut texts = std::collections::HashMap::<Id, String>::new();
        let mut total = 0;
        for id in program.needed(root, |_| false) {
            let text = self.expression(&program.0[id], &mut |operand| texts[&operand].clone());
            total += text.len();
            texts.insert(id, if total > LONGEST { "(1/0)".into() } else { text });
        }
        texts[&root].clone()
    }

    fn row(&mut self, program: &Program, row: &Row) {
        if self.system == System::Singular {
            self.ring("0", "x, t");
        }
        let side = |side: &kernel::syntax::Side| {
            self.list([side.start.to_string(), side.height.to_string(), self.list(&side.face)])
        };
        let (constant, sides) = (self.written_out(program, row.constant), self.list(row.sides.iter().map(side)));
        self.check(&format!("Row({}, {constant}, {}, {sides})", row.m, row.exponent));
    }
}

fn variable_name(variable: usize) -> String {
    if variable == ROOT { "z".into() } else { format!("v{}", variable + 1) }
}

fn slot(id: Id) -> String {
    format!("V[{}]", id + 1)
}

struct Replay<'a> {
    script: &'a mut Script,
    program: &'a Program,
    claim: &'a Claim,
    done: HashSet<Id>,
    /// What the hypotheses need to be nonzero.
    nonzero: Vec<Id>,
}

impl Replay<'_> {
    fn variables(&self) -> String {
        (0..self.claim.variables.len().max(1)).map(variable_name).collect::<Vec<_>>().join(", ")
    }

    fn start(&mut self, evidence: &[Line]) {
        let names = self.claim.variables.iter().enumerate().map(|(i, v)| format!("{} = {}", variable_name(i), v.name));
        self.script.comment(&format!("Variables: {}", names.collect::<Vec<_>>().join(", ")));
        let sums = (0..self.program.0.len()).filter(|&id| matches!(self.program.0[id], Node::Sum(_))).count();
        let leaves = evidence.iter().filter(|line| matches!(line.rule, Rule::Sample(_))).count().max(1);
        let room = self.claim.variables.len() + sums * leaves + 2 * evidence.len() + 1;
        let p = &self.claim.characteristic;
        if self.script.system == System::Gp {
            self.script.emit(&format!(
                "[{}]; Start({p}, {room}); V = vector({})",
                self.variables(),
                self.program.0.len()
            ));
        } else {
            self.script.ring(&singular_coefficients(p), &format!("{}, z", self.variables()));
            self.script
                .emit(&format!("Start({room}); list atoms, chain, cases, point, V; poly root; V[1] = Constant(0)"));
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
        let mut order = std::collections::BTreeSet::new();
        let mut stack = vec![root];
        while let Some(id) = stack.pop() {
            if !self.done.contains(&id) && order.insert(id) && !self.is_polynomial(id) {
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
            self.done.insert(id);
        }
        self.operand(root)
    }

    fn value(&mut self, root: Id) -> String {
        self.evaluate(root, Self::check_nonzero)
    }

    fn check_nonzero(&mut self, id: Id) {
        self.script.check(&format!("NonZero({})", self.operand(id)));
    }

    fn assume(&mut self, id: Id) {
        self.script.emit(&format!("Assume({})", self.operand(id)));
    }

    fn assume_throughout(&mut self, id: Id) {
        self.nonzero.push(id);
        self.assume(id);
    }

    fn combination(&mut self, mut terms: Vec<(String, i64)>, by: &[Cofactor]) {
        for cofactor in by {
            let factors = [(self.value(cofactor.relation), 1), (self.value(cofactor.multiplier), 1)];
            terms.push((self.call("Product", &factors), -1));
        }
        self.script.check(&format!("IsZero({})", self.call("Sum", &terms)));
    }

    fn establish(&mut self, fact: &Fact) {
        let value = self.value(fact.difference);
        self.script.check(&format!("{}({value})", if fact.equal { "Vanishes" } else { "NonZero" }));
    }

    fn proof(&mut self, evidence: &[Line]) {
        self.start(evidence);
        for fact in self.claim.hypotheses.iter().map(|hypothesis| hypothesis.fact) {
            self.evaluate(fact.difference, Self::assume_throughout);
            if !fact.equal {
                self.assume_throughout(fact.difference);
            }
        }
        let (mut open, mut closed) = (Vec::new(), 0);
        for Line { number, rule } in evidence {
            self.script.line = *number;
            if let Rule::Case(node) = *rule {
                self.value(node);
                open.push((node, self.done.clone()));
            }
            self.rule(rule);
            if let Rule::Absurd(_) | Rule::Special | Rule::Holds(_) | Rule::Fails(_) = rule {
                let Some((node, done)) = open.pop() else {
                    closed += 1;
                    continue;
                };
                self.script.emit("Close()");
                self.done = done;
                self.assume(node);
            }
        }
        self.script.comment("The outermost case has ended, once.");
        self.script.check(&format!("{closed} == 1"));
    }

    fn rule(&mut self, rule: &Rule) {
        match rule {
            Rule::Case(_) => self.script.emit("Open()"),
            Rule::Suppose(node) => {
                self.value(*node);
                self.assume(*node);
            }
            Rule::Derive { node, power, by } => {
                let base = self.value(*node);
                self.combination(vec![(self.call("Product", &[(base, *power)]), 1)], by);
            }
            Rule::Absurd(by) => self.combination(vec![("Constant(1)".into(), 1)], by),
            Rule::Chain { relation, main, initial } => {
                let (relation, initial) = (self.value(*relation), self.value(*initial));
                self.script.check(&format!("NonZero({initial})"));
                self.script.check(&format!("Chain({relation}, {}, {initial})", variable_name(*main)));
            }
            Rule::Special => {
                let (variables, hypotheses) = (&self.claim.variables, &self.claim.hypotheses);
                let test = |block: usize| {
                    let names = (0..variables.len()).filter(|&i| variables[i].block == block).map(variable_name);
                    let equations = hypotheses.iter().filter(|h| h.fact.equal && h.block == block).count();
                    format!("Special({}, {equations})", self.script.list(names))
                };
                let tests: Vec<String> = (1..=variables.last().map_or(1, |last| last.block)).map(test).collect();
                self.script.check(&tests.join(" || "));
            }
            Rule::Sample(point) => self.sample(point),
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
            Rule::Fails(goal) => match kernel::counterexample(self.claim, *goal) {
                Ok(facts) => facts.iter().for_each(|fact| self.establish(fact)),
                Err(_) => self.script.check("0"),
            },
            Rule::At(_) => self.script.check("0"),
        }
    }

    /// In characteristic 0 the sample's integers are used as they are: what has no zero modulo a prime has none in Q.
    fn sample(&mut self, point: &Point) {
        for hypothesis in self.claim.hypotheses.iter().filter(|hypothesis| hypothesis.fact.equal) {
            self.establish(&hypothesis.fact);
        }
        let root = point.root.map(|root| self.script.written_out(self.program, root));
        self.script.emit(&match (self.script.system, root) {
            (System::Gp, Some(root)) => format!("z = 'z; z = ffgen({root} * Mod(1, {}))", point.modulus),
            (System::Gp, None) => "z = 'z".into(),
            (System::Singular, root) => format!("root = {}", root.as_deref().unwrap_or("0")),
        });
        let unit = if self.script.system == System::Gp { "one" } else { "1" };
        self.script.check(&format!("Sample({})", self.coordinates(point, unit)));
        self.nonzero.clone().into_iter().for_each(|id| self.check_nonzero(id));
    }

    /// The list of variables and the list of their values, each times `unit`.
    fn coordinates(&self, point: &Point, unit: &str) -> String {
        let names = point.values.iter().map(|value| variable_name(value.0));
        let values =
            point.values.iter().map(|value| format!("{unit} * {}", self.script.written_out(self.program, value.1)));
        format!("{}, {}", self.script.list(names), self.script.list(values))
    }

    fn witness(&mut self, evidence: &[Line]) {
        let [Line { rule: Rule::At(point), .. }, links @ .., Line { rule: Rule::Fails(goal), .. }] = evidence else {
            return self.script.check("0");
        };
        let Ok(failure) = kernel::counterexample(self.claim, *goal) else { return self.script.check("0") };
        let facts: Vec<Fact> = self.claim.hypotheses.iter().map(|hypothesis| hypothesis.fact).chain(failure).collect();
        let is_lifted = point.modulus != self.claim.characteristic;
        if is_lifted {
            self.start(evidence);
            for line in links {
                let Rule::Chain { relation, main, initial } = line.rule else { return self.script.check("0") };
                let (relation, initial) = (self.value(relation), self.value(initial));
                self.script.check(&format!("Chain({relation}, {}, {initial})", variable_name(main)));
            }
            for fact in facts.iter().filter(|fact| fact.equal) {
                // The point itself shows the divisors to be nonzero.
                let value = self.evaluate(fact.difference, |_, _| {});
                self.script.check(&format!("Vanishes({value})"));
            }
        }
        let unit = self.enter_field(point, is_lifted);
        if is_lifted {
            self.script.check(&format!("Lifts({})", self.coordinates(point, unit)));
        }
        self.evaluate_at(point, unit, &facts);
    }

    /// Sets up the field of a witness, and returns its unit.
    fn enter_field(&mut self, point: &Point, is_lifted: bool) -> &'static str {
        let (p, root) = (&point.modulus, point.root.map(|root| self.script.written_out(self.program, root)));
        if self.script.system == System::Gp {
            self.script.emit(&match root {
                Some(root) => format!("z = 'z; z = ffgen({root} * Mod(1, {p})); one = z^0"),
                None => format!("one = {}", if p.is_zero() { "1".into() } else { format!("Mod(1, {p})") }),
            });
            self.script.emit(&format!("V = vector({})", self.program.0.len()));
            return "one";
        }
        let old = self.script.rings;
        self.script
            .ring(&if root.is_some() { format!("({p}, z)") } else { singular_coefficients(p) }, &self.variables());
        if let Some(root) = root {
            self.script.emit(&format!("minpoly = {root}"));
        }
        self.script.emit(&if is_lifted {
            format!("list V, point; list chain = imap(ring{old}, chain)")
        } else {
            "list V".into()
        });
        "number(1)"
    }

    fn evaluate_at(&mut self, point: &Point, unit: &str, facts: &[Fact]) {
        let mut done = HashSet::new();
        for fact in facts {
            for id in self.program.needed(fact.difference, |id| done.contains(&id)) {
                let node = &self.program.0[id];
                node.divisors().for_each(|divisor| self.script.check(&format!("{} != 0", slot(divisor))));
                let coordinate = point.values.iter().find(|value| *node == Node::Variable(value.0));
                let value = match coordinate {
                    Some(&(_, value)) => self.script.written_out(self.program, value),
                    None => self.script.expression(node, &mut slot),
                };
                self.script.emit(&format!("{} = {unit} * {value}", slot(id)));
                done.insert(id);
            }
            self.script.check(&format!("{} {} 0", slot(fact.difference), if fact.equal { "==" } else { "!=" }));
        }
    }
}

fn singular_coefficients(p: &BigInt) -> String {
    if p.bits() <= SINGULAR_FIELD_BITS { p.to_string() } else { format!("(integer, {p})") }
}
