//! The exceptional inputs of a formula as plain data, each with an example that plain evaluation has confirmed.

use serde::{Deserialize, Serialize};

use super::{Outcome, Witness, witness};
use crate::eval::{Exception, Exceptions, Presence};
use crate::syntax::Sources;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ExceptionList {
    pub formula: String,
    pub inputs: Vec<ExceptionalInput>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ExceptionalInput {
    pub description: String,
    /// Narrower conditions, of which one holds.
    pub details: Vec<String>,
    pub base_field: Presence,
    pub example: Option<Witness>,
}

/// What `--explain` and `--exceptions` add to a verdict.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Explanation {
    pub lists: Vec<ExceptionList>,
    /// What could not be found out.
    pub notes: Vec<String>,
}

/// Each list once, as several components of the assumptions may give the same.
pub(super) fn described(found: &[Exceptions], seed: u64, sources: &Sources) -> Vec<ExceptionList> {
    let input = |Exception { description, details, presence, example }: &Exception| {
        let point = (*presence == Presence::Occurs).then(|| witness::find(example, seed)).flatten();
        let example = point.map(|point| point.describe(example, sources));
        ExceptionalInput { description: description.clone(), details: details.clone(), base_field: *presence, example }
    };
    let mut lists = Vec::new();
    for Exceptions { formula, list } in found {
        add(&mut lists, ExceptionList { formula: formula.clone(), inputs: list.iter().map(input).collect() });
    }
    lists
}

fn add(lists: &mut Vec<ExceptionList>, list: ExceptionList) {
    let descriptions =
        |list: &ExceptionList| list.inputs.iter().map(|input| input.description.clone()).collect::<Vec<_>>();
    if !lists.iter().any(|known| known.formula == list.formula && descriptions(known) == descriptions(&list)) {
        lists.push(list);
    }
}

impl Explanation {
    pub fn undecided(reason: impl std::fmt::Display) -> Explanation {
        Explanation { lists: Vec::new(), notes: vec![format!("the exceptions are undecided: {reason}")] }
    }

    pub fn add_to(self, outcome: &mut Outcome) {
        self.lists.into_iter().for_each(|list| add(&mut outcome.exceptions, list));
        outcome.notes.extend(self.notes);
    }
}
