use proptest::prelude::*;

use super::*;
use crate::arithmetic::testing::seeded;
use crate::studies::curve::Datum;

const X0_11: &str = "[0, -1, 1, -10, -20]";

/// Each row of a list, as `label=coefficients` or as its fault.
fn rows(text: &str) -> Vec<String> {
    let mut list = List::default();
    let mut found = Vec::new();
    for line in text.lines() {
        if matches!(list.sort(line), Kind::Row) {
            let Row { label, curve } = list.layout().read(line);
            found.push(match curve {
                Ok(given) => format!("{}={}", label.unwrap_or_default(), Datum::curve(&given.curve)),
                Err(fault) => fault.to_string(),
            });
        }
    }
    found
}

#[test]
fn every_form_of_a_list_gives_the_same_curve() {
    for (text, label) in [
        ("[0,-1,1,-10,-20]", ""),
        ("  ( 0, -1, +1, -10.0, -40/2 )  # X0(11)", ""),
        ("{0;-1;1;-10;-20}", ""),
        ("0 −1 1\u{a0}−10 –20", ""),
        ("0\t-1\t1\t\t-10\t-20", ""),
        (",,0, -1, 1, -10, -20,,", ""),
        ("\"0\",\"-1\",\"1\",\"-10\",\"-20\"", ""),
        ("E = ellinit([0,-1,1,-10,-20]);", "E"),
        ("EllipticCurve([0,-1,1,-10,-20])", ""),
        ("[0,-1,1,-2*5,-(2^2)*5]", ""),
        ("y^2 + y = x^3 - x^2 - 10*x - 20", ""),
        ("11a1: y² + y = x³ − x² − 10x − 20", "11a1"),
        ("11a1 Y**2 + Y - (X^3 - X^2) + 10*(X + 2)", "11a1"),
        ("11.a2,11,0,[2,2],\"\\(y^{2}+y=x^{3}-x^{2}-10x-20\\)\"", "11.a2"),
        ("Curves y^2 = x^3 + ax + b\n2*y*(y + 1) == 2*x^3 - 2*x^2 - 20*x - 40", ""),
        ("11a1: [0 -1 1 -10 -20]", "11a1"),
        ("7,[0,-1,1,-10,-20]", "7"),
        ("11a1 0,-1,1,-10,-20", "11a1"),
        ("11a1,\"0,-1,1,-10,-20\"", "11a1"),
        ("26e1,0,-1,1,-10,-20", "26e1"),
        ("26.e1 0 -1 1 -10 -20", "26.e1"),
        ("curve 7;0;-1;1;-10;-20", "curve 7"),
        ("X0(11),0,-1,1,-10,-20,modular", "X0(11)"),
        ("\"Néron, \"\"A\"\"\",0,-1,1,-10,-20", "Néron, \"A\""),
        ("=1+1,0,-1,1,-10,-20", "=1+1"),
        ("11 a 1 [0,-1,1,-10,-20] 0 5", "11a1"),
        ("11 a 1 0 -1 1 -10 -20", "11a1"),
        ("11a1\t[0, -1, 1, -10, -20]\t11\t0\t[5]", "11a1"),
        ("11a1,0,-1,1,-10,-20,[2,2]", "11a1"),
        ("\"11.a2\"\t11\t0\t[2, 2]\t[0, -1, 1, -10, -20]", "11.a2"),
        ("data = [\\\n[\"11.a2\", 11, [0, -1, 1, -10, -20]],\\\n]", "11.a2"),
        ("Curves of conductor 11 (2024)\n\n,,,\n# note\n0,-1,1,-10,-20", ""),
        ("```csv\n0,-1,1,-10.000,-20\n```", ""),
        ("Curve list\n11a1 [0,-1,1,-10,-20]", "11a1"),
        ("sep=;\nid;N;a6;a4;a3;a2;a1;note\n7;11;-20;-10;1;-1;0\nid;N;a6;a4;a3;a2;a1;note", "7"),
        ("\ta₁\ta₂\ta₃\ta₄\ta₆\n3\t0\t-1\t1\t-10\t-20", "3"),
        ("label a1 a2 a3 a4 a6\n11a1 [0,-1,1,-10,-20]", "11a1"),
        ("label,ainvs\n11a1,0,-1,1,-10,-20", "11a1"),
        ("N,class,number,curve,r\n11,a,1,[0,-1,1,-10,-20],0", "11a1"),
        (
            "\"=HYPERLINK(\"\"https://x/k\"\", \"\"Label\"\")\",Torsion,Weierstrass coefficients\n\
             \"=HYPERLINK(\"\"https://x/11.a2\"\",\"\"11.a2\"\")\",\"[2, 2]\",\"[0, -1, 1, -10, -20]\"",
            "11.a2",
        ),
    ] {
        assert_eq!(rows(text), [format!("{label}={X0_11}")], "{text}");
    }
    for text in ["E [-1/4, 0.5]", "E,-.25,1/2", "label,B,A\nE,1/2,-1/4", "name,torsion,ainvs\nE,[2,2],[-1/4,1/2]"] {
        assert_eq!(rows(text), ["E=[0, 0, 0, -1/4, 1/2]"], "{text}");
    }
}

#[test]
fn a_line_with_no_single_reading_names_the_cause() {
    for (text, cause) in [
        ("[0,0,0,1,1.23457E+11]", "`1.23457E+11` is in scientific"),
        ("E,0,0,0,-1.2e+11,1", "`-1.2e+11` is in scientific"),
        ("1.2E+11,5", "`1.2E+11` is in scientific"),
        ("1.2E+11,5,7", "`1.2E+11` is in scientific"),
        ("0;0;0;1;1,23457E+11", "23457E+11` is in scientific"),
        ("a;b\n1;1,23457E+11", "`1,23457E+11` is in scientific"),
        ("a,b\n(1),0", "negative number"),
        ("[0,(1),1,(10),-20]", "negative number"),
        ("a;b\n-1.070;7", "thousands or decimals"),
        ("1;0;0;-1.070;7.812", "thousands or decimals"),
        ("a,b\nn/a,0", "`n/a` is not a number"),
        ("a,b\n,5", "missing"),
        ("a,b\n#VALUE!,0", "`#VALUE!` is not a number"),
        ("[1,2,3]", "but this has 3"),
        ("1,2,3,4", "but this has 4"),
        ("7,0,-1,1,-10,-20", "6 numbers"),
        ("11a1 0,-1,1", "3 numbers"),
        ("0,5;1,5;2", "separated in two ways"),
        ("0,-1,x,-10,-20", "`x` is not a number"),
        ("0,0,\"1,000\",5,7", "`1,000` is not a number"),
        ("1,,,,5", "missing"),
        ("[0,,1,2,3]", "missing"),
        ("[1/0,2]", "divides by zero"),
        ("[0,-1,1,-10,-20", "not closed"),
        ("E,[2,2],[-1,0]", "more than one"),
        ("E [0,1,2,3] 11 [2,2]", "but this has 4"),
        ("[[0,0,1,-1,0],[0,1,1,-2,0]]", "more than one"),
        ("id,a1,a2,a3,a4,a6\n7,0,-1,1,-10", "5 cells, but the header has 6"),
        ("y^2 = x^4 + 1", "not in Weierstrass form"),
        ("y^2 = x^3 + (x + y)^100000", "not in Weierstrass form"),
        ("y^2 = x^3 + k", "`k` is neither"),
        ("y^2 = x^3 + 1/2x", "1/2"),
        ("y^2 = x^3 + 10^10^10", "limit"),
        ("[1, 2020-01-02]", "not a number"),
        ("y^2 = 4*(x - 1)^2*(x + 2)", "node at (1, 0)"),
        ("[0,0]", "cusp at (0, 0)"),
        ("[-3,2]", "node at (1, 0)"),
        ("[1,0,1,0,0,]", "but this has 6"),
        ("[3,0,1,0,0]", "node at (-1, 1)"),
    ] {
        let found = rows(text);
        assert!(found.len() == 1 && found[0].contains(cause), "{text}: {found:?}");
    }
    assert!(rows("[1,1]\nnonsense")[1].contains("no curve here"));
}

proptest! {
    #![proptest_config(seeded(3000))]
    #[test]
    fn noise_is_sorted_and_read_without_a_panic(text in "[-0-3/.,;:\t \"“\\[\\](){}#=aEexy^*+−\n|]{0,40}") {
        prop_assert!(rows(&text).len() <= text.lines().count());
    }
}
