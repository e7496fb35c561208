//! Lists the suite, so that the binary can carry it for `ellproof init --suite`.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=verify");
    let root = Path::new(&env::var_os("CARGO_MANIFEST_DIR").expect("set by cargo")).join("verify");
    let mut table = String::new();
    list(&root, &root, &mut table)?;
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("set by cargo")).join("suite.rs"), format!("[\n{table}]\n"))
}

fn list(root: &Path, folder: &Path, table: &mut String) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            list(root, &path, table)?;
        } else if path.is_file() && path.extension().is_some_and(|extension| extension == "ell") {
            let name = path.strip_prefix(root).expect("under the root");
            let contents = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/verify/\", {name:?}))");
            writeln!(table, "    ({name:?}, {contents}),").expect("a string takes anything");
        }
    }
    Ok(())
}
