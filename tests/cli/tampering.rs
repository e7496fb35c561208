//! One number, name, sign or step of a certificate is altered. The kernel must reject the result, or else what it
//! prints must be true. The judge below reads those printed lines and evaluates them modulo a prime; it shares no code
//! with the kernel.

use std::collections::{HashMap, HashSet};
use std::iter::Peekable;
use std::ops::ControlFlow;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::certificates::sample;

const MUTANTS: usize = 400;
/// Generic solutions are drawn modulo the first; all solutions are listed modulo the second; the third stands for Q.
const DRAWING_PRIME: u64 = 241;
const LISTING_PRIME: u64 = 7;
const LARGE_PRIME: u64 = (1 << 31) - 1;
const DRAWS: usize = 20;

fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn is_number(token: &str) -> bool {
    token.starts_with(|letter: char| letter.is_ascii_digit())
}

fn tokens(line: &str) -> Vec<&str> {
    let together = |&a: &u8, &b: &u8| is_word(a.into()) && is_word(b.into()) || b"=!".contains(&a) && b == b'=';
    let pieces = line.as_bytes().chunk_by(together).map(|piece| std::str::from_utf8(piece).unwrap());
    pieces.filter(|piece| *piece != " ").collect()
}

fn mutant(text: &str, random: &mut ChaCha8Rng) -> String {
    let is_read = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let mut lines: Vec<Vec<&str>> = text.lines().filter(is_read).map(tokens).collect();
    let naming = lines.iter().filter(|line| ["let", "assume", "show", "when", "generic", "every"].contains(&line[0]));
    let names: Vec<&str> =
        naming.flat_map(|line| &line[1..]).copied().filter(|t| t.starts_with(char::is_alphabetic)).collect();
    let places: Vec<(usize, usize)> =
        (3..lines.len() - 1).flat_map(|i| (0..lines[i].len()).map(move |j| (i, j))).collect();
    let number;
    let &(i, j) = places.choose(random).unwrap();
    match lines[i][j] {
        token if is_number(token) => {
            let n: i128 = token.parse().unwrap();
            number = [n + 1, (n - 1).abs(), 2 * n + 2, 0].choose(random).unwrap().to_string();
            lines[i][j] = &number;
        }
        token if names.contains(&token) => lines[i][j] = names.choose(random).unwrap(),
        "+" | "-" | "*" | "/" => lines[i][j] = ["+", "-", "*", "/"].choose(random).unwrap(),
        "==" => lines[i][j] = "!=",
        "!=" => lines[i][j] = "==",
        "generic" => lines[i][j] = "every",
        "every" => lines[i][j] = "generic",
        "when" | "show" => lines[i][j] = "assume",
        "proof" | "disproof" | "witness" => lines[i][j] = ["proof", "disproof", "witness"].choose(random).unwrap(),
        _ => match random.random_range(0..3) {
            0 => drop(lines.remove(i)),
            1 => lines.insert(i, lines[i].clone()),
            _ => lines.swap(i, i + 1),
        },
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

type Tokens<'a, 'b> = Peekable<std::iter::Copied<std::slice::Iter<'b, &'a str>>>;

/// Values modulo p. `None` is the result of dividing by zero.
#[derive(Clone)]
struct Point<'a> {
    p: u64,
    values: HashMap<&'a str, Option<u64>>,
}

impl<'a> Point<'a> {
    fn raised(&self, base: u64, exponent: u64) -> u64 {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(1, |power, bit| power * power % self.p * if exponent >> bit & 1 == 1 { base } else { 1 } % self.p)
    }

    fn sum(&self, rest: &mut Tokens<'a, '_>) -> Option<u64> {
        let mut sum = if rest.peek() == Some(&"-") { 0 } else { self.product(rest)? };
        while let Some(sign) = rest.next_if(|token| ["+", "-"].contains(token)) {
            let is_negated = sign == "-" || rest.next_if_eq(&"-").is_some();
            let term = self.product(rest)?;
            sum = (sum + if is_negated { self.p - term } else { term }) % self.p;
        }
        Some(sum)
    }

    fn product(&self, rest: &mut Tokens<'a, '_>) -> Option<u64> {
        let mut product = self.power(rest)?;
        while let Some(sign) = rest.next_if(|token| ["*", "/"].contains(token)) {
            let factor = self.power(rest).filter(|&factor| sign == "*" || factor != 0)?;
            product = product * if sign == "*" { factor } else { self.raised(factor, self.p - 2) } % self.p;
        }
        Some(product)
    }

    fn power(&self, rest: &mut Tokens<'a, '_>) -> Option<u64> {
        let base = match rest.next().unwrap() {
            "(" => self.sum(rest).inspect(|_| assert_eq!(rest.next(), Some(")")))?,
            digits if is_number(digits) => digits.parse::<u64>().unwrap() % self.p,
            name => self.values[name]?,
        };
        Some(rest.next_if_eq(&"^").map_or(base, |_| self.raised(base, rest.next().unwrap().parse().unwrap())))
    }

    /// Gives the name of a line its value, and says whether the line holds.
    fn obeys(&mut self, line: &[&'a str]) -> bool {
        let rest = &mut line[3..].iter().copied().peekable();
        let (mut value, comparison) = (self.sum(rest), rest.next());
        if comparison.is_some() {
            value = value.and_then(|left| Some((left + self.p - self.sum(rest)?) % self.p));
        }
        self.values.insert(line[1], value);
        match line[0] {
            "let" => true,
            "nonsquare" => value.is_none_or(|value| self.raised(value, self.p / 2) == self.p - 1),
            _ => value.is_some_and(|value| (value == 0) == (comparison == Some("=="))),
        }
    }
}

/// Goes through the solutions of the assumptions in random order, and tells `visit` whether some branch holds at each.
struct Search<'a, 'b> {
    random: ChaCha8Rng,
    visit: &'b mut dyn FnMut(bool) -> ControlFlow<()>,
    lines: &'b [Vec<&'a str>],
}

impl<'a> Search<'a, '_> {
    /// `branches` says of each branch so far whether it holds. A variable gets a value when a line first needs it.
    fn run(&mut self, first: usize, mut point: Point<'a>, mut branches: Vec<bool>) -> ControlFlow<()> {
        for (i, line) in self.lines.iter().enumerate().skip(first) {
            let is_free = |token: &&&str| token.starts_with(char::is_alphabetic) && !point.values.contains_key(*token);
            match (line[0], line.iter().skip(3).find(is_free)) {
                ("field" | "generic" | "every" | "at", _) => {}
                ("or", _) => branches.push(true),
                (_, Some(variable)) => {
                    let mut values: Vec<u64> = (0..point.p).collect();
                    values.shuffle(&mut self.random);
                    return values.into_iter().try_for_each(|value| {
                        point.values.insert(variable, Some(value));
                        self.run(i, point.clone(), branches.clone())
                    });
                }
                ("when" | "show", _) => *branches.last_mut().unwrap() &= point.obeys(line),
                _ if point.obeys(line) => {}
                _ => return ControlFlow::Continue(()),
            }
        }
        (self.visit)(branches.contains(&true))
    }
}

/// Whether the statement holds, at each of up to `most` solutions that extend the point.
fn truths<'a>(lines: &[Vec<&'a str>], point: Point<'a>, most: usize, seed: u64) -> Vec<bool> {
    let mut found = Vec::new();
    let visit = &mut |holds| {
        found.push(holds);
        if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let _ = Search { random: ChaCha8Rng::seed_from_u64(seed), visit, lines }.run(0, point, vec![true]);
    found
}

fn witness<'a>(line: &[&'a str]) -> Point<'a> {
    let p = if line[1] == "modulo" { line[2].parse().unwrap() } else { LARGE_PRIME };
    let mut point = Point { p, values: HashMap::new() };
    for i in (0..line.len()).filter(|&i| line[i] == "=") {
        let value = point.sum(&mut line[i + 1..].iter().copied().peekable());
        point.values.insert(line[i - 1], value);
    }
    point
}

/// Whether what the kernel has printed for one statement is so.
fn is_right(words: &str) -> bool {
    let lines: Vec<Vec<&str>> = words.lines().filter(|line| line.starts_with("  ")).map(tokens).collect();
    if let ["row", m, ":", "disc", "==", value @ ..] = &lines[0][..] {
        let value = value.join(" ").replace("Delta", "(-16*(4*a^3 + 27*b^2))");
        return ellproof::evaluate(&format!("disc(divpol(weierstrass(a, b), {m}, x), x) - {value}")).unwrap() == "0";
    }
    let is_proved = words.starts_with("True");
    let (line, start) = (|word| lines.iter().find(|line| line[0] == word), |p| Point { p, values: HashMap::new() });
    if !is_proved && line("at").is_some_and(|at| truths(&lines, witness(at), 1, 0) != [false]) {
        return false;
    }
    if line("every").is_some() {
        let all = || truths(&lines, start(LISTING_PRIME), usize::MAX, 0);
        return !is_proved || Some(all()).is_some_and(|all| !all.is_empty() && !all.contains(&false));
    }
    // A few draws are special points, and a false statement may be true on some of its components.
    let held = (0..DRAWS).filter(|&seed| truths(&lines, start(DRAWING_PRIME), 1, seed as u64) == [true]).count();
    is_proved == (5 * held >= 4 * DRAWS)
}

#[test]
fn an_altered_certificate_is_rejected_or_still_right() {
    let (mut rejected, mut restated) = (0, 0);
    for name in ["proof", "components", "cases", "witness", "special-point", "disproof", "row"] {
        let (text, mut random) = (sample(name), ChaCha8Rng::seed_from_u64(1));
        let mut judged: HashSet<String> = ellproof::recheck(&text).unwrap().statements.into_iter().collect();
        assert!(judged.iter().all(|words| is_right(words)), "{name}");
        for mutant in (0..MUTANTS).map(|_| mutant(&text, &mut random)) {
            let Ok(established) = ellproof::recheck(&mutant) else {
                rejected += 1;
                continue;
            };
            for words in established.statements.into_iter().filter(|words| judged.insert(words.replace(' ', ""))) {
                assert!(is_right(&words), "{mutant}\n{words}");
                restated += 1;
            }
        }
    }
    assert!(rejected > 3 * MUTANTS && restated > 50, "{rejected} were rejected, and {restated} said something new");
}

#[test]
fn the_judge_can_say_no() {
    for (name, right, wrong) in [
        ("proof", "t5 = 1 + d", "t5 = 2 + d"),
        ("components", "= x*y", "= x*x"),
        ("cases", "nonsquare n1: d", "assume n1: d != 0"),
        ("witness", "False", "True"),
        ("row", "5^11", "5^12"),
    ] {
        let words = &ellproof::recheck(&sample(name)).unwrap().statements[0];
        assert!(words.contains(right) && !is_right(&words.replacen(right, wrong, 1)), "{words}");
    }
}
