//! The certificate for the verdict on one file of the database.

use super::files::Model;
use super::formula::Claim;
use super::{Checker, Entry, Operation, Options, Unchecked, model};
use crate::eval::Mode;
use crate::prover::Run;
use crate::prover::certificate::{self, Preamble, Uncertified};
use crate::syntax::Sources;
use crate::text::read_file;

/// That of a unified addition also shows that it doubles.
pub(crate) fn certify(entry: &Entry, options: &Options) -> Result<String, Uncertified> {
    let mut checker = Checker { entry, options, sources: Sources::default() };
    let (ground, seed, unread) = (checker.ground(), options.seed, |_: Unchecked| Uncertified::undecided());
    let model = checker.read(&entry.model, Model::parse).map_err(unread)?;
    let mut preamble = preamble(entry);
    let Some(placement) = &entry.formula else {
        return certificate::certify(ground, seed, preamble, |session| model::prove(&session, &model));
    };
    let (system, formula, operation) = checker.formula(placement).map_err(unread)?;
    let claim = Claim { model: &model, system: &system, formula: &formula, operation };
    let is_unified = operation == Operation::Addition
        && Run::of(ground, Mode::Exact, seed, 1, |session| claim.is_unified(&session)).holds();
    let role = if is_unified { "addition, and then for doubling".into() } else { operation.name() };
    preamble.comments.push(format!("The formula is checked for {role}."));
    certificate::certify(ground, seed, preamble, |session| match claim.prove(&session)? {
        truth if truth.holds() && is_unified => claim.is_unified(&session),
        truth => Ok(truth),
    })
}

/// Quotes every file that the claim is made from.
fn preamble(entry: &Entry) -> Preamble {
    let placed = entry
        .formula
        .iter()
        .flat_map(|placement| [&placement.system].into_iter().chain(&placement.source).chain([&entry.path]));
    let mut comments = Vec::new();
    for path in [&entry.model].into_iter().chain(placed) {
        comments.push(format!("From {}:", path.file_name().unwrap_or_default().display()));
        comments.extend(read_file(path).unwrap_or_default().lines().map(|line| format!("  {line}")));
    }
    Preamble { title: entry.name(), comments }
}
