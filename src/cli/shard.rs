//! Splitting one run among machines that do not talk to each other.
//!
//! Every shard lists the same items with the same estimated costs, and deals them out by the same rule: the dearest
//! first, each to the shard with the least so far. No shard then has over 4/3 of the best possible load (Graham,
//! 1969). Each JSON record of a shard is stamped with its place in the whole, which is all that `merge` needs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Error, Status, output};

const MAX_SHARDS: usize = 1_000_000;
pub(super) const STAMP_VERSION: u32 = 1;

#[derive(clap::Args)]
pub(super) struct ShardOption {
    /// Do only part I of N, counting from 1; `ellproof merge` joins the parts' JSON output
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl ShardOption {
    pub(super) fn is_set(&self) -> bool {
        self.shard.is_some()
    }

    /// This process's part of `items`, each given by a text that identifies it and by its estimated cost.
    /// `settings` names the command and the options that change its results, so that unlike runs are not merged.
    pub(super) fn portion<K: Display>(&self, settings: &str, items: impl IntoIterator<Item = (K, u64)>) -> Portion {
        let Some(shard) = self.shard else {
            return Portion::whole(items.into_iter().count());
        };
        let mut run = fingerprint(FNV_OFFSET, settings);
        let mut costs = Vec::new();
        for (key, cost) in items {
            run = fingerprint(run, &key.to_string());
            costs.push(cost);
        }
        let (Shard { index, count }, positions) = (shard, shard.select(&costs));
        let split = Split { index, count, share: positions.len(), run: format!("{run:016x}"), items: costs.len() };
        Portion { positions, split: Some(split) }
    }

    /// For a stream too long to hold, whose items are dealt in the order in which they come.
    pub(super) fn dealer(&self) -> Dealer {
        Dealer::new(self.shard.unwrap_or(Shard { index: 1, count: 1 }))
    }

    /// A first pass over such a stream. `settings` is as in [`ShardOption::portion`].
    pub(super) fn survey(&self, settings: &str) -> Survey {
        Survey { dealer: self.dealer(), run: fingerprint(FNV_OFFSET, settings), share: 0, items: 0 }
    }
}

/// Gives each item to the shard with the least so far.
pub(super) struct Dealer {
    shard: Shard,
    /// The load and the index of every shard.
    loads: BinaryHeap<Reverse<(u128, usize)>>,
}

impl Dealer {
    fn new(shard: Shard) -> Dealer {
        Dealer { shard, loads: (1..=shard.count).map(|index| Reverse((0, index))).collect() }
    }

    /// Deals the next item, and says whether it falls to this process.
    pub(super) fn deals_here(&mut self, cost: u64) -> bool {
        let mut lightest = self.loads.peek_mut().expect("there is at least one shard");
        let Reverse((load, index)) = &mut *lightest;
        *load += u128::from(cost.max(1));
        *index == self.shard.index
    }
}

/// Learns what the stamps of a stream must say.
pub(super) struct Survey {
    dealer: Dealer,
    run: u64,
    share: usize,
    items: usize,
}

impl Survey {
    pub(super) fn add(&mut self, key: &str, cost: u64) {
        self.run = fingerprint(self.run, key);
        self.share += usize::from(self.dealer.deals_here(cost));
        self.items += 1;
    }

    pub(super) fn split(self) -> Split {
        let Survey { dealer: Dealer { shard: Shard { index, count }, .. }, run, share, items } = self;
        Split { index, count, share, run: format!("{run:016x}"), items }
    }
}

/// The items that this process is to do: all of them, unless `--shard` was given. It may be none, which is no error.
pub(super) struct Portion {
    positions: Vec<usize>,
    split: Option<Split>,
}

impl Portion {
    /// All of a run that is not split.
    pub(super) fn whole(items: usize) -> Portion {
        Portion { positions: (0..items).collect(), split: None }
    }

    pub(super) fn is_shard(&self) -> bool {
        self.split.is_some()
    }

    /// Indices into the whole list of items, ascending.
    pub(super) fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// Prints the one JSON record of the item at `position`. Every item needs one, even an item that is in error.
    pub(super) fn print_json(&self, position: usize, status: Status, record: &impl Serialize) -> Result<(), Error> {
        output::line(self.json(position, status, record)?)
    }

    /// The line that [`Portion::print_json`] prints.
    pub(super) fn json(&self, position: usize, status: Status, record: &impl Serialize) -> Result<String, Error> {
        match &self.split {
            None => serde_json::to_string(record),
            Some(split) => serde_json::to_string(&split.stamp(position, status, record)),
        }
        .map_err(Error::new)
    }
}

/// One shard of one run.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Split {
    pub(super) index: usize,
    pub(super) count: usize,
    /// How many items this shard has.
    pub(super) share: usize,
    /// The same in all the shards of a run, and different between runs.
    pub(super) run: String,
    /// How many items the whole run has.
    pub(super) items: usize,
}

impl Split {
    /// The record of the item at `position`, with its `shard` field.
    pub(super) fn stamp(&self, position: usize, status: Status, record: &impl Serialize) -> impl Serialize {
        Stamped { record, shard: Stamp { version: STAMP_VERSION, split: self.clone(), position, status } }
    }
}

/// The `shard` field of a record.
#[derive(Serialize, Deserialize)]
pub(super) struct Stamp {
    pub(super) version: u32,
    #[serde(flatten)]
    pub(super) split: Split,
    pub(super) position: usize,
    pub(super) status: Status,
}

#[derive(Serialize)]
struct Stamped<'a, T> {
    #[serde(flatten)]
    record: &'a T,
    shard: Stamp,
}

#[derive(Clone, Copy)]
struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    fn select(self, costs: &[u64]) -> Vec<usize> {
        let mut dearest_first: Vec<usize> = (0..costs.len()).collect();
        dearest_first.sort_by_key(|&position| Reverse(costs[position]));
        let mut dealer = Dealer::new(self);
        let mut mine: Vec<usize> =
            dearest_first.into_iter().filter(|&position| dealer.deals_here(costs[position])).collect();
        mine.sort_unstable();
        mine
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
        match numbers {
            None => Err("expected I/N, such as 2/8".into()),
            Some((_, count)) if count == 0 || count > MAX_SHARDS => Err(format!("N must be from 1 to {MAX_SHARDS}")),
            Some((index, count)) if index == 0 || index > count => {
                Err(format!("shards run from 1/{count} to {count}/{count}"))
            }
            Some((index, count)) => Ok(Shard { index, count }),
        }
    }
}

const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x100_0000_01b3;

/// FNV-1a. The standard hasher may change between compilers, and shards may be built by different ones.
fn fingerprint(state: u64, text: &str) -> u64 {
    text.bytes().chain([0xff]).fold(state, |state, byte| (state ^ u64::from(byte)).wrapping_mul(FNV_PRIME))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_cover_every_item_once_with_even_loads() {
        let costs: Vec<u64> = (3..60u64).map(|m| m.pow(6)).collect();
        for count in [1, 2, 3, 7, 100] {
            let parts: Vec<_> = (1..=count).map(|index| Shard { index, count }.select(&costs)).collect();
            let mut all = parts.concat();
            all.sort_unstable();
            assert_eq!(all, (0..costs.len()).collect::<Vec<_>>());

            let heaviest = parts.iter().map(|part| part.iter().map(|&i| costs[i]).sum::<u64>()).max().unwrap();
            let unavoidable = (costs.iter().sum::<u64>() / count as u64).max(costs[costs.len() - 1]);
            assert!(3 * heaviest <= 4 * unavoidable);
        }
    }

    #[test]
    fn only_shards_that_exist_are_read() {
        assert!("2/2".parse::<Shard>().is_ok());
        for text in ["0/2", "3/2", "1/0", "2", "a/b", "-1/2"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
