//! Operation counts, in the notation of the Explicit-Formulas Database.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// Prints as in `1I + 11M + 5S + 1^3 + 1*a + 9add + 4*2`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub inversions: u64,
    pub multiplications: u64,
    pub squarings: u64,
    /// Higher powers, by exponent.
    pub powers: BTreeMap<u64, u64>,
    /// Multiplications by each parameter.
    pub by_parameter: BTreeMap<String, u64>,
    pub additions: u64,
    /// Multiplications by each integer.
    pub by_integer: BTreeMap<String, u64>,
}

impl Tally {
    /// Counts a multiplication by the constant with this text.
    pub fn by_constant(&mut self, text: &str) {
        let is_simple = text.chars().all(|c| c.is_alphanumeric() || c == '_') || text.starts_with('(');
        let counts =
            if text.chars().all(|c| c.is_ascii_digit()) { &mut self.by_integer } else { &mut self.by_parameter };
        *counts.entry(if is_simple { text.into() } else { format!("({text})") }).or_default() += 1;
    }

    /// The greater count of each operation.
    pub fn covering(self, other: &Tally) -> Tally {
        fn greater<K: Ord + Clone>(mut counts: BTreeMap<K, u64>, others: &BTreeMap<K, u64>) -> BTreeMap<K, u64> {
            for (key, &other) in others {
                let count = counts.entry(key.clone()).or_default();
                *count = other.max(*count);
            }
            counts
        }
        Tally {
            inversions: self.inversions.max(other.inversions),
            multiplications: self.multiplications.max(other.multiplications),
            squarings: self.squarings.max(other.squarings),
            powers: greater(self.powers, &other.powers),
            by_parameter: greater(self.by_parameter, &other.by_parameter),
            additions: self.additions.max(other.additions),
            by_integer: greater(self.by_integer, &other.by_integer),
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = |count: u64, unit: &str| (count > 0).then(|| format!("{count}{unit}"));
        let by = |(factor, count): (&String, &u64)| format!("{count}*{factor}");
        let mut integers: Vec<_> = self.by_integer.iter().collect();
        integers.sort_by_key(|(digits, _)| digits.len());
        let parts: Vec<String> =
            [plain(self.inversions, "I"), plain(self.multiplications, "M"), plain(self.squarings, "S")]
                .into_iter()
                .flatten()
                .chain(self.powers.iter().map(|(exponent, count)| format!("{count}^{exponent}")))
                .chain(self.by_parameter.iter().map(by))
                .chain(plain(self.additions, "add"))
                .chain(integers.into_iter().map(by))
                .collect();
        f.write_str(&if parts.is_empty() { "0M".into() } else { parts.join(" + ") })
    }
}
