//! Running the binary.

use std::path::{Path, PathBuf};
use std::process::Command;

/// What a finished run left behind.
#[derive(Debug)]
pub struct Run {
    /// The exit status, or -1 after a signal.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().expect("the command starts");
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Run { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Asserts the exit status, and shows the whole run if it differs.
    #[track_caller]
    pub fn expect_status(self, status: i32) -> Run {
        assert_eq!(self.status, status, "\n--- stdout\n{}--- stderr\n{}", self.stdout, self.stderr);
        self
    }

    /// Standard output as JSON lines.
    #[track_caller]
    pub fn records(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect("a JSON line")).collect()
    }
}

/// The binary, ready to start in the root of the repository.
pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ellproof"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Runs the binary in the root of the repository.
pub fn ellproof(arguments: &[&str]) -> Run {
    Run::of(&mut command(arguments))
}

/// A folder that lasts for one test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().expect("a folder")).expect("the folder is made");
        std::fs::write(&path, contents).expect("the file is written");
        path
    }

    /// Runs the binary in this folder.
    pub fn ellproof(&self, arguments: &[&str]) -> Run {
        Run::of(command(arguments).current_dir(self.path()))
    }
}

/// Runs `verify --format json` on one file that holds `source`.
pub fn verify(source: &str) -> Run {
    let folder = Scratch::new();
    folder.write("claims.ell", source);
    folder.ellproof(&["verify", "claims.ell", "--format", "json"])
}
