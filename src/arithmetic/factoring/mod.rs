//! Factoring by Pollard's p - 1 and Lenstra's elliptic curve method, with a proof for each prime.
//!
//! The attempts of a [`Plan`] are numbered. Threads take them in order and the earliest success counts, so the result
//! depends on the number of threads only through the time limit.

mod attempt;
mod explain;
mod ladder;
mod plan;
mod second_stage;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Instant;

use super::minimal::coprime_base;
use crate::algebra::{Integer, Primes, Ring};

pub(crate) use attempt::{Attempt, Bounds, Group, Split, Stage};
pub(crate) use explain::Explanation;
pub(crate) use plan::{LEAST_SIGMA, Method, Plan};

pub(crate) const MAX_BITS: u64 = 100_000;

const TRIAL_BOUND: u64 = 1 << 16;

/// A chosen method is left every prime above this. Modulo the smaller ones most of Suyama's curves are singular.
const LEAST_TRIAL_BOUND: u64 = 13;

/// A number of this size is tested and proved in a moment, even when the time is up.
const QUICK_TEST_BITS: u64 = 400;

/// No proof of primality is tried above this size, where it would take days.
const PROOF_MAX_BITS: u64 = 12_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    /// Proved prime.
    Prime,
    /// It passes the Baillie-PSW test, and has no proof.
    ProbablePrime,
    /// Proved composite, and not split by this many curves.
    Composite { curves: u64 },
    /// The time ran out before any test had ended.
    Untested,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub value: Integer,
    pub exponent: u64,
    pub nature: Nature,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Factoring {
    /// Ascending and pairwise coprime, with the product |n|.
    pub parts: Vec<Part>,
    pub splits: Vec<Split>,
    pub timed_out: bool,
}

pub(crate) enum Event<'a> {
    /// An attempt on this number starts.
    Started(&'a Integer, &'a Attempt),
    Found(&'a Split),
    /// A slow test or proof of primality starts.
    Testing(&'a Integer),
}

pub(crate) struct Search<'a> {
    pub plan: &'a Plan,
    pub deadline: Option<Instant>,
    pub observer: &'a (dyn Fn(Event) + Sync),
}

/// A factor of unknown nature, on which the attempts before `next` are known to fail.
struct Pending {
    value: Integer,
    exponent: u64,
    next: u64,
}

impl Factoring {
    pub fn is_complete(&self) -> bool {
        self.parts.iter().all(|part| part.nature == Nature::Prime)
    }
}

impl Search<'_> {
    /// Factors a nonzero integer of at most [`MAX_BITS`] bits, on rayon's threads.
    pub fn factor(&self, n: &Integer) -> Factoring {
        let (mut result, mut rest) = (Factoring::default(), n.abs());
        let trial_bound = if self.plan.method.is_some() { LEAST_TRIAL_BOUND } else { TRIAL_BOUND };
        for prime in Primes::new().take_while(|&prime| prime <= trial_bound) {
            if rest.residue(prime) == 0 {
                let exponent = rest.remove(&prime.into());
                result.parts.push(Part { value: prime.into(), exponent, nature: Nature::Prime });
            }
        }
        let mut pending = Vec::from_iter((rest > 1).then_some(Pending { value: rest, exponent: 1, next: 0 }));
        while let Some(Pending { value, exponent, next }) = pending.pop() {
            let (value, power) = value.perfect_power();
            let (exponent, mut nature) = (exponent * power, self.nature(&value));
            if let Nature::Composite { curves } = &mut nature {
                let (next, split) = self.first_split(&value, next);
                if let Some(split) = split {
                    (self.observer)(Event::Found(&split));
                    for part in coprime_base(vec![value.div_exact(&split.divisor), split.divisor.clone()]) {
                        let exponent = exponent * value.valuation(&part).expect("the number is not zero");
                        pending.push(Pending { value: part, exponent, next });
                    }
                    // The smallest first: a hard part must not use up the time of the easy ones.
                    pending.sort_by(|a, b| b.value.cmp(&a.value));
                    result.splits.push(split);
                    continue;
                }
                *curves = self.plan.at(next).curves_before;
            }
            result.timed_out |= nature != Nature::Prime && self.is_late();
            result.parts.push(Part { value, exponent, nature });
        }
        result.parts.sort_by(|a, b| a.value.cmp(&b.value));
        let product = result.parts.iter().fold(Integer::one(), |product, part| product * part.value.pow(part.exponent));
        assert_eq!(product, n.abs(), "the parts multiply to the number");
        result
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The first attempt from `start` on that splits `n`, with its index; or else the first index that was not tried.
    fn first_split(&self, n: &Integer, start: u64) -> (u64, Option<Split>) {
        let (next, earliest) = (AtomicU64::new(start), AtomicU64::new(u64::MAX));
        let ends = rayon::broadcast(|_| {
            loop {
                let index = next.fetch_add(1, Relaxed);
                let cancel = || earliest.load(Relaxed) < index || self.is_late();
                let Some(attempt) = self.plan.at(index).attempt.filter(|_| !cancel()) else { return (index, None) };
                (self.observer)(Event::Started(n, &attempt));
                let split = attempt.run(n, &cancel);
                if split.is_some() {
                    earliest.fetch_min(index, Relaxed);
                }
                if split.is_some() || cancel() {
                    return (index, split);
                }
            }
        });
        ends.into_iter().min_by_key(|(index, split)| (split.is_none(), *index)).expect("there is a thread")
    }

    fn nature(&self, n: &Integer) -> Nature {
        let composite = Nature::Composite { curves: 0 };
        match self.test(n, Integer::is_probable_prime) {
            None => Nature::Untested,
            Some(false) => composite,
            Some(true) if n.bits() > PROOF_MAX_BITS => Nature::ProbablePrime,
            Some(true) => match self.test(n, Integer::is_prime) {
                None => Nature::ProbablePrime,
                Some(true) => Nature::Prime,
                Some(false) => composite,
            },
        }
    }

    /// `None` at the deadline. FLINT's tests cannot be interrupted, so a late one is left to end on its own thread.
    fn test(&self, n: &Integer, test: fn(&Integer) -> bool) -> Option<bool> {
        if n.bits() <= QUICK_TEST_BITS {
            return Some(test(n));
        }
        (self.observer)(Event::Testing(n));
        let Some(deadline) = self.deadline else { return Some(test(n)) };
        let time_left = deadline.checked_duration_since(Instant::now())?;
        let ((sender, receiver), copy) = (mpsc::channel(), n.clone());
        match std::thread::Builder::new().spawn(move || sender.send(test(&copy))) {
            Ok(_) => receiver.recv_timeout(time_left).ok(),
            Err(_) => Some(test(n)),
        }
    }
}
