//! Workflow commands that make GitHub Actions mark a line of a file.

use super::{Finding, Heading, InputError, text};

pub(crate) fn finding(finding: &Finding) -> String {
    let Heading { file, line, name } = &finding.heading;
    let details = [vec![format!("{name}: {}", finding.complaint())], text::details(&finding.outcome)].concat();
    format!("::error file={},line={line},title={}::{}", path(file), property(name), message(&details.join("\n")))
}

pub(crate) fn error(error: &InputError) -> String {
    let InputError { file, line, column, .. } = error;
    format!("::error file={},line={line},col={column},title=wrong input::{}", path(file), message(&error.message))
}

/// GitHub matches a path against those of the repository as they are written.
fn path(file: &str) -> String {
    property(file.trim_start_matches("./"))
}

fn message(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}
