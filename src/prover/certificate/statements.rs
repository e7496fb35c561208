//! From the zero tests that a run has logged to the statements of a certificate.
//!
//! The cases that share their variables and hypotheses make one statement. Those on one component are joined by "and",
//! and components whose formulas took different ways become its branches. So do the runs of a `for all`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Uncertified;
use super::nodes::Nodes;
use crate::algebra::{self, Poly};
use crate::eval::{self, Case, CaseRun, Ending, Extent, Operation, Purpose, Role, Transcript};
use crate::kernel::poly::MAX_VARIABLES;
use crate::kernel::syntax::{Branch, Claim, Fact, Hypothesis, Id, Node, Program, Variable};

const MAX_NODES: usize = 200_000;
/// The roots of assumed squares are numbered from here, past every variable of the prover.
pub(super) const FIRST_ROOT: usize = algebra::Variable::LIMIT;

/// A statement that has no evidence yet.
#[derive(Clone)]
pub(super) struct Draft {
    pub program: Program,
    pub claim: Claim,
    /// For each variable of the claim, the one of the prover that it stands for.
    pub origins: Vec<algebra::Variable>,
    /// Whether the claim is only meant for the prime field, whose nonsquares may then be assumed to be such.
    pub prime_field: bool,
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
#[derive(Clone, Default, PartialEq, Eq)]
struct Setting {
    /// The variables other than scales, each with its name and the first variable of its block.
    unknowns: BTreeMap<usize, (String, usize)>,
    hypotheses: Vec<Test>,
    nonsquares: Vec<Id>,
    /// For a part of a proof by cases, whose variables make one block.
    extent: Option<Extent>,
    /// Which chart or law of a `for all` this is.
    picks: Vec<usize>,
}

struct Group {
    setting: Setting,
    /// For each component, its chain and the tests that were made on it.
    components: Vec<(Vec<Poly>, Way)>,
}

#[derive(Default)]
pub(super) struct Collector {
    characteristic: BigInt,
    nodes: Nodes,
    groups: Vec<Group>,
    obstacle: Option<Uncertified>,
}

impl Setting {
    /// Whether a run in the `longer` setting passes through this one.
    fn leads_to(&self, longer: &Setting) -> bool {
        longer.picks.starts_with(&self.picks) && longer.hypotheses.starts_with(&self.hypotheses)
    }
}

impl Collector {
    /// Takes in a case in which the tests from `first_fact` on came out as the statement wants.
    pub fn add(&mut self, case: &Case, first_fact: usize) {
        if self.obstacle.is_none() {
            let (setting, way) = self.read(case, first_fact..case.facts.len(), &[]);
            self.join(setting, case, way);
        }
    }

    fn join(&mut self, setting: Setting, case: &Case, way: Way) {
        let chain: Vec<Poly> = case.tower.chain().iter().map(|relation| relation.poly().clone()).collect();
        let components = self.components(setting);
        match components.iter_mut().find(|(other, _)| *other == chain) {
            Some((_, all)) => {
                all.guards.extend(way.guards);
                all.goals.extend(way.goals);
            }
            None => components.push((chain, way)),
        }
    }

    fn components(&mut self, setting: Setting) -> &mut Vec<(Vec<Poly>, Way)> {
        let place = self.groups.iter().position(|group| group.setting == setting).unwrap_or_else(|| {
            self.groups.push(Group { setting, components: Vec::new() });
            self.groups.len() - 1
        });
        &mut self.groups[place].components
    }

    pub fn add_cases(&mut self, Transcript { extent, runs }: &Transcript) -> Result<(), Uncertified> {
        match extent {
            Extent::Branches => runs.iter().try_for_each(|run| self.add_branch(run)),
            _ => {
                self.add_everywhere(*extent, runs);
                Ok(())
            }
        }
    }

    /// A way through the `if`s is a statement of its own, which assumes their tests. The generic way has one already.
    fn add_branch(&mut self, run: &CaseRun) -> Result<(), Uncertified> {
        let mut case = run.case.clone();
        let mut is_special = false;
        for position in run.tests.iter().cloned().flatten() {
            let fact = &mut case.facts[position];
            if matches!(fact.purpose, Purpose::Goal | Purpose::Branch) && !fact.scalar.is_numeric() {
                (fact.purpose, is_special) = (Purpose::Hypothesis, is_special || fact.vanishes);
            }
        }
        if run.ending == Ending::Dismissed {
            return Err(Uncertified::new("it rests on a case of an `if` that `nonsquare` rules out"));
        }
        if run.ending == Ending::Held && is_special {
            let (setting, way) = self.read(&case, 0..case.facts.len(), &[]);
            self.join(Setting { extent: Some(Extent::Branches), ..setting }, &case, way);
        }
        Ok(())
    }

    /// The runs that held or did not apply are the branches. The kernel checks that they leave out no point.
    fn add_everywhere(&mut self, extent: Extent, runs: &[CaseRun]) {
        let mut read = Vec::new();
        for run in runs {
            let (setting, way) = self.read(&run.case, 0..run.case.facts.len(), &run.tests);
            read.push((Setting { extent: Some(extent), picks: run.picks.clone(), ..setting }, way, run));
        }
        let mut settings: Vec<&Setting> = Vec::new();
        for (setting, _, run) in &read {
            if run.ending == Ending::Vacuous || settings.contains(&setting) {
                continue;
            }
            settings.push(setting);
            let applies = |(other, _, run): &&(Setting, Way, &CaseRun)| match run.ending {
                Ending::Held => other == setting,
                Ending::Vacuous => other.leads_to(setting),
                Ending::Dismissed => false,
            };
            let ways = read.iter().filter(applies).map(|(_, way, _)| (Vec::new(), way.clone())).collect();
            let setting = self.with_squares(setting.clone(), &run.case);
            self.groups.push(Group { setting, components: ways });
        }
    }

    /// An assumed square becomes a variable with an equation.
    fn with_squares(&mut self, mut setting: Setting, case: &Case) -> Setting {
        for (i, given) in case.squares.iter().enumerate() {
            let right = self.nodes.translate(&given.scalar, &mut HashMap::new());
            if given.is_square {
                setting.unknowns.insert(FIRST_ROOT + i, ("root".into(), 0));
                let root = self.nodes.node(Node::Variable(FIRST_ROOT + i));
                let left = self.nodes.product(&[(root, 2)]);
                let whole = self.nodes.node(Node::Sum(vec![(left, 1), (right, -1)]));
                setting.hypotheses.push(Test { left, right, equal: true, whole });
            } else {
                setting.nonsquares.push(right);
            }
        }
        setting
    }

    pub fn drafts(mut self) -> Result<Vec<Draft>, Uncertified> {
        self.obstacle.take().map_or(Ok(()), Err)?;
        let has_cases = self.groups.iter().any(|group| group.setting.extent.is_some());
        let mut drafts = Vec::new();
        for Group { setting, components } in &self.groups {
            // The runs of the cases repeat what was tested on the way to them.
            if has_cases && setting.extent.is_none() && components.iter().all(|(_, way)| way.goals.is_empty()) {
                continue;
            }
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
            if ways.is_empty() {
                return Err(Uncertified::new("it rests on a chart of a curve having no point over the base field"));
            } else if ways.iter().all(|way| !way.goals.is_empty()) {
                drafts.push(self.draft(setting, &ways)?);
            } else if ways.len() > 1 {
                return Err(Uncertified::new("it asks different things of different components"));
            }
        }
        Ok(drafts)
    }

    /// The statement that fails in this case. Its one goal is the opposite of the last test.
    pub fn counterclaim(case: &Case, everywhere: bool) -> Result<Draft, Uncertified> {
        let mut collector = Collector::default();
        let (mut setting, way) = collector.read(case, 0..case.facts.len(), &[]);
        setting.extent = everywhere.then_some(Extent::AllFields);
        if everywhere {
            setting = collector.with_squares(setting, case);
        }
        let is_plain = |fact: &&eval::Fact| {
            fact.purpose != Purpose::Goal && matches!(fact.scalar.operation(), Operation::Constant(_))
        };
        let tested = || (0..case.facts.len()).rev().filter(|&i| case.facts[i].purpose != Purpose::Hypothesis);
        let last = tested().find(|&i| !is_plain(&&case.facts[i])).or(tested().next());
        let last = last.ok_or_else(|| Uncertified::new("it compares no numbers or formulas"))?;
        let (_, Way { guards, goals }) = collector.read(case, last..last + 1, &[]);
        collector.obstacle.take().map_or(Ok(()), Err)?;
        let failed = [guards, goals].concat()[0];
        let guards = [way.guards, way.goals].concat().into_iter().filter(|test| *test != failed).collect();
        let way = collector.tidied(&setting, &Way { guards, goals: vec![Test { equal: !failed.equal, ..failed }] });
        collector.draft(&setting, &[way])
    }

    /// The hypotheses of a case, and the facts among `own`. Those among `tests` are guards whatever they were asked for.
    fn read(&mut self, case: &Case, own: Range<usize>, tests: &[Range<usize>]) -> (Setting, Way) {
        self.characteristic = case.tower.ground().characteristic().into();
        let is_scale = |i: usize| case.unknowns[i].role == Role::Scale;
        let block = |i: usize| case.blocks.iter().copied().rfind(|&start| start <= i).unwrap_or(0);
        let unknown = |i: usize| (i, (case.unknowns[i].name.clone(), block(i)));
        let unknowns = (0..case.unknowns.len()).filter(|&i| !is_scale(i)).map(unknown).collect();
        let (mut setting, mut way) = (Setting { unknowns, ..Setting::default() }, Way::default());
        let mut nodes = HashMap::new();
        for (i, fact) in case.facts.iter().enumerate() {
            let list = match (fact.purpose, fact.scalar.operation()) {
                (Purpose::Hypothesis, Operation::Variable(variable)) if is_scale(variable.0) => continue,
                (Purpose::Hypothesis, _) => &mut setting.hypotheses,
                _ if !own.contains(&i) => continue,
                (Purpose::Goal, _) if !tests.iter().any(|test| test.contains(&i)) => &mut way.goals,
                _ => &mut way.guards,
            };
            let whole = self.nodes.translate(&fact.scalar, &mut nodes);
            let (left, right) = match (fact.scalar.operation(), fact.scalar.operands()) {
                (Operation::Subtract, [left, right]) => (nodes[&left.id()], nodes[&right.id()]),
                _ => (whole, self.nodes.integer(&BigInt::ZERO)),
            };
            let test = Test { left, right, equal: fact.vanishes, whole };
            if fact.purpose != Purpose::Hypothesis || !list.contains(&test) {
                list.push(test);
            }
        }
        if self.nodes.program.0.len() > MAX_NODES {
            self.obstacle = Some(Uncertified(format!("its program has more than {MAX_NODES} operations")));
        }
        (setting, way)
    }

    /// Without the tests that are repeated, that look at a literal or compare a node with itself, or that a division
    /// already implies.
    fn tidied(&self, setting: &Setting, way: &Way) -> Way {
        let mut seen = HashSet::new();
        let goals: Vec<Test> = way.goals.iter().copied().filter(|test| seen.insert(*test)).collect();
        seen.extend(&setting.hypotheses);
        let (mut reached, mut divisors) = (HashSet::new(), HashSet::new());
        let mut reach = |test: &Test, divisors: &mut HashSet<Id>| {
            for side in [test.left, test.right] {
                let nodes = self.nodes.program.needed(side, |id| reached.contains(&id));
                divisors.extend(nodes.iter().flat_map(|&id| self.nodes.program.0[id].divisors()));
                reached.extend(nodes);
            }
        };
        setting.hypotheses.iter().chain(&goals).for_each(|test| reach(test, &mut divisors));
        let mut guards = Vec::new();
        for test in way.guards.iter().rev() {
            let is_literal = self.nodes.is(test.whole, Zero::is_zero) || self.nodes.is(test.whole, One::is_one);
            if !is_literal
                && test.left != test.right
                && (test.equal || !divisors.contains(&test.whole))
                && seen.insert(*test)
            {
                reach(test, &mut divisors);
                guards.push(*test);
            }
        }
        guards.reverse();
        Way { guards, goals }
    }

    fn draft(&self, setting: &Setting, ways: &[Way]) -> Result<Draft, Uncertified> {
        let tests = setting.hypotheses.iter().chain(ways.iter().flat_map(|way| way.guards.iter().chain(&way.goals)));
        let mut uses = vec![0; self.nodes.program.0.len()];
        tests.flat_map(|test| [test.left, test.right]).for_each(|side| uses[side] += 1);
        setting.nonsquares.iter().for_each(|&node| uses[node] += 1);
        let mut kept: Vec<bool> = uses.iter().map(|&count| count > 0).collect();
        for id in (0..uses.len()).rev() {
            if uses[id] > 0 {
                self.nodes.program.0[id].operands().iter().for_each(|&(operand, _)| uses[operand] += 1);
            }
        }
        kept.iter_mut().zip(&uses).for_each(|(is_kept, &count)| *is_kept |= count > 1);
        let (origins, variables) = self.variables(setting, &uses)?;
        let (mut program, places) = self.nodes.flattened(&origins, &uses, &kept);

        let mut blocks = Vec::new();
        for node in &program.0 {
            let own = if let Node::Variable(variable) = node { variables[*variable].block } else { 0 };
            blocks.push(node.operands().iter().map(|operand| blocks[operand.0]).fold(own, usize::max));
        }
        let mut hypotheses = Vec::new();
        // A generic scale is nonzero without being assumed so.
        for scale in (setting.unknowns.len()..variables.len()).filter(|_| setting.extent.is_some()) {
            let zero = program.push(Node::Integer(BigInt::ZERO));
            hypotheses.push(Hypothesis { fact: program.fact(scale, false, zero), block: 1 });
        }
        let mut fact = |test: &Test| -> Fact { program.fact(places[test.left], test.equal, places[test.right]) };
        let hypothesis = |test: &Test| Hypothesis {
            fact: fact(test),
            block: blocks[places[test.left]].max(blocks[places[test.right]]),
        };
        hypotheses.splice(0..0, setting.hypotheses.iter().map(hypothesis));
        let branch = |way: &Way| Branch {
            guards: way.guards.iter().map(&mut fact).collect(),
            goals: way.goals.iter().map(&mut fact).collect(),
        };
        let branches = ways.iter().map(branch).collect();
        let claim = Claim {
            characteristic: self.characteristic.clone(),
            everywhere: !variables.is_empty() && setting.extent.is_some_and(|extent| extent != Extent::Branches),
            variables,
            hypotheses,
            nonsquares: setting.nonsquares.iter().map(|&node| places[node]).collect(),
            branches,
        };
        Ok(Draft { program, claim, origins, prime_field: setting.extent == Some(Extent::PrimeField) })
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
        let scales: Vec<usize> = self.nodes.program.0.iter().zip(uses).filter_map(scale).collect();
        if setting.unknowns.len() + scales.len() > MAX_VARIABLES {
            return Err(Uncertified(format!(
                "it has more than {MAX_VARIABLES} variables, which is the kernel's limit"
            )));
        }
        let unknowns = setting.unknowns.iter().map(|(&origin, (name, start))| (origin, name.clone(), *start));
        let scales = scales.iter().zip(1..).map(|(&origin, i)| (origin, format!("scale{i}"), usize::MAX));
        let (mut origins, mut variables, mut block, mut previous) = (Vec::new(), Vec::<Variable>::new(), 0, None);
        for (origin, name, start) in unknowns.chain(scales) {
            let start = if setting.extent.is_some() { 0 } else { start };
            block += usize::from(previous.replace(start) != Some(start));
            let mut name: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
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
}
