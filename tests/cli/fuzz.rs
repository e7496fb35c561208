//! A seeded mutation fuzzer for the parsers that we wrote. Whatever the input, the binary must end by itself with one
//! of its four statuses, and without a fault of its own.
//!
//! The tests run one round. For a long run: `FUZZ_ROUNDS=1000 FUZZ_SEED=7 scripts/test --test cli fuzz`.
//! What it finds is kept under fixtures/fuzz/, in the folder of its parser, and is tried again in every run.

use std::path::{Path, PathBuf};
use std::process::Command;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Run, Scratch, ellproof};

const SECONDS_PER_ROUND: &str = "300";
/// A mutant is cut from about this many lines of its sample, so that it is quick to check.
const MAX_LINES: usize = 40;

const SPLINTERS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "\n",
    "\n ",
    "\t",
    ",",
    ";",
    ":",
    "..",
    "^",
    "^-",
    "/",
    "/0",
    "-",
    "=",
    "#",
    "\\",
    "0",
    "1",
    "2",
    "-1",
    "0x",
    "1.",
    "1e9",
    "4294967296",
    "9223372036854775807",
    "18446744073709551616",
    "²",
    "⁻",
    "₁",
    "−",
    "×",
    "“",
    "é",
    "𝔽",
    "\u{a0}",
    "\u{301}",
    "\u{feff}",
    "\0",
];

struct Parser<'a> {
    /// Its folder under fixtures/fuzz/.
    name: &'a str,
    samples: Vec<Vec<u8>>,
    extension: &'a str,
    /// Reads the folder `mutants`, or the file `joined` that holds them all.
    arguments: &'a [&'a str],
    /// The path of a mutant among the files that must surround it, if it cannot stand alone.
    place: Option<&'a str>,
    surroundings: &'a [(&'a str, Vec<u8>)],
    /// How many are tried in a round.
    mutants: usize,
}

const PLAIN: Parser = Parser {
    name: "",
    samples: Vec::new(),
    extension: "",
    arguments: &[],
    place: None,
    surroundings: &[],
    mutants: 60,
};

impl Parser<'_> {
    fn fuzz(&self) {
        let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse::<u64>().unwrap());
        assert!(!self.samples.is_empty());
        self.survive(&contents(&repository("fixtures/fuzz").join(self.name), self.extension));
        let mut random = ChaCha8Rng::seed_from_u64(setting("FUZZ_SEED", 0));
        for _ in 0..setting("FUZZ_ROUNDS", 1) {
            self.survive(&(0..self.mutants).map(|_| self.mutant(&mut random)).collect::<Vec<_>>());
        }
    }

    fn mutant(&self, random: &mut ChaCha8Rng) -> Vec<u8> {
        let sample = self.samples.choose(random).unwrap();
        let mut tokens: Vec<&[u8]> = tokens(sample);
        for _ in 0..random.random_range(1..=3) {
            let start = random.random_range(0..=tokens.len());
            let end = tokens.len().min(start + random.random_range(1..=4));
            let kindred = |other: &&[u8]| tokens.get(start).is_some_and(|token| class(token[0]) == class(other[0]));
            let (replaced, replacement) = match random.random_range(0..10) {
                0 => (start..end, Vec::new()),
                1 => (start..start, tokens[start..end].repeat(*[1, 2, 300].choose(random).unwrap())),
                2 => (start..tokens.len(), Vec::new()),
                3 => (start..start, vec![&b"\xff\xc3"[..]]),
                4 | 5 => (
                    start..start + usize::from(start < end && random.random()),
                    vec![SPLINTERS.choose(random).unwrap().as_bytes()],
                ),
                // A token of the same class mostly keeps the syntax right, and so reaches what lies behind the parser.
                _ => {
                    let kin: Vec<_> = tokens.iter().copied().filter(kindred).collect();
                    (start..end.min(start + 1), kin.choose(random).copied().into_iter().collect())
                }
            };
            tokens.splice(replaced, replacement);
        }
        tokens.concat()
    }

    /// Tries the inputs together, and on a failure one by one, to name the input at fault.
    fn survive(&self, inputs: &[Vec<u8>]) {
        if let Some(together) = self.failure(inputs) {
            let alone = inputs.chunks(1).find_map(|input| Some((input.concat(), self.failure(input)?)));
            let (input, run) = alone.unwrap_or_else(|| (inputs.join(&b'\n'), together));
            let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{}.{}", self.name, self.extension));
            std::fs::write(&kept, input).unwrap();
            panic!("status {} on {}\n{}{}", run.status, kept.display(), run.stdout, run.stderr);
        }
    }

    fn failure(&self, inputs: &[Vec<u8>]) -> Option<Run> {
        let folder = Scratch::new();
        for (number, input) in inputs.iter().enumerate() {
            for (name, text) in self.surroundings {
                folder.write(&format!("mutants/{number}/{name}"), text);
            }
            let name = self.place.map_or_else(|| format!("mutant.{}", self.extension), String::from);
            folder.write(&format!("mutants/{number}/{name}"), input);
        }
        // A zero byte would end the reading of all that follows it.
        folder.write("joined", inputs.join(&b'\n').into_iter().filter(|&byte| byte != 0).collect::<Vec<_>>());
        let mut command = Command::new("perl");
        command.args(["-e", "alarm shift; exec @ARGV", SECONDS_PER_ROUND, env!("CARGO_BIN_EXE_ellproof")]);
        let run = Run::of(command.args(self.arguments).current_dir(folder.path()));
        assert!(inputs.is_empty() || !run.stderr.contains("Usage:"), "{}", run.stderr);
        let has_fault =
            |text: &str| ["panicked", "fault of its own", "for the stack"].iter().any(|sign| text.contains(sign));
        (!(0..=3).contains(&run.status) || has_fault(&run.stdout) || has_fault(&run.stderr)).then_some(run)
    }
}

#[derive(PartialEq)]
enum Class {
    Letter,
    Digit,
    Space,
    Operator,
    Other,
}

fn class(byte: u8) -> Class {
    match byte {
        b'0'..=b'9' => Class::Digit,
        b'a'..=b'z' | b'A'..=b'Z' | b'_' | 0x80.. => Class::Letter,
        b' ' | b'\t' => Class::Space,
        b'+' | b'-' | b'*' | b'/' | b'^' => Class::Operator,
        _ => Class::Other,
    }
}

fn tokens(text: &[u8]) -> Vec<&[u8]> {
    let continues = |&one: &u8, &next: &u8| {
        matches!(
            (class(one), class(next)),
            (Class::Letter, Class::Letter | Class::Digit) | (Class::Digit, Class::Digit)
        )
    };
    text.chunk_by(continues).collect()
}

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files of a folder that have this extension, in order of name.
fn contents(folder: &Path, extension: &str) -> Vec<Vec<u8>> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

/// Each statement of a claim file as a file of its own, with the declarations before it and without comments.
fn single_statements(file: &[u8]) -> Vec<Vec<u8>> {
    let text = String::from_utf8_lossy(file);
    let lines: Vec<_> = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let (mut declarations, mut files) = (Vec::new(), Vec::new());
    for item in lines.chunk_by(|_, next| !next.starts_with(char::is_alphabetic)) {
        if !["claim", "refute", "test"].iter().any(|keyword| item[0].starts_with(keyword)) {
            declarations.extend(item);
        } else if declarations.len() < MAX_LINES {
            files.push([&declarations, item].concat().join("\n").into_bytes());
        }
    }
    files
}

#[test]
fn claim_files() {
    let files = [contents(&repository("verify"), "ell"), contents(&repository("fixtures/errors"), "ell")].concat();
    let samples = files.iter().flat_map(|file| single_statements(file)).collect();
    let arguments = &["verify", "mutants", "--timeout", "0.5", "--memory", "300M", "--quiet"];
    Parser { name: "claims", samples, extension: "ell", arguments, ..PLAIN }.fuzz();
}

#[test]
fn curve_lists() {
    let lists = [
        "[0,-1,1,-10,-20]\n[1/4, -3/8]\n",
        "11 a 1 [0,-1,1,-10,-20] 0 5\n37a1 0 0 1 -1 0\n",
        "Some curves\nlabel;a1;a2;a3;a4;a6\n\"14a1\";1;0;1;4;-6\nx;0;0;0;1,23457E+11;1\n",
        "\"lmfdb_label\",\"ainvs\"\n\"11.a2\",\"[0, -1, 1, -10, -20]\"\n",
        "name\ta\tb\nfirst\t−1\t0\ny^2 + x*y = x^3 - 7\n",
    ];
    let arguments = &["curve", "--batch", "joined", "--only", "torsion", "--format", "csv"];
    Parser { name: "curves", samples: lists.map(Vec::from).into(), extension: "txt", arguments, ..PLAIN }.fuzz();
}

#[test]
fn certificates() {
    let folder = Scratch::new();
    let into_folder = ["--certificates", folder.path().to_str().unwrap()];
    for source in [["verify", "verify/starter.ell"], ["verify", "fixtures/prover/components.ell"], ["table", "3..5"]] {
        ellproof(&[source, into_folder].concat()).expect_status(0);
    }
    let samples = contents(folder.path(), "cert");
    Parser { name: "certificates", samples, extension: "cert", arguments: &["recheck", "mutants"], ..PLAIN }.fuzz();
}

/// Each kind of file in the formula database is mutated in its place in a tree of its own.
#[test]
fn formula_database() {
    let tree = [
        "g1p/data/short/coordinates",
        "g1p/data/short/jacobian/variables",
        "g1p/data/short/jacobian/doubling/tangent",
        "g1p/auto-code/short/jacobian/doubling/tangent.op3",
    ];
    let read = |name: &str| std::fs::read(repository("fixtures/efd").join(name)).unwrap();
    let surroundings = &tree.map(|name| (name, read(name)));
    let arguments = &["efd", "mutants", "--timeout", "0.5", "--memory", "300M", "--quiet"];
    for (place, sample) in surroundings {
        let (extension, samples) = (place.rsplit(['/', '.']).next().unwrap(), vec![sample.clone()]);
        Parser { name: "efd", samples, extension, arguments, place: Some(place), surroundings, mutants: 10 }.fuzz();
    }
}
