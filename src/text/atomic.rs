//! Writing a file so that it is there whole or not at all, whether the disk fills or the user presses Ctrl-C.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock, RwLockWriteGuard};

use super::describe_io_error;

/// Shared by the writes in progress.
static WRITING: RwLock<()> = RwLock::new(());

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {}", path.display(), describe_io_error(cause))]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// Puts `contents` at `path`, making its folder if need be.
pub(crate) fn write_file(path: &Path, contents: &str) -> Result<(), WriteError> {
    replace(path, contents).map_err(|cause| WriteError { path: path.into(), cause })
}

/// Waits for the writes in progress, and holds back new ones while the guard lives.
pub(crate) fn pause_writing() -> RwLockWriteGuard<'static, ()> {
    WRITING.write().unwrap_or_else(PoisonError::into_inner)
}

fn replace(path: &Path, contents: &str) -> io::Result<()> {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;

    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    let as_the_umask_allows = fs::Permissions::from_mode(0o666);
    let mut draft =
        tempfile::Builder::new().prefix(".ellproof-").permissions(as_the_umask_allows).tempfile_in(folder)?;
    draft.as_file_mut().write_all(contents.as_bytes())?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_and_nothing_else_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/file.txt");
        write_file(&path, "first").unwrap();
        write_file(&path, "second").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "second");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
    }
}
