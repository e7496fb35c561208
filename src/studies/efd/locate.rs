//! What a file of the database is, which only its path says.
//!
//! ```text
//! FAMILY/data/MODEL/coordinates    FAMILY/data/MODEL/SYSTEM/variables    FAMILY/data/MODEL/SYSTEM/OPERATION/NAME
//! FAMILY/auto-code/MODEL/SYSTEM/OPERATION/NAME.op3
//! ```

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Operation;

/// One file to check, with the files that give it its meaning.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub path: PathBuf,
    /// Whether the identities are those of characteristic 2.
    pub binary: bool,
    pub model: PathBuf,
    /// `None` for a model file.
    pub formula: Option<Placement>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Placement {
    pub system: PathBuf,
    /// `None` when the path does not say.
    pub operation: Option<Operation>,
    /// For a three-operand program, the formula whose parameters and assumptions it shares.
    pub source: Option<PathBuf>,
}

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

fn absolute(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

fn is_binary(path: &Path) -> bool {
    path.ancestors().map(name_of).find(|name| matches!(*name, "g1p" | "g12o")) == Some("g12o")
}

fn is_program(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "op3")
}

impl Entry {
    /// A model, formula or program inside a database tree; `None` for any other file.
    pub fn in_tree(path: &Path) -> Option<Entry> {
        let full = absolute(path);
        if name_of(&full) == "coordinates" {
            return Some(Entry { path: path.into(), binary: is_binary(&full), model: path.into(), formula: None });
        }
        let above = |levels: usize| full.ancestors().nth(levels);
        let operation = Operation::named(name_of(above(1)?))?;
        let folder = match above(4).filter(|code| name_of(code) == "auto-code") {
            Some(code) => code.with_file_name("data").join(above(1)?.strip_prefix(code).ok()?),
            None => above(1)?.into(),
        };
        let source = is_program(&full).then(|| folder.join(full.file_stem().unwrap_or_default()));
        Entry::against(path, folder.parent()?, Some(operation), source)
    }

    /// A user's own formula, for the system in the given folder or `variables` file.
    pub fn for_system(path: &Path, system: &Path, operation: Option<Operation>) -> Option<Entry> {
        let system = absolute(system);
        let operation = operation.or_else(|| Operation::named(name_of(absolute(path).parent()?)));
        let source = Some(path.with_extension("")).filter(|source| is_program(path) && source.is_file());
        Entry::against(path, if system.is_file() { system.parent()? } else { &system }, operation, source)
    }

    fn against(path: &Path, folder: &Path, operation: Option<Operation>, source: Option<PathBuf>) -> Option<Entry> {
        let system = Some(folder.join("variables")).filter(|system| system.is_file())?;
        let formula = Some(Placement { system, operation, source });
        Some(Entry {
            path: path.into(),
            binary: is_binary(folder),
            model: folder.with_file_name("coordinates"),
            formula,
        })
    }

    /// `shortw` for a model, and `shortw/jacobian/addition/add-2007-bl` for a formula.
    pub fn name(&self) -> String {
        let folder = |file: &Path| name_of(absolute(file).parent().unwrap_or(file)).to_string();
        let mut parts = vec![folder(&self.model)];
        if let Some(Placement { system, operation, .. }) = &self.formula {
            parts.push(folder(system));
            parts.extend(operation.map(|operation| operation.name().to_string()));
            parts.push(name_of(&self.path).into());
        }
        parts.join("/")
    }
}
