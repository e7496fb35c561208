//! From the zero tests that a run has logged to the statements of a certificate.
//!
//! The cases that share their variables and hypotheses make one statement. Those on one component are joined by "and",
//! and components whose formulas took different ways become its branches.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::Uncertified;
use crate::algebra::{self, Poly};
use crate::eval::{self, Case, Operation, Purpose, Role, Scalar};
use crate::kernel::poly::MAX_VARIABLES;
use crate::kernel::syntax::{Branch, Claim, Fact, Hypothesis, Id, Node, Program, Variable};

const MAX_NODES: usize = 200_000;

/// A statement that has no evidence yet.
pub(super) struct Draft {
    pub program: Program,
    pub claim: Claim,
    /// For each variable of the claim, the one of the prover that it stands for.
    pub origins: Vec<algebra::Variable>,
}

/// A zero test on nodes of the collector.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Test {
    left: Id,
    right: Id,
    equal: bool,
    whole: Id,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Way {
    guards: Vec<Test>,
    goals: Vec<Test>,
}

/// What the cases of one statement have in common.
#[derive(Clone, PartialEq, Eq)]
struct Setting {
    /// The variables other than scales, each with its name and the first variable of its block.
    unknowns: BTreeMap<usize, (String, usize)>,
    hypotheses: Vec<Test>,
}

struct Group {
    setting: Setting,
    /// For each component, its chain and the tests that were made on it.
    components: Vec<(Vec<Poly>, Way)>,
}

/// The cases so far, over one program in which equal nodes are one.
#[derive(Default)]
pub(super) struct Collector {
    characteristic: BigInt,
    program: Program,
    ids: HashMap<Node, Id>,
    groups: Vec<Group>,
    obstacle: Option<Uncertified>,
}

impl Collector {
    /// Takes in a case in which the tests from `first_fact` on came out as the statement wants.
    pub fn add(&mut self, case: &Case, first_fact: usize) {
        if self.obstacle.is_some() {
            return;
        }
        let (setting, way) = self.read(case, first_fact..case.facts.len());
        let chain: Vec<Poly> = case.tower.chain().iter().map(|relation| relation.poly().clone()).collect();
        let place = self.groups.iter().position(|group| group.setting == setting).unwrap_or_else(|| {
            self.groups.push(Group { setting, components: Vec::new() });
            self.groups.len() - 1
        });
        let components = &mut self.groups[place].components;
        match components.iter_mut().find(|(other, _)| *other == chain) {
            Some((_, all)) => {
                all.guards.extend(way.guards);
                all.goals.extend(way.goals);
            }
            None => components.push((chain, way)),
        }
    }

    pub fn drafts(mut self) -> Result<Vec<Draft>, Uncertified> {
        self.obstacle.take().map_or(Ok(()), Err)?;
        let mut drafts = Vec::new();
        for Group { setting, components } in &self.groups {
            let mut ways: Vec<Way> = Vec::new();
            for (_, way) in components {
                let mut way = self.tidied(setting, way);
                if way.goals.is_empty() {
                    way.goals = std::mem::take(&mut way.guards);
                }
                if !ways.contains(&way) {
                    ways.push(way);
                }
            }
            // With a component on which nothing is asked, the alternatives would say nothing.
            if ways.iter().all(|way| !way.goals.is_empty()) {
                drafts.push(self.draft(setting, &ways)?);
            } else if ways.len() > 1 {
                return Err(Uncertified::new("it asks different things of different components"));
            }
        }
        Ok(drafts)
    }

    /// The statement that fails in this case. Its one goal is the opposite of the last test.
    pub fn counterclaim(case: &Case) -> Result<Draft, Uncertified> {
        let mut collector = Collector::default();
        let (setting, way) = collector.read(case, 0..case.facts.len());
        let is_plain = |fact: &&eval::Fact| {
            fact.purpose != Purpose::Goal && matches!(fact.scalar.operation(), Operation::Constant(_))
        };
        let tested = || (0..case.facts.len()).rev().filter(|&i| case.facts[i].purpose != Purpose::Hypothesis);
        let last = tested().find(|&i| !is_plain(&&case.facts[i])).or(tested().next());
        let last = last.ok_or_else(|| Uncertified::new("it compares no numbers or formulas"))?;
        let (_, Way { guards, goals }) = collector.read(case, last..last + 1);
        collector.obstacle.take().map_or(Ok(()), Err)?;
        let failed = [guards, goals].concat()[0];
        let guards = [way.guards, way.goals].concat().into_iter().filter(|test| *test != failed).collect();
        let way = collector.tidied(&setting, &Way { guards, goals: vec![Test { equal: !failed.equal, ..failed }] });
        collector.draft(&setting, &[way])
    }

    fn read(&mut self, case: &Case, own: Range<usize>) -> (Setting, Way) {
        self.characteristic = case.tower.ground().characteristic().into();
        let is_scale = |i: usize| case.unknowns[i].role == Role::Scale;
        let block = |i: usize| case.blocks.iter().copied().rfind(|&start| start <= i).unwrap_or(0);
        let unknown = |i: usize| (i, (case.unknowns[i].name.clone(), block(i)));
        let unknowns = (0..case.unknowns.len()).filter(|&i| !is_scale(i)).map(unknown).collect();
        let (mut setting, mut way) = (Setting { unknowns, hypotheses: Vec::new() }, Way::default());
        let mut nodes = HashMap::new();
        for (i, fact) in case.facts.iter().enumerate() {
            let list = match (fact.purpose, fact.scalar.operation()) {
                // A generic scale is nonzero without being assumed so.
                (Purpose::Hypothesis, Operation::Variable(variable)) if is_scale(variable.0) => continue,
                (Purpose::Hypothesis, _) => &mut setting.hypotheses,
                _ if !own.contains(&i) => continue,
                (Purpose::Goal, _) => &mut way.goals,
                _ => &mut way.guards,
            };
            let whole = self.translate(&fact.scalar, &mut nodes);
            let (left, right) = match (fact.scalar.operation(), fact.scalar.operands()) {
                (Operation::Subtract, [left, right]) => (nodes[&left.id()], nodes[&right.id()]),
                _ => (whole, self.node(Node::Integer(BigInt::ZERO))),
            };
            list.push(Test { left, right, equal: fact.vanishes, whole });
        }
        if self.program.0.len() > MAX_NODES {
            self.obstacle = Some(Uncertified(format!("its program has more than {MAX_NODES} operations")));
        }
        (setting, way)
    }

    fn translate(&mut self, root: &Scalar, nodes: &mut HashMap<usize, Id>) -> Id {
        for scalar in Scalar::program([root], |scalar| nodes.contains_key(&scalar.id())) {
            let operands: Vec<Id> = scalar.operands().iter().map(|operand| nodes[&operand.id()]).collect();
            let id = match scalar.operation() {
                Operation::Constant(value) => self.integer(&value.into()),
                Operation::Variable(variable) => self.node(Node::Variable(variable.0)),
                Operation::Known => {
                    let fraction = scalar.exact().fraction();
                    let (top, bottom) = (self.polynomial(&fraction.numerator), self.polynomial(&fraction.denominator));
                    self.product(&[(top, 1), (bottom, -1)])
                }
                Operation::Add => self.sum(&[(operands[0], 1), (operands[1], 1)]),
                Operation::Subtract => self.sum(&[(operands[0], 1), (operands[1], -1)]),
                Operation::Negate => self.sum(&[(operands[0], -1)]),
                Operation::Multiply => self.product(&[(operands[0], 1), (operands[1], 1)]),
                Operation::Divide => self.product(&[(operands[0], 1), (operands[1], -1)]),
                Operation::Power(exponent) => self.power(operands[0], &exponent.into()),
            };
            nodes.insert(scalar.id(), id);
        }
        nodes[&root.id()]
    }

    fn node(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with_key(|node| self.program.push(node.clone()))
    }

    fn integer(&mut self, value: &BigInt) -> Id {
        let magnitude = self.node(Node::Integer(value.abs()));
        self.sum(&[(magnitude, if value.is_negative() { -1 } else { 1 })])
    }

    fn is(&self, id: Id, test: fn(&BigInt) -> bool) -> bool {
        matches!(&self.program.0[id], Node::Integer(value) if test(value))
    }

    /// Leaves out the zeros that the general formulas of the built-ins bring in.
    fn sum(&mut self, terms: &[(Id, i64)]) -> Id {
        let terms: Vec<(Id, i64)> = terms.iter().copied().filter(|term| !self.is(term.0, Zero::is_zero)).collect();
        match terms[..] {
            [] => self.node(Node::Integer(BigInt::ZERO)),
            [(only, 1)] => only,
            _ => self.node(Node::Sum(terms)),
        }
    }

    /// A division that is left out here is still a logged test, and so becomes a guard.
    fn product(&mut self, factors: &[(Id, i64)]) -> Id {
        let factors: Vec<(Id, i64)> =
            factors.iter().copied().filter(|factor| !self.is(factor.0, One::is_one)).collect();
        match factors[..] {
            [] => self.node(Node::Integer(BigInt::one())),
            [(only, 1)] => only,
            _ => match factors.iter().find(|&&(id, exponent)| exponent > 0 && self.is(id, Zero::is_zero)) {
                Some(&(zero, _)) => zero,
                None => self.node(Node::Product(factors)),
            },
        }
    }

    /// An exponent that is too long for one node is taken in digits.
    fn power(&mut self, base: Id, exponent: &BigInt) -> Id {
        const RADIX: i64 = 1 << 32;
        if let Ok(small) = i64::try_from(exponent) {
            return self.product(&[(base, small)]);
        }
        exponent.magnitude().iter_u32_digits().rev().fold(self.product(&[]), |high, digit| {
            let low = self.product(&[(base, digit.into())]);
            self.product(&[(high, RADIX), (low, 1)])
        })
    }

    fn polynomial(&mut self, poly: &Poly) -> Id {
        let mut terms = Vec::new();
        for term in poly.terms() {
            let coefficient = match poly.ground().is_integers() {
                true => term.coefficient,
                false => term.coefficient.symmetric_modulo(poly.ground().characteristic()),
            };
            let mut factors = vec![(self.integer(&(&coefficient.abs()).into()), 1)];
            for (variable, &exponent) in term.exponents.iter().enumerate().filter(|(_, exponent)| **exponent > 0) {
                factors.push((self.node(Node::Variable(variable)), exponent as i64));
            }
            terms.push((self.product(&factors), coefficient.sign().into()));
        }
        self.sum(&terms)
    }

    /// Without the tests that are repeated, that only look at a literal, or that a division already implies.
    fn tidied(&self, setting: &Setting, way: &Way) -> Way {
        let mut seen = HashSet::new();
        let goals: Vec<Test> = way.goals.iter().copied().filter(|test| seen.insert(*test)).collect();
        seen.extend(&setting.hypotheses);
        let (mut reached, mut divisors) = (HashSet::new(), HashSet::new());
        let mut reach = |test: &Test, divisors: &mut HashSet<Id>| {
            for side in [test.left, test.right] {
                let nodes = self.program.needed(side, |id| reached.contains(&id));
                divisors.extend(nodes.iter().flat_map(|&id| self.program.0[id].divisors()));
                reached.extend(nodes);
            }
        };
        setting.hypotheses.iter().chain(&goals).for_each(|test| reach(test, &mut divisors));
        let mut guards = Vec::new();
        for test in way.guards.iter().rev() {
            let is_literal = self.is(test.whole, Zero::is_zero) || self.is(test.whole, One::is_one);
            if !is_literal && (test.equal || !divisors.contains(&test.whole)) && seen.insert(*test) {
                reach(test, &mut divisors);
                guards.push(*test);
            }
        }
        guards.reverse();
        Way { guards, goals }
    }

    fn draft(&self, setting: &Setting, ways: &[Way]) -> Result<Draft, Uncertified> {
        let tests = setting.hypotheses.iter().chain(ways.iter().flat_map(|way| way.guards.iter().chain(&way.goals)));
        let mut uses = vec![0; self.program.0.len()];
        tests.flat_map(|test| [test.left, test.right]).for_each(|side| uses[side] += 1);
        let mut kept: Vec<bool> = uses.iter().map(|&count| count > 0).collect();
        for id in (0..uses.len()).rev() {
            if uses[id] > 0 {
                self.program.0[id].operands().iter().for_each(|&(operand, _)| uses[operand] += 1);
            }
        }
        kept.iter_mut().zip(&uses).for_each(|(is_kept, &count)| *is_kept |= count > 1);
        let (origins, variables) = self.variables(setting, &uses)?;
        let (mut program, places) = self.flattened(&origins, &uses, &kept);

        let mut blocks = Vec::new();
        for node in &program.0 {
            let own = if let Node::Variable(variable) = node { variables[*variable].block } else { 0 };
            blocks.push(node.operands().iter().map(|operand| blocks[operand.0]).fold(own, usize::max));
        }
        let mut fact = |test: &Test| -> Fact { program.fact(places[test.left], test.equal, places[test.right]) };
        let hypothesis = |test: &Test| Hypothesis {
            fact: fact(test),
            block: blocks[places[test.left]].max(blocks[places[test.right]]),
        };
        let hypotheses = setting.hypotheses.iter().map(hypothesis).collect();
        let branch = |way: &Way| Branch {
            guards: way.guards.iter().map(&mut fact).collect(),
            goals: way.goals.iter().map(&mut fact).collect(),
        };
        let branches = ways.iter().map(branch).collect();
        let claim = Claim { characteristic: self.characteristic.clone(), variables, hypotheses, branches };
        Ok(Draft { program, claim, origins })
    }

    /// The unknowns in their blocks, and in a last block the scales that occur.
    fn variables(
        &self,
        setting: &Setting,
        uses: &[usize],
    ) -> Result<(Vec<algebra::Variable>, Vec<Variable>), Uncertified> {
        let scale = |(node, &count): (&Node, &usize)| match node {
            Node::Variable(variable) if count > 0 && !setting.unknowns.contains_key(variable) => Some(*variable),
            _ => None,
        };
        let scales: Vec<usize> = self.program.0.iter().zip(uses).filter_map(scale).collect();
        if setting.unknowns.len() + scales.len() > MAX_VARIABLES {
            return Err(Uncertified(format!(
                "it has more than {MAX_VARIABLES} variables, which is the kernel's limit"
            )));
        }
        let unknowns = setting.unknowns.iter().map(|(&origin, (name, start))| (origin, name.clone(), *start));
        let scales = scales.iter().zip(1..).map(|(&origin, i)| (origin, format!("scale{i}"), usize::MAX));
        let (mut origins, mut variables, mut block, mut previous) = (Vec::new(), Vec::<Variable>::new(), 0, None);
        for (origin, name, start) in unknowns.chain(scales) {
            block += usize::from(previous.replace(start) != Some(start));
            let mut name: String = name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
            if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
                name.insert(0, '_');
            }
            while variables.iter().any(|other| other.name == name) {
                name.push('_');
            }
            origins.push(algebra::Variable(origin));
            variables.push(Variable { name, block });
        }
        Ok((origins, variables))
    }

    /// The nodes in use, with each sum or product that is not `kept` merged into the one of its kind that uses it.
    /// Returns the new place of each old node too. The variables come first, in their new order.
    fn flattened(&self, origins: &[algebra::Variable], uses: &[usize], kept: &[bool]) -> (Program, Vec<Id>) {
        let mut program = Program((0..origins.len()).map(Node::Variable).collect());
        let mut places = vec![0; uses.len()];
        for (id, node) in self.program.0.iter().enumerate().filter(|&(id, _)| uses[id] > 0) {
            let mut operands = Vec::new();
            for &(operand, weight) in node.operands() {
                let place = places[operand];
                let is_power =
                    matches!(program.0[place], Node::Product(ref factors) if matches!(factors[..], [(_, 1..)]));
                let merges = match (node, &program.0[place]) {
                    (Node::Sum(_), Node::Sum(_)) => !kept[operand] && weight == 1,
                    (Node::Product(_), Node::Product(_)) if is_power => weight.abs() == 1,
                    (Node::Product(_), Node::Product(_)) => !kept[operand] && weight == 1,
                    _ => false,
                };
                match &mut program.0[place] {
                    Node::Product(inner) if merges && is_power => operands.push((inner[0].0, inner[0].1 * weight)),
                    Node::Sum(inner) | Node::Product(inner) if merges && operands.is_empty() => {
                        operands = std::mem::take(inner)
                    }
                    Node::Sum(inner) | Node::Product(inner) if merges => operands.append(inner),
                    _ => operands.push((place, weight)),
                }
            }
            places[id] = match node {
                Node::Variable(old) => origins.iter().position(|origin| origin.0 == *old).expect("a variable in use"),
                Node::Integer(_) => program.push(node.clone()),
                Node::Sum(_) => program.push(Node::Sum(operands)),
                Node::Product(_) => program.push(Node::Product(operands)),
            };
        }
        (program, places)
    }
}
