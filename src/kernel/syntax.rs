//! What a certificate says, as data: statements about a straight-line program, and the evidence for each.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use super::{Checked, Fault};

/// The place of a node in its program. A node refers only to earlier ones.
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Integer(BigInt),
    Variable(usize),
    /// Each operand is multiplied by 1 or -1.
    Sum(Vec<(Id, i64)>),
    /// Each operand is raised to an integer power.
    Product(Vec<(Id, i64)>),
}

impl Node {
    pub fn operands(&self) -> &[(Id, i64)] {
        if let Node::Sum(operands) | Node::Product(operands) = self { operands } else { &[] }
    }

    pub fn divisors(&self) -> impl Iterator<Item = Id> {
        let factors = if let Node::Product(factors) = self { &factors[..] } else { &[] };
        factors.iter().filter(|(_, exponent)| *exponent < 0).map(|(id, _)| *id)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program(pub Vec<Node>);

impl Program {
    pub fn push(&mut self, node: Node) -> Id {
        self.0.push(node);
        self.0.len() - 1
    }

    /// The nodes that `root` is made from, itself included, in order and without going past those that are `done`.
    pub fn needed(&self, root: Id, done: impl Fn(Id) -> bool) -> BTreeSet<Id> {
        let (mut found, mut stack) = (BTreeSet::new(), vec![root]);
        while let Some(id) = stack.pop() {
            if !done(id) && found.insert(id) {
                stack.extend(self.0[id].operands().iter().map(|(operand, _)| operand));
            }
        }
        found
    }

    /// `left == right` or `left != right`.
    pub fn fact(&mut self, left: Id, equal: bool, right: Id) -> Fact {
        let is_zero = self.0[right] == Node::Integer(BigInt::ZERO);
        Fact {
            left,
            right,
            equal,
            difference: if is_zero { left } else { self.push(Node::Sum(vec![(left, 1), (right, -1)])) },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fact {
    pub left: Id,
    pub right: Id,
    pub equal: bool,
    pub difference: Id,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    /// Which `generic` or `every` line declares it, from 1.
    pub block: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hypothesis {
    pub fact: Fact,
    /// How many such lines come before it.
    pub block: usize,
}

/// One way through the branches of the formulas: the tests that select it, and what is claimed there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Branch {
    pub guards: Vec<Fact>,
    pub goals: Vec<Fact>,
}

/// At each solution of the hypotheses, the guards and the goals of some branch are defined and true.
#[derive(Clone, Debug, Default)]
pub(crate) struct Claim {
    pub characteristic: BigInt,
    /// Whether all solutions count, in all fields, and not only the generic ones.
    pub everywhere: bool,
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Hypothesis>,
    /// What is assumed to be no square in the field, wherever it is defined.
    pub nonsquares: Vec<Id>,
    pub branches: Vec<Branch>,
}

impl Claim {
    pub fn assumed(&self) -> impl Iterator<Item = &Fact> {
        self.hypotheses.iter().map(|hypothesis| &hypothesis.fact)
    }

    /// Whether some block has more of these main variables than a generic solution allows.
    pub fn is_special(&self, mains: &[usize]) -> bool {
        let blocks = || mains.iter().map(|&main| self.variables[main].block);
        let equations = |block| self.hypotheses.iter().filter(|h| h.fact.equal && h.block == block).count();
        !self.everywhere && blocks().any(|block| blocks().filter(|&other| other == block).count() > equations(block))
    }

    /// What makes a claim with one branch false: its guards, and last the opposite of one goal.
    pub fn counterexample(&self, goal: usize) -> Checked<Vec<Fact>> {
        let [branch] = &self.branches[..] else { return Err(Fault::Misplaced) };
        let goal = branch.goals.get(goal).ok_or(Fault::NoGoal)?;
        Ok(branch.guards.iter().copied().chain([Fact { equal: !goal.equal, ..*goal }]).collect())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cofactor {
    pub relation: Id,
    pub multiplier: Id,
}

/// Values for some variables, modulo an integer (0 for none) and perhaps a polynomial in one more variable.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub modulus: BigInt,
    pub root: Option<Id>,
    pub values: Vec<(usize, Id)>,
}

/// One line of a proof. `Absurd`, `Square`, `Special`, `Holds` and `Fails` end the case that they stand in.
#[derive(Clone, Debug)]
pub(crate) enum Rule {
    /// Opens the case where the node is zero. When that case has ended, the node is nonzero.
    Case(Id),
    /// Looks only where the node is nonzero, which is enough for a refutation.
    Suppose(Id),
    /// A power of the node is a combination of relations, so the node is a relation.
    Derive { node: Id, power: i64, by: Vec<Cofactor> },
    /// 1 is a combination of relations.
    Absurd(Vec<Cofactor>),
    /// On the chain, a node that is assumed to be no square is that of `root`.
    Square { node: Id, root: Id },
    /// Adds a relation to the triangular chain.
    Chain { relation: Id, main: usize, initial: Id },
    /// The chain is longer than a generic solution allows.
    Special,
    /// From here on, what has no zero above this point is nonzero.
    Sample(Point),
    /// The node equals `value`, up to these cofactors or, without them, modulo the chain.
    Step { node: Id, value: Id, by: Option<Vec<Cofactor>> },
    /// The guards and the goals of this branch hold.
    Holds(usize),
    /// The guards hold and this goal does not.
    Fails(usize),
    /// A witness, or an example of a solution.
    At(Point),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Proof,
    Disproof,
    Witness,
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub number: usize,
    pub rule: Rule,
}

/// A side of a Newton polygon: its left end, and the coefficients of its face polynomial from there on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Side {
    pub start: usize,
    pub height: usize,
    pub face: Vec<BigInt>,
}

/// disc(f_m) = constant * Delta^exponent.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub m: usize,
    pub constant: Id,
    pub exponent: usize,
    pub sides: Vec<Side>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Claim { claim: Claim, method: Method, evidence: Vec<Line> },
    Row(Row),
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// The number of its first line.
    pub line: usize,
    /// Its lines as they stand in the file, without the evidence, except for an `at` line.
    pub text: Vec<String>,
    pub program: Program,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// A label, on which nothing depends.
    pub title: String,
    pub statements: Vec<Statement>,
}

impl Certificate {
    /// Whether its evidence is that some statement is false.
    pub fn refutes(&self) -> bool {
        let is_false = |content: &Content| matches!(content, Content::Claim { method, .. } if *method != Method::Proof);
        self.statements.iter().any(|statement| is_false(&statement.content))
    }
}
