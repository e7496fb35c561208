//! How often each value reached the built-in `tally` over the trials of a test.

use std::collections::BTreeMap;

/// A note lists no more values than this.
const MAX_LISTED: usize = 40;

/// By the length of the value's text and then the text, which puts numbers in their order.
#[derive(Default)]
pub(super) struct Tally(BTreeMap<(usize, String), u64>);

impl Tally {
    pub fn add(&mut self, values: &[String]) {
        values.iter().for_each(|value| *self.0.entry((value.len(), value.clone())).or_default() += 1);
    }

    pub fn note(&self) -> Option<String> {
        let listed: Vec<_> = self.0.iter().take(MAX_LISTED).map(|((_, value), n)| format!("{value} ({n})")).collect();
        let more = if self.0.len() > MAX_LISTED { ", ..." } else { "" };
        (!listed.is_empty()).then(|| format!("tally: {}{more}", listed.join(", ")))
    }
}
