//! Each rule, on certificates that it must accept and on near misses with the reason why each must fail.

use num_bigint::BigInt;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Fault::{self, *};
use super::poly::{Monomial, Poly, ROOT, Ring};
use super::{Checked, check};

/// The lines of a statement, separated by semicolons, and what the kernel must say.
type Table<'a> = &'a [(&'a str, Checked<()>)];

fn certificate(lines: &str) -> String {
    format!("ellproof certificate 1\ntitle t\nstatement 1 of 1\n{}\nend\n", lines.replace(';', "\n"))
}

fn outcome(text: &str) -> Checked<()> {
    check(text).map(drop).map_err(|rejection| rejection.fault)
}

/// Each row stands in for the `@` of the frame.
#[track_caller]
fn expect(frame: &str, table: Table) {
    for (row, expected) in table {
        assert_eq!(outcome(&certificate(&frame.replace('@', row))), *expected, "{row}");
    }
}

const CIRCLE: &str = "field Q; generic x, y; assume h: x^2 + y^2 == 1";
const ON_CIRCLE: &str = "chain h in y initial 1; sample modulo 101 (x = 2)";

#[test]
fn evidence_serves_only_its_own_statement() {
    expect(
        &format!("{CIRCLE}; @; proof; {ON_CIRCLE}; holds branch 1"),
        &[
            ("show g: (x^2 - y^2)^2 + (2*x*y)^2 == 1", Ok(())),
            ("show g: (x^2 - y^2)^2 + (3*x*y)^2 == 1", Err(GoalNotReached)),
            ("show g: x/(1 - y) == (1 + y)/x", Ok(())),
            ("show g: x/(1 - y) == (1 + y)/x; show k: x == y", Err(GoalNotReached)),
            ("when w: x == y; show g: x == x", Err(GoalNotReached)),
            ("show g: x != y", Ok(())),
            ("show g: x^2 != 1 - y^2", Err(GoalNotReached)),
            ("when w: x != y", Err(NoGoal)),
            ("show g: x == y; or; show k: x == x", Err(GoalNotReached)),
        ],
    );
}

#[test]
fn every_divisor_needs_a_reason_to_be_nonzero() {
    expect(
        &format!("{CIRCLE}; @; proof; {ON_CIRCLE}; holds branch 1"),
        &[
            ("show g: y/y == 1", Ok(())),
            ("show g: h/h == 1", Err(MayVanish)),
            ("show g: 0*(1/h) == 0", Err(MayVanish)),
            ("show g: 1/h^-1 == 0", Err(MayVanish)),
            ("show g: (1/h)^0 == 1", Err(MayVanish)),
            ("show g: 1/(x - x) == 1", Err(ZeroDivisor)),
            // True, but the sample is no reason for it.
            ("show g: (x - 2)/(x - 2) == 1", Err(MayVanish)),
        ],
    );
    // x - y is zero on one of the two components.
    let frame = "field Q; generic x, y; assume h: x^2 == y^2; show g: @ != 0; \
                 proof; chain h in y initial 1; sample modulo 101 (x = 2); holds branch 1";
    expect(frame, &[("x - 2*y", Ok(())), ("x - y", Err(GoalNotReached))]);
    let frame = "field @; generic x; show g: 6*x/6 == x; proof; holds branch 1";
    expect(frame, &[("GF(3)", Err(ZeroDivisor)), ("GF(6)", Err(NotPrime)), ("GF(561)", Err(NotPrime))]);
}

#[test]
fn a_step_is_a_combination_of_relations() {
    expect(
        &format!("{CIRCLE}; let t = x^4 - y^4; show g: t == x^2 - y^2; proof; {ON_CIRCLE}; @; holds branch 1"),
        &[
            ("step t = x^2 - y^2 by h: x^2 - y^2", Ok(())),
            ("step t = x^2 - y^2 modulo chain", Ok(())),
            ("step t = x^2 - y^2 by h: x^2 + y^2", Err(Remainder)),
            ("step t = x^2 modulo chain", Err(Remainder)),
            ("step t = x^2 - y^2 by g: 1", Err(NotARelation)),
            ("step t = 0 by h: t/h", Err(MayVanish)),
            ("step x = x", Err(Misplaced)),
            ("suppose g != 0", Err(Misplaced)),
        ],
    );
}

#[test]
fn a_chain_is_triangular_and_made_of_relations() {
    expect(
        "field Q; generic x, y; assume h: x*y == 1; show g: x*y == 1; proof; @; holds branch 1",
        &[
            ("case x == 0; absurd by x: y, h: -1; chain h in y initial x; sample modulo 7 (x = 1)", Ok(())),
            ("chain h in y initial x; sample modulo 7 (x = 1)", Err(MayVanish)),
            ("chain h in y initial 1; sample modulo 7 (x = 1)", Err(WrongInitial)),
            ("chain y in y initial 1; sample modulo 7 (x = 1)", Err(NotARelation)),
            ("sample modulo 7 (x = 1, y = 1)", Err(ChainTooShort)),
            ("case x == 0; absurd by x: y, h: 1", Err(Remainder)),
            ("case x == 0; absurd by x: y, h: -1; chain x in x initial 1", Err(NotARelation)),
            ("case x == 0; absurd by x: y, h: -1; chain h in y initial x; chain h in y initial x", Err(NotTriangular)),
            ("case x == 0; absurd by x: y, h: -1; chain h in y initial x; sample modulo 7 (x = 0)", Err(MayVanish)),
            ("case x == 0; absurd by x: y, h: -1; chain h in y initial x; sample modulo 9 (x = 1)", Err(NotPrime)),
            ("case x == 0; absurd by x: y, h: -1; chain h in y initial x; sample modulo 7 (y = 1)", Err(BadPoint)),
            ("case x == 0; absurd by x: y, h: -1; chain h in y initial x; sample (x = 1)", Err(BadPoint)),
        ],
    );
}

#[test]
fn no_case_may_be_left_out() {
    const Y_IS_ZERO: &str = "derive y == 0 by h: 1/x; chain y in y initial 1; sample modulo 7 (x = 1); holds branch 1";
    const X_IS_ZERO: &str = "case x == 0; chain x in x initial 1; sample modulo 7 (y = 1); holds branch 1";
    let frame = |goal: &str| format!("field Q; generic x, y; assume h: x*y == 0; show g: {goal}; proof; @");
    let both = format!("{X_IS_ZERO}; {Y_IS_ZERO}");
    expect(
        &frame("x*y^2 == 0"),
        &[
            (&both, Ok(())),
            (X_IS_ZERO, Err(MissingCase)),
            (Y_IS_ZERO, Err(MayVanish)),
            (&format!("{both}; holds branch 1"), Err(Misplaced)),
            ("", Err(MissingCase)),
        ],
    );
    expect(
        &frame("y == 0"),
        &[
            (&both, Err(GoalNotReached)),
            (&format!("case x == 0; chain x in x initial 1; special; {Y_IS_ZERO}"), Err(NotSpecial)),
            (&format!("suppose x != 0; {Y_IS_ZERO}"), Err(Misplaced)),
        ],
    );
}

#[test]
fn a_special_case_is_set_aside_only_in_a_generic_claim() {
    expect(
        "field Q; @; assume h: a*x == 0; show g: x == 0; proof; case a == 0; chain a in a initial 1; special; \
         derive x == 0 by h: 1/a; chain x in x initial 1; at (a = 1, x = 0); holds branch 1",
        &[("generic a; generic x", Ok(())), ("generic a, x", Err(NotSpecial)), ("every a, x", Err(NotSpecial))],
    );
}

#[test]
fn a_vacuous_statement_is_rejected() {
    expect(
        "field Q; @",
        &[
            (
                "generic x; assume h: x == 0; assume k: x == 1; show g: 0 == 1; proof; absurd by h: 1, k: -1",
                Err(Vacuous),
            ),
            (
                "generic x; assume h: x == 0; assume k: x != 0; show g: x == 0; \
                 proof; chain h in x initial 1; sample modulo 7 (); holds branch 1",
                Err(MayVanish),
            ),
            (
                "generic x; assume h: x == 0; assume k: x == 1; show g: x == 0; \
                 proof; chain h in x initial 1; sample modulo 7 (); holds branch 1",
                Err(ChainTooShort),
            ),
            // The first block makes a transcendental, which the assumption of the second denies.
            (
                "generic a; generic x; assume h: a == 0; show g: a == 0; \
                 proof; chain h in a initial 1; sample modulo 7 (x = 1); holds branch 1",
                Err(Vacuous),
            ),
            ("every x; show g: x == x; proof; holds branch 1", Err(Vacuous)),
            ("every x; nonsquare n: x^2; show g: x == x; proof; at (x = 1); holds branch 1", Err(NoSolution)),
            // These have a solution modulo 7, and none in characteristic 0.
            (
                "every x; assume h: x == 0; assume k: x == 7; show g: x == 0; \
                 proof; chain h in x initial 1; at modulo 7 (x = 0); holds branch 1",
                Err(ChainTooShort),
            ),
        ],
    );
}

#[test]
fn a_nonsquare_has_no_root() {
    let frame = "field Q; every d, x; nonsquare n: d; show g: x^2 != d; proof; case g == 0; chain g in d initial 1; @";
    expect(
        frame,
        &[
            ("square n of x; at (d = 2, x = 0); holds branch 1", Ok(())),
            ("square n of x; at modulo 7 (d = 3, x = 0); holds branch 1", Ok(())),
            ("square n of x; at modulo 7 (d = 2, x = 0); holds branch 1", Err(NoSolution)),
            ("square n of x; at (d = 4/9, x = 0); holds branch 1", Err(NoSolution)),
            ("square n of x; at modulo 7 root z of z^2 + 1 (d = 3, x = 0); holds branch 1", Err(NoSolution)),
            ("square n of 2*x; at (d = 2, x = 0); holds branch 1", Err(Remainder)),
            ("square g of 0; at (d = 2, x = 0); holds branch 1", Err(NotARelation)),
        ],
    );
}

#[test]
fn a_witness_is_a_solution_at_which_the_goal_fails() {
    expect(
        &format!("{CIRCLE}; show g: 1/(x + 1) == y; witness; chain h in y initial 1; @"),
        &[
            ("at (x = 3/5, y = 4/5); fails goal 1", Ok(())),
            ("at modulo 7 (x = 2, y = 2); fails goal 1", Ok(())),
            ("at modulo 3 root z of z^2 + 1 (x = z + 1, y = 2*z + 1); fails goal 1", Err(NoSolution)),
            ("at (x = 0, y = 1); fails goal 1", Err(GoalNotReached)),
            ("at (x = 1, y = 1); fails goal 1", Err(NoSolution)),
            ("at (x = -1, y = 0); fails goal 1", Err(ZeroDivisor)),
            ("at (x = 3/5); fails goal 1", Err(BadPoint)),
            ("at (x = 3/5, y = 4/5); fails goal 2", Err(NoGoal)),
            ("at (x = 3/5, y = 4/5); holds branch 1", Err(Misplaced)),
        ],
    );
    // At a = 0 the goal fails, but no generic solution specialises to that point.
    expect(
        "field Q; generic a; generic x; assume h: a*x == 0; show g: x == 0; witness; @; at (a = 0, x = 1); fails goal 1",
        &[
            ("chain h in x initial a", Err(OffChain)),
            ("chain a in a initial 1", Err(Vacuous)),
            ("", Err(ChainTooShort)),
        ],
    );
    // One zero does not show that a formula is identically zero.
    expect(
        "field Q; @ x; show g: x != 0; witness; at (x = 0); fails goal 1",
        &[("every", Ok(())), ("generic", Err(GoalNotReached))],
    );
    expect(
        "field GF(2); generic x; show g: x^2 == x; witness; at @; fails goal 1",
        &[
            ("modulo 2 root z of z^2 + z + 1 (x = z)", Ok(())),
            ("modulo 2 (x = 1)", Err(GoalNotReached)),
            ("modulo 3 (x = 2)", Err(BadPoint)),
            ("(x = 2)", Err(BadPoint)),
        ],
    );
}

#[test]
fn a_disproof_holds_on_a_whole_component() {
    expect(
        &format!("{CIRCLE}; @; fails goal 1"),
        &[
            (&format!("show g: x^2 != 1 - y^2; disproof; {ON_CIRCLE}"), Ok(())),
            (&format!("show g: x != y; disproof; {ON_CIRCLE}"), Err(GoalNotReached)),
            (
                "show g: x != 0; disproof; chain x in x initial 1; chain h in y initial 1; sample modulo 7 ()",
                Err(Vacuous),
            ),
            (
                "show g: x != 0; disproof; suppose h != 0; chain h in y initial 1; sample modulo 7 (x = 2)",
                Err(GoalNotReached),
            ),
        ],
    );
}

#[test]
fn a_row_is_rebuilt() {
    const SIDES: &str = "side 0 height 1 face 12, 0, 0, 12; side 3 height 0 face 12, 3";
    expect(
        "@",
        &[
            (&format!("row 3: disc == (-3^3) * Delta^2; {SIDES}"), Ok(())),
            (&format!("row 3: disc == (3^3) * Delta^2; {SIDES}"), Err(GoalNotReached)),
            (&format!("row 3: disc == (-3^3) * Delta^3; {SIDES}"), Err(GoalNotReached)),
            (&format!("row 4: disc == (-3^3) * Delta^2; {SIDES}"), Err(WrongPolygon)),
            ("row 3: disc == (-3^3) * Delta^2; side 0 height 1 face 12, 0, 0, 12", Err(WrongPolygon)),
            ("row 2: disc == 1 * Delta^0", Err(NoGoal)),
            ("row 1000: disc == 1 * Delta^0", Err(TooLarge)),
        ],
    );
}

#[test]
fn a_file_must_be_whole_and_of_this_version() {
    let whole = certificate(&format!("{CIRCLE}; show g: x != y; proof; {ON_CIRCLE}; holds branch 1"));
    assert_eq!(outcome(&whole), Ok(()));
    assert_eq!(outcome(&whole.replace('\n', "\r\n")), Ok(()));
    for length in 0..whole.trim_end().len() {
        assert!(outcome(&whole[..length]).is_err(), "{}", &whole[..length]);
    }
    assert_eq!(outcome(&whole.replace("end\n", "")), Err(Truncated));
    assert_eq!(outcome(&whole.replace("certificate 1", "certificate 2")), Err(Version));
    let is_unreadable = |text: &str| matches!(outcome(text), Err(Fault::Syntax(_)));
    assert!(is_unreadable(&whole.replace("1 of 1", "1 of 2")));
    assert!(is_unreadable(&whole.repeat(2)));
    // A name is never given twice, and a Cyrillic letter cannot pass for a Latin one.
    assert!(is_unreadable(&whole.replace("show g", "let x = y\nshow g")));
    assert!(is_unreadable(&whole.replace("generic x, y", "generic x, y, \u{445}")));
    assert!(is_unreadable(&whole.replace("holds", "assume k: x == 0\nholds")));
}

#[test]
fn what_is_too_large_is_refused() {
    let (deep, many) = (format!("{}x{}", "(".repeat(5000), ")".repeat(5000)), "case x == 0; ".repeat(5000));
    expect(
        "field Q; generic x; show g: @ == 1; proof; holds branch 1",
        &[
            (&deep, Err(TooLarge)),
            ("x^40000", Err(TooLarge)),
            ("(x^2000000000)^2000000000", Err(TooLarge)),
            ("3^9000000000000000000", Err(TooLarge)),
        ],
    );
    expect("field Q; generic x; show g: x == 1; proof; @", &[(&many, Err(TooLarge))]);
}

/// The sizes lie on both sides of what fits in machine integers.
#[test]
fn a_product_is_the_sum_of_the_products_of_terms() {
    let (ring, mut random) = (Ring::new(&BigInt::ZERO), ChaCha8Rng::seed_from_u64(0));
    for _ in 0..300 {
        let first = random.random_range(0..=ROOT);
        let (degree, bits) = ((1 << random.random_range(0..14)) + 1, random.random_range(0..70));
        let mut term = |_| {
            let monomial = (first..=ROOT).fold(Monomial::default(), |m, v| m.with(v, random.random_range(0..degree)));
            (monomial, BigInt::from(random.random_range(-9..9)) << bits)
        };
        let [left, right]: [Poly; 2] = [0; 2].map(|_| ring.collect((0..6).map(&mut term).collect()));
        let product = |(m, a): &(Monomial, BigInt), (n, b): &(Monomial, BigInt)| {
            ((0..=ROOT).fold(*m, |all, v| all.with(v, (m.exponent(v) + n.exponent(v)) as u16)), a * b)
        };
        let terms = left.terms().iter().flat_map(|s| right.terms().iter().map(move |t| product(s, t)));
        assert_eq!(ring.times(&left, &right), Ok(ring.collect(terms.collect())));
    }
}
