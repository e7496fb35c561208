//! From the paths on a command line to the files under them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::ReadError;

/// Each path that is a file, and the files with this extension at any depth under each that is a folder, in order of
/// name. Hidden files and folders are passed over, and a file that can be reached twice is listed once.
pub(crate) fn find_files(paths: &[PathBuf], extension: &str) -> Result<Vec<PathBuf>, ReadError> {
    find_files_where(paths, &|file| file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension)))
}

/// As [`find_files`], with any test for the files under a folder.
pub(crate) fn find_files_where(paths: &[PathBuf], wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<PathBuf>, ReadError> {
    let mut search = Search { wanted, seen: HashSet::new(), found: Vec::new() };
    for path in paths {
        if path != Path::new("-") {
            fs::metadata(path).map_err(|error| ReadError::io(path, error))?;
        }
        search.visit(path)?;
    }
    Ok(search.found)
}

struct Search<'a> {
    wanted: &'a dyn Fn(&Path) -> bool,
    seen: HashSet<PathBuf>,
    found: Vec<PathBuf>,
}

impl Search<'_> {
    fn visit(&mut self, path: &Path) -> Result<(), ReadError> {
        if !self.seen.insert(fs::canonicalize(path).unwrap_or_else(|_| path.into())) {
            return Ok(());
        }
        if !path.is_dir() {
            self.found.push(path.into());
            return Ok(());
        }
        for entry in sorted_entries(path).map_err(|error| ReadError::io(path, error))? {
            let is_hidden = entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            if !is_hidden && ((self.wanted)(&entry) || entry.is_dir()) {
                self.visit(&entry)?;
            }
        }
        Ok(())
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_are_searched_in_order_and_once() {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path();
        fs::create_dir_all(root.join("b/.git")).unwrap();
        for name in ["c.ell", "b/x.ELL", "b/.git/y.ell", "a.ell", "._a.ell", "notes.txt"] {
            fs::write(root.join(name), "").unwrap();
        }
        std::os::unix::fs::symlink(root, root.join("b/loop")).unwrap();

        let found = find_files(&[root.into(), root.join("a.ell"), root.join("notes.txt")], "ell").unwrap();
        assert_eq!(found, ["a.ell", "b/x.ELL", "c.ell", "notes.txt"].map(|name| root.join(name)));
        assert!(find_files(&[root.join("absent")], "ell").is_err());
    }
}
