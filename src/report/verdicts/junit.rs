//! JUnit XML: a suite for each file and a case for each statement. An undecided statement is a failure, since a
//! skipped case would let the build pass.

use std::fmt::Write;

use super::{Entry, Heading, Standing, Tally, text};
use crate::text::escape::xml;

pub(crate) fn document(entries: &[Entry]) -> String {
    let mut document = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    let _ = writeln!(document, "<testsuites name=\"ellproof\" {}>", counts(entries));
    for suite in entries.chunk_by(|one, next| heading(one).file == heading(next).file) {
        let _ = writeln!(document, "  <testsuite name=\"{}\" {}>", xml(&heading(&suite[0]).file), counts(suite));
        document.extend(suite.iter().map(case));
        document.push_str("  </testsuite>\n");
    }
    document + "</testsuites>\n"
}

fn heading(entry: &Entry) -> &Heading {
    match entry {
        Entry::Finding(finding) => &finding.heading,
        Entry::Fault(fault) => &fault.heading,
    }
}

fn counts(entries: &[Entry]) -> String {
    let mut tally = Tally::default();
    entries.iter().for_each(|entry| tally.add(entry));
    let failures = tally.failed + tally.undecided;
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"{}\" skipped=\"0\"", entries.len(), tally.errors)
}

fn case(entry: &Entry) -> String {
    let body = match entry {
        Entry::Fault(fault) => {
            format!(
                "<error type=\"input\" message=\"{}\">{}</error>",
                xml(&fault.error.message),
                xml(&fault.error.rendered)
            )
        }
        Entry::Finding(finding) => {
            let verdict = finding.outcome.verdict.name();
            let details = xml(&[vec![verdict.into()], text::details(&finding.outcome)].concat().join("\n"));
            match finding.standing() {
                Standing::Passed => format!("<system-out>{details}</system-out>"),
                _ => format!("<failure type=\"{verdict}\" message=\"{}\">{details}</failure>", finding.complaint()),
            }
        }
    };
    let Heading { file, line, name } = heading(entry);
    let (file, name) = (xml(file), xml(name));
    format!(
        "    <testcase name=\"{name}\" classname=\"{file}\" file=\"{file}\" line=\"{line}\">\n      {body}\n    </testcase>\n"
    )
}
