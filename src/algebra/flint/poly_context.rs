//! Coefficient rings and variables of multivariate polynomials, and the FLINT contexts behind them.
//!
//! FLINT fixes the number of variables in a context. We keep a ladder of contexts for each coefficient ring, and a
//! polynomial climbs it when it meets a higher variable, so callers never declare a polynomial ring.

use std::fmt;
use std::mem::MaybeUninit;
use std::sync::{Mutex, OnceLock, PoisonError};

use flint3_sys as sys;

use crate::algebra::{Integer, Ring};

/// An indeterminate. Terms are in lexicographic order, in which a higher variable is more significant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub usize);

impl Variable {
    /// The number of variables that a polynomial can have.
    pub const LIMIT: usize = WIDTHS[WIDTHS.len() - 1];
}

const WIDTHS: [usize; 12] = [4, 8, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 4096];

/// The coefficients of a polynomial: Z or GF(p).
#[derive(Clone, Copy)]
pub(crate) struct Ground(&'static Ladder);

struct Ladder {
    characteristic: Integer,
    contexts: [OnceLock<Box<Context>>; WIDTHS.len()],
}

pub(super) struct Context {
    pub ground: Ground,
    pub width: usize,
    pub raw: RawContext,
}

pub(super) enum RawContext {
    Integers(sys::fmpz_mpoly_ctx_struct),
    Modular(sys::fmpz_mod_mpoly_ctx_struct),
}

// SAFETY: a context is never written after its initialisation.
unsafe impl Send for RawContext {}
// SAFETY: as for `Send`.
unsafe impl Sync for RawContext {}

impl Ground {
    pub fn integers() -> Ground {
        static INTEGERS: Ladder = Ladder::new(Integer::zero());
        Ground(&INTEGERS)
    }

    /// GF(p) for a prime characteristic, which the caller has checked; Z for 0.
    pub fn of_characteristic(characteristic: &Integer) -> Ground {
        static KNOWN: Mutex<Vec<Ground>> = Mutex::new(Vec::new());
        if characteristic.is_zero() {
            return Ground::integers();
        }
        assert!(*characteristic > 1, "a characteristic is 0 or a prime");
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().copied().find(|ground| ground.characteristic() == characteristic).unwrap_or_else(|| {
            let ground = Ground(Box::leak(Box::new(Ladder::new(characteristic.clone()))));
            known.push(ground);
            ground
        })
    }

    pub fn characteristic(self) -> &'static Integer {
        &self.0.characteristic
    }

    pub fn is_integers(self) -> bool {
        self.0.characteristic.is_zero()
    }

    /// The narrowest context with at least `variables` variables.
    pub(super) fn context(self, variables: usize) -> &'static Context {
        let rung = WIDTHS.iter().position(|&width| width >= variables).expect("at most Variable::LIMIT variables");
        self.0.contexts[rung].get_or_init(|| {
            let width = WIDTHS[rung];
            // SAFETY: each call initialises the whole context, which may be moved and is never cleared.
            let raw = unsafe {
                if self.is_integers() {
                    let mut raw = MaybeUninit::zeroed();
                    sys::fmpz_mpoly_ctx_init(raw.as_mut_ptr(), width as i64, sys::ordering_t_ORD_LEX);
                    RawContext::Integers(raw.assume_init())
                } else {
                    let mut raw = MaybeUninit::zeroed();
                    sys::fmpz_mod_mpoly_ctx_init(
                        raw.as_mut_ptr(),
                        width as i64,
                        sys::ordering_t_ORD_LEX,
                        self.characteristic().as_ptr(),
                    );
                    RawContext::Modular(raw.assume_init())
                }
            };
            Box::new(Context { ground: self, width, raw })
        })
    }
}

impl Ladder {
    const fn new(characteristic: Integer) -> Ladder {
        Ladder { characteristic, contexts: [const { OnceLock::new() }; WIDTHS.len()] }
    }
}

impl Context {
    /// FLINT's index of a variable, if this context has it. FLINT's first variable is the most significant.
    pub fn index(&self, variable: Variable) -> Option<i64> {
        (variable.0 < self.width).then(|| (self.width - 1 - variable.0) as i64)
    }
}

impl PartialEq for Ground {
    fn eq(&self, other: &Ground) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Ground {}

/// The field of fractions, as the language writes it.
impl fmt::Display for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_integers() { write!(f, "Q") } else { write!(f, "GF({})", self.characteristic()) }
    }
}

impl fmt::Debug for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
