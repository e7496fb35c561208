//! Proofs by cases against trying every input over small prime fields, with arithmetic that shares nothing with the prover.

use std::collections::HashMap;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::support::verify;

type Point = [i64; 3];
type Names = HashMap<&'static str, i64>;

const O: Point = [0, 1, 0];
const PRIMES: [i64; 9] = [2, 3, 5, 7, 11, 13, 19, 23, 31];

fn power(base: i64, exponent: i64, p: i64) -> i64 {
    (0..exponent).fold(1, |product, _| (product * base).rem_euclid(p))
}

/// Reads a polynomial and evaluates it modulo p.
struct Reader<'a> {
    rest: &'a str,
    names: &'a Names,
    p: i64,
}

impl Reader<'_> {
    fn eat(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> i64 {
        let text = self.rest.trim_start();
        let word;
        (word, self.rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        word.parse().unwrap_or_else(|_| self.names[word])
    }

    fn sum(&mut self) -> i64 {
        let first = if self.rest.trim_start().starts_with('-') { 0 } else { self.product() };
        let mut term = || {
            [('+', 1), ('-', -1)].into_iter().find(|(sign, _)| self.eat(*sign)).map(|(_, sign)| sign * self.product())
        };
        (first + std::iter::from_fn(&mut term).sum::<i64>()).rem_euclid(self.p)
    }

    fn product(&mut self) -> i64 {
        let base = if self.eat('(') { (self.sum(), self.eat(')')).0 } else { self.word() };
        let factor = if self.eat('^') { power(base, self.word(), self.p) } else { base };
        if self.eat('*') { factor * self.product() % self.p } else { factor }
    }
}

/// A curve in x, y, z, and polynomials in two of its points. An affine law fails where one of them vanishes, as they are
/// its denominators, and a projective law where all do, as they are its coordinates.
#[derive(Clone)]
struct Law {
    p: i64,
    a: i64,
    b: i64,
    curve: &'static str,
    is_projective: bool,
    parts: Vec<String>,
}

const WEIERSTRASS: &str = "x^3 + a*x*z^2 + b*z^3 - y^2*z";
const EDWARDS: &str = "a*x^2 + y^2 - 1 - b*x^2*y^2";

impl Law {
    fn random(rng: &mut ChaCha8Rng) -> Law {
        let p = *PRIMES.choose(rng).unwrap();
        let mut sparse = || {
            let mut term = || {
                let factors = ["x1", "y1", "x2", "y2", "a", "b"].choose_multiple(rng, 2).copied().collect::<Vec<_>>();
                format!("{}*{}", rng.random_range(1..p.max(2)), factors.join("*"))
            };
            format!("{} + {} + 1", term(), term())
        };
        let (first, second) = (sparse(), sparse());
        // It vanishes only where both do, or else has no root.
        let norm = format!("({first})^2 - b*(x1 - a*x2)^2");
        let (u, v) = ("(y1*y2 - a*(x1*z2 + x2*z1) - 3*b*z1*z2)", "(y1*y2 + a*(x1*z2 + x2*z1) + 3*b*z1*z2)");
        let (w, t) = ("(a*x1*x2 + 3*b*(x1*z2 + x2*z1) - a^2*z1*z2)", "(3*x1*x2 + a*z1*z2)");
        let (xy, yz) = ("(x1*y2 + x2*y1)", "(y1*z2 + y2*z1)");
        let own = |parts: &[&str]| parts.iter().map(|part| part.to_string()).collect::<Vec<_>>();
        let laws = [
            (EDWARDS, false, own(&["1 + b*x1*x2*y1*y2", "1 - b*x1*x2*y1*y2"])),
            (EDWARDS, false, own(&["y1^2 + a*x1^2", "2 - y1^2 - a*x1^2"])),
            ("b*x^4 + 2*a*x^2 + 1 - y^2", false, own(&["1 - b*x1^2*x2^2"])),
            ("a*x*(y^2 - 1) - b*y*(x^2 - 1)", false, own(&["1 + x1*x2", "1 - y1*y2"])),
            ("x^3 + a*x + b - y^2", false, vec![second]),
            ("x^3 + a*x + b - y^2", false, vec![norm]),
            (
                WEIERSTRASS,
                true,
                vec![format!("{xy}*{u} - {yz}*{w}"), format!("{t}*{w} + {u}*{v}"), format!("{yz}*{v} + {xy}*{t}")],
            ),
            (WEIERSTRASS, true, own(&["x1*z2 - x2*z1", "y1*z2 + y2*z1", "0"])),
            (
                "a*x^3 + y^3 + z^3 - b*x*y*z",
                true,
                own(&["z2^2*x1*z1 - y1^2*x2*y2", "y2^2*y1*z1 - a*x1^2*x2*z2", "a*x2^2*x1*y1 - z1^2*y2*z2"]),
            ),
        ];
        let (curve, is_projective, parts) = laws.choose(rng).unwrap().clone();
        Law { p, a: rng.random_range(0..p), b: rng.random_range(1..p.max(2)), curve, is_projective, parts }
    }

    fn value(&self, text: &str, names: &[&'static str], values: &[i64]) -> i64 {
        let names = names.iter().copied().zip(values.iter().copied()).chain([("a", self.a), ("b", self.b)]).collect();
        Reader { rest: text, names: &names, p: self.p }.sum()
    }

    fn points(&self) -> Vec<Point> {
        let affine = (0..self.p).flat_map(|x| (0..self.p).map(move |y| [x, y, 1]));
        let far = (0..self.p).map(|x| [x, 1, 0]).chain([[1, 0, 0]]).filter(|_| self.is_projective);
        affine.chain(far).filter(|point| self.value(self.curve, &["x", "y", "z"], point) == 0).collect()
    }

    fn exceptions(&self) -> Vec<[Point; 2]> {
        let points = self.points();
        let fails = |pair: &[Point; 2]| {
            let vanishes = |part: &String| self.value(part, &["x1", "y1", "z1", "x2", "y2", "z2"], &pair.concat()) == 0;
            if self.is_projective { self.parts.iter().all(vanishes) } else { self.parts.iter().any(vanishes) }
        };
        points.iter().flat_map(|&p| points.iter().map(move |&q| [p, q])).filter(fails).collect()
    }

    /// The record of a claim, where `b` is declared by `declaration`.
    fn decide(&self, declaration: &str, claim: &str) -> Value {
        let Law { p, a, curve, .. } = self;
        let definitions = match self.is_projective {
            true => format!(
                "curve C(x : y : z): {curve} = 0\nlet f((x1 : y1 : z1), (x2 : y2 : z2)) = ({})",
                self.parts.join(" : ")
            ),
            false => {
                format!("curve C(x, y): {curve} = 0\nlet f((x1, y1), (x2, y2)) = 1/(({}))", self.parts.join(")*("))
            }
        };
        let source = format!("field GF({p})\nlet a = {a}\n{declaration}\n{definitions}\nclaim \"c\": {claim}\n");
        let run = verify(&source);
        let mut record = run.records().pop().unwrap_or_else(|| panic!("{source}{}", run.stderr));
        record["source"] = source.into();
        record
    }

    fn parsed(&self, text: &str) -> Point {
        let mut point = [1; 3];
        let entries = text.trim_matches(['(', ')']).split([',', ':']);
        point.iter_mut().zip(entries).for_each(|(coordinate, text)| *coordinate = self.value(text, &[], &[]));
        point
    }

    fn pair_of(&self, witness: &Value) -> [Point; 2] {
        assert_eq!(witness["field"], format!("GF({})", self.p));
        let values = witness["values"].as_array().unwrap();
        ["P", "Q"]
            .map(|name| self.parsed(values.iter().find(|v| v["name"] == name).unwrap()["value"].as_str().unwrap()))
    }

    /// On the short Weierstrass curve.
    fn sum(&self, [x1, y1, z1]: Point, [x2, y2, z2]: Point) -> Point {
        let p = self.p;
        if z1 == 0 || z2 == 0 {
            return if z1 == 0 { [x2, y2, z2] } else { [x1, y1, z1] };
        }
        if x1 == x2 && (y1 + y2) % p == 0 {
            return O;
        }
        let (rise, run) = if x1 == x2 { (3 * x1 * x1 + self.a, 2 * y1) } else { (y2 - y1, x2 - x1) };
        let slope = rise * power(run, p - 2, p);
        let x = (slope * slope - x1 - x2).rem_euclid(p);
        [x, (slope * (x1 - x) - y1).rem_euclid(p), 1]
    }

    fn meets(&self, [p, q]: [Point; 2], condition: &str) -> bool {
        let subjects = [
            ("P - Q", self.sum(p, [q[0], (self.p - q[1]) % self.p, q[2]])),
            ("P + Q", self.sum(p, q)),
            ("P", p),
            ("Q", q),
        ];
        let Some((point, property)) =
            subjects.iter().find_map(|(name, point)| Some((*point, condition.strip_prefix(name)?)))
        else {
            return self.value(condition, &["x_P", "y_P", "", "x_Q", "y_Q"], &[p, q].concat()) == 0;
        };
        let order = 1 + std::iter::successors(Some(point), |&sum| Some(self.sum(sum, point)))
            .position(|sum| sum[2] == 0)
            .unwrap();
        match property {
            " == Q" => p == q,
            " == -Q" => self.sum(p, q)[2] == 0,
            " is the neutral element" | " is at infinity" => order == 1,
            _ => match property.strip_prefix(" has order ") {
                Some(n) => n == order.to_string(),
                None => self.parsed(property.strip_prefix(" == ").unwrap()) == point,
            },
        }
    }
}

/// More rounds are run when `ELLPROOF_ROUNDS` multiplies them.
fn laws(seed: u64, count: usize, wanted: impl Fn(&Law) -> bool) -> impl Iterator<Item = Law> {
    let factor = std::env::var("ELLPROOF_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || Law::random(&mut rng)).filter(wanted).take(count * factor)
}

#[test]
fn completeness_over_a_prime_field_agrees_with_trying_every_pair() {
    let (mut proved, mut refuted, mut undecided) = (0, 0, 0);
    for law in laws(1, 80, |_| true) {
        let (record, exceptions) = (law.decide(&format!("let b = {}", law.b), "complete(C, f)"), law.exceptions());
        match record["verdict"].as_str().unwrap() {
            "proved" => {
                assert!(exceptions.is_empty(), "{record}");
                proved += 1;
            }
            "refuted" => {
                assert!(exceptions.contains(&law.pair_of(&record["witness"])), "{record}");
                refuted += 1;
            }
            _ => {
                eprintln!("{record}");
                undecided += 1;
            }
        }
    }
    assert!(proved >= 10 && refuted >= 10 && 20 * undecided <= proved + refuted, "{proved}, {refuted}, {undecided}");
}

#[test]
fn completeness_with_a_parameter_holds_for_each_of_its_values() {
    let mut proved = 0;
    for law in laws(2, 24, |law| law.p > 2 && law.p < 20 && !law.curve.starts_with("x^3") && !law.is_projective) {
        let record = law.decide("param b\nassume nonsquare(b)", "complete(C, f)");
        if record["verdict"] == "proved" {
            proved += 1;
            for b in (1..law.p).filter(|&b| power(b, law.p / 2, law.p) != 1) {
                assert!(Law { b, ..law.clone() }.exceptions().is_empty(), "b = {b} in {record}");
            }
        }
    }
    assert!(proved >= 5, "{proved}");
}

#[test]
fn every_exception_meets_a_description_and_every_example_is_an_exception() {
    let is_elliptic =
        |law: &Law| law.curve.starts_with("x^3") && law.p > 3 && law.value("4*a^3 + 27*b^2", &[], &[]) != 0;
    for law in laws(3, 30, is_elliptic) {
        let (record, exceptions) =
            (law.decide(&format!("let b = {}", law.b), "exceptions(C, f) == []"), law.exceptions());
        assert_eq!(record["verdict"], if exceptions.is_empty() { "proved" } else { "refuted" }, "{record}");
        let listed = record["exceptions"][0]["inputs"].as_array().unwrap();
        let occurring: Vec<&Value> = listed.iter().filter(|input| input["base_field"] == "occurs").collect();
        let all =
            |pair, text: &Value| text.as_str().unwrap().split(" and ").all(|condition| law.meets(pair, condition));
        let meets = |pair, input: &Value| {
            let details = input["details"].as_array().unwrap();
            all(pair, &input["description"]) && (details.is_empty() || details.iter().any(|detail| all(pair, detail)))
        };
        for &pair in &exceptions {
            assert!(occurring.iter().any(|input| meets(pair, input)), "{pair:?} in {record}");
        }
        for input in occurring {
            let pair = law.pair_of(&input["example"]);
            assert!(exceptions.contains(&pair) && meets(pair, input), "{pair:?} in {record}");
        }
    }
}

#[test]
fn a_routine_with_branches_is_right_exactly_when_no_pair_shows_otherwise() {
    let tests = ["x1 == x2", "y1 == y2", "y1 == -y2", "y1 == 0", "x1 == 0"];
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let mut verdicts = Vec::new();
    for law in laws(4, 30, |law| law.curve == WEIERSTRASS && law.p > 3 && law.value("4*a^3 + 27*b^2", &[], &[]) != 0) {
        let mut chosen =
            |usual: usize| if rng.random_bool(0.75) { tests[usual] } else { tests.choose(&mut rng).unwrap() };
        let [first, second, third] = [0, 2, 0].map(&mut chosen);
        let routine = format!(
            "let b = {}\nlet line(l, x1, y1, x2) = {{ x = l^2 - x1 - x2; (x, l*(x1 - x) - y1) }}
let add((x1, y1), (x2, y2)) = if {first} and {second} then O
    else if {third} then line((3*x1^2 + a)/(2*y1), x1, y1, x2) else line((y2 - y1)/(x2 - x1), x1, y1, x2)",
            law.b
        );
        let is_right = |p: Point, q: Point| {
            let ([x1, y1, _], [x2, y2, _]) = (p, q);
            let holds = |test: &str| {
                law.value(&(test.replace("== ", "- (") + ")"), &["x1", "y1", "x2", "y2"], &[x1, y1, x2, y2]) == 0
            };
            let (rise, run) = if holds(third) { (3 * x1 * x1 + law.a, 2 * y1) } else { (y2 - y1, x2 - x1) };
            let slope = rise * power(run, law.p - 2, law.p);
            let x = slope * slope - x1 - x2;
            let line = (run != 0).then(|| [x, slope * (x1 - x) - y1, 1].map(|c| c.rem_euclid(law.p)));
            Some(law.sum(p, q)) == if holds(first) && holds(second) { Some(O) } else { line }
        };
        let points: Vec<Point> = law.points().into_iter().filter(|point| *point != O).collect();
        let expected = points.iter().all(|&p| points.iter().all(|&q| is_right(p, q)));
        let record = law.decide(&routine, "for all P, Q in C: P == O or Q == O or add(P, Q) == sum(C, P, Q)");
        assert_eq!(record["verdict"], if expected { "proved" } else { "refuted" }, "{record}");
        verdicts.push(expected);
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}
