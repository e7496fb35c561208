//! Imports run one way.

use std::fs;
use std::path::{Path, PathBuf};

/// Each layer may import those after it, and the leaves.
const LAYERS: [&str; 10] =
    ["api", "cli", "report", "studies", "prover", "eval", "syntax", "arithmetic", "curves", "algebra"];
const LEAVES: [&str; 3] = ["kernel", "stack", "text"];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

fn imports(text: &str) -> impl Iterator<Item = &str> {
    text.split("crate::").skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next())
}

#[test]
fn a_module_imports_only_those_below_it() {
    for (position, module) in LAYERS.iter().chain(&LEAVES).enumerate() {
        let below = LAYERS.get(position..).filter(|below| !below.is_empty());
        let allowed = below.map_or(vec![*module], |below| [below, &LEAVES].concat());
        let files = sources(&Path::new("src").join(module));
        assert!(!files.is_empty(), "{module} has no source");
        for file in files {
            for import in imports(&fs::read_to_string(&file).unwrap()) {
                assert!(allowed.contains(&import), "{} imports crate::{import}", file.display());
            }
        }
    }
}

/// The words of a Rust file outside its comments, with `::` as a word of its own.
fn words(text: &str) -> Vec<String> {
    let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n").replace("pub(crate)", "").replace("pub(super)", "").replace("::", " :: ");
    let words = code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

#[test]
fn the_kernel_stands_on_the_num_crates_alone_and_has_no_unsafe() {
    let manifest = fs::read_to_string("Cargo.toml").unwrap();
    let dependencies = manifest.lines().skip_while(|line| *line != "[dependencies]").skip(1);
    let others: Vec<String> = dependencies
        .map_while(|line| Some(line.split_once(" = ")?.0.replace('-', "_")))
        .filter(|name| !name.starts_with("num_"))
        .collect();
    assert!(others.contains(&"flint3_sys".into()));
    assert!(fs::read_to_string("src/kernel/mod.rs").unwrap().contains("\n#![forbid(unsafe_code)]\n"));
    for file in sources(Path::new("src/kernel")).iter().filter(|file| !file.ends_with("tests.rs")) {
        let words = words(&fs::read_to_string(file).unwrap());
        for (i, word) in words.iter().enumerate() {
            let leaves_the_folder = word == "super" && (file.ends_with("mod.rs") || words[i + 2] == "super");
            let is_banned = ["crate", "unsafe", "extern", "include", "path"].contains(&word.as_str());
            assert!(!leaves_the_folder && !is_banned && !others.contains(word), "{} has `{word}`", file.display());
        }
    }
}
