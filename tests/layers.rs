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
