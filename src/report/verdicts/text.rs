//! Verdicts for a reader.

use std::fmt::Write;

use super::{Finding, Standing, Tally};
use crate::eval::Presence;
use crate::prover::{ExceptionList, Outcome, Proof, Trials, Verdict, Witness};
use crate::text::{counted, escape};

/// The details of a verdict stand under the statement's name.
const INDENT: &str = "                 ";
/// A list is broken before a line of details passes this length.
const WIDTH: usize = 100;

/// A line for the verdict, and if `detailed` some more for its grounds. `paint` may colour the verdict.
pub(crate) fn finding(finding: &Finding, detailed: bool, paint: impl Fn(&str) -> String) -> String {
    let standing = finding.standing();
    let mark = match standing {
        Standing::Passed => "ok",
        Standing::Failed => "FAIL",
        Standing::Undecided => "?",
    };
    let verdict = paint(&format!("{mark:4} {:9}", finding.outcome.verdict.name()));
    let mut text = format!("  {verdict} {}", escape::terminal(&finding.heading.name));
    let _ = match standing {
        Standing::Passed => writeln!(text),
        _ => writeln!(text, " (line {})", finding.heading.line),
    };
    if detailed {
        if standing == Standing::Failed && !matches!(finding.outcome.verdict, Verdict::Refuted(_)) {
            let _ = writeln!(text, "{INDENT}{}", finding.complaint());
        }
        for line in details(&finding.outcome) {
            let _ = writeln!(text, "{INDENT}{line}");
        }
    }
    text
}

/// The grounds of a verdict, a line each.
pub(crate) fn details(outcome: &Outcome) -> Vec<String> {
    let checks = outcome.checks.iter();
    let mut lines: Vec<_> =
        checks.map(|check| format!("{}: {}", check.name, if check.holds { "holds" } else { "fails" })).collect();
    match &outcome.verdict {
        Verdict::Proved(proof) => lines.extend(conditions(proof)),
        Verdict::Refuted(witness) => lines.extend(counterexample(witness)),
        Verdict::Tested(trials) => lines.push(error_bound(trials)),
        Verdict::Undecided { reason } => lines.push(reason.clone()),
    }
    lines.extend(outcome.theorems.iter().map(|theorem| format!("relies on: {theorem}")));
    lines.extend(outcome.notes.iter().cloned());
    lines.extend(outcome.exceptions.iter().flat_map(exceptions));
    lines.iter().flat_map(|line| line.lines()).map(escape::terminal).collect()
}

fn conditions(proof: &Proof) -> Vec<String> {
    [list("nonzero:", &proof.nonzero), list("characteristic not", &proof.excluded_characteristics)].concat()
}

fn counterexample(witness: &Witness) -> Vec<String> {
    let values: Vec<_> = witness.values.iter().map(|given| format!("{} = {}", given.name, given.value)).collect();
    let mut lines = vec![match &witness.at {
        Some(at) => format!("{}, at {at}", witness.reason),
        None => witness.reason.clone(),
    }];
    if values.is_empty() && witness.field != "Q" {
        lines.push(format!("over {}", witness.field));
    }
    lines.extend(list(&format!("over {}:", witness.field), &values));
    if let Some(sides) = &witness.sides {
        lines.extend([format!("left:  {}", sides.left), format!("right: {}", sides.right)]);
    }
    lines
}

fn exceptions(ExceptionList { formula, inputs }: &ExceptionList) -> Vec<String> {
    let is_complete = inputs.iter().all(|input| input.base_field == Presence::Absent);
    let mut lines = vec![format!("exceptions of {formula}:{}", if is_complete { " none" } else { "" })];
    for input in inputs {
        let remark = match input.base_field {
            Presence::Occurs if !input.details.is_empty() => format!(", namely {}", input.details.join(" or ")),
            Presence::Occurs => String::new(),
            Presence::Unsettled => " (no such input over the base field was found, and none was ruled out)".into(),
            Presence::Absent => " (only over a larger field)".into(),
        };
        lines.push(format!("  {}{remark}", input.description));
        lines.extend(input.example.iter().flat_map(counterexample).map(|line| format!("    {line}")));
    }
    lines
}

fn error_bound(Trials { seed, trials, error_log2 }: &Trials) -> String {
    let bound = match error_log2 {
        Some(exponent) => format!("chance of error at most 2^{exponent}"),
        None => "chance of error 0, as every step was exact".into(),
    };
    format!("seed {seed}, {}, {bound}", counted(*trials as usize, "trial"))
}

/// `label item, item, ...` over as many lines as it needs, and none if there are no items.
fn list(label: &str, items: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            None => lines.push(format!("{label} {item}")),
            Some(line) if line.len() + item.len() < WIDTH => line.extend([", ", item]),
            Some(line) => {
                line.push(',');
                lines.push(format!("  {item}"));
            }
        }
    }
    lines
}

/// The last line of a run.
pub(crate) fn summary(tally: &Tally) -> String {
    let nonzero = |counts: &[(usize, &str)]| {
        let parts: Vec<_> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}")).collect();
        parts.join(", ")
    };
    let Tally { proved, refuted, tested, undecided, failed, errors } = *tally;
    let verdicts = nonzero(&[(proved, "proved"), (refuted, "refuted"), (tested, "tested"), (undecided, "undecided")]);
    let ending = match nonzero(&[(failed, "failed"), (errors, "not checked because the input is wrong")]) {
        trouble if !trouble.is_empty() => trouble,
        _ if undecided > 0 => "none failed".into(),
        _ => "all passed".into(),
    };
    format!("{}: {verdicts}; {ending}", counted(tally.verdicts(), "verdict"))
}
