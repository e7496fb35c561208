//! Each mistake under fixtures/errors/ earns the output recorded beside it. `INSTA_UPDATE=always` records anew.

use std::path::Path;

use crate::support::{Run, command};

#[test]
fn mistakes_get_their_recorded_messages() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/errors");
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);

    let names = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mistakes: Vec<_> = names.filter(|name| name.ends_with(".ell")).collect();
    assert!(!mistakes.is_empty());
    for file in mistakes {
        let Run { status, stdout, stderr } = Run::of(command(&["verify", &file]).current_dir(&folder));
        assert_ne!(status, 0, "{file} passes");
        let name = file.trim_end_matches(".ell");
        settings.bind(|| insta::assert_snapshot!(name, format!("status {status}\n{stdout}{stderr}")));
    }
}
