//! Lattice reduction (`fmpz_lll`).

use std::mem::zeroed;

use flint3_sys as sys;

use crate::algebra::Integer;

/// The rows of an LLL-reduced basis of Z^N for a positive definite Gram matrix.
pub(crate) fn reduced_basis<const N: usize>(gram: &[[Integer; N]; N]) -> [[Integer; N]; N] {
    // SAFETY: the context and the two N by N matrices are initialised before use, and the matrices cleared after.
    // Every index is below N.
    unsafe {
        let (mut form, mut basis, mut context) = (zeroed(), zeroed(), zeroed());
        sys::fmpz_mat_init(&mut form, N as i64, N as i64);
        sys::fmpz_mat_init(&mut basis, N as i64, N as i64);
        sys::fmpz_mat_one(&mut basis);
        for (i, row) in gram.iter().enumerate() {
            for (j, entry) in row.iter().enumerate() {
                sys::fmpz_set(sys::fmpz_mat_entry(&form, i as i64, j as i64), entry.as_ptr());
            }
        }
        sys::fmpz_lll_context_init(&mut context, 0.99, 0.51, sys::rep_type_GRAM, sys::gram_type_EXACT);
        sys::fmpz_lll(&mut form, &mut basis, &context);
        let entry = |i: usize, j: usize| Integer::view(&*sys::fmpz_mat_entry(&basis, i as i64, j as i64)).clone();
        let rows = std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
        sys::fmpz_mat_clear(&mut form);
        sys::fmpz_mat_clear(&mut basis);
        rows
    }
}
