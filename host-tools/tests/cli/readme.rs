//! The shell examples in the workspace's README. Its Rust example is a doctest of the library.

use crate::support::{Folder, workspace};

#[test]
fn the_commands_in_the_readme_run() {
    let readme = std::fs::read_to_string(workspace().join("README.md")).unwrap();
    let arguments = readme.lines().filter_map(|line| {
        let installed = line.strip_prefix("pacfec ");
        installed.or(line.strip_prefix("cargo run --release -- "))
    });
    let folder = Folder::new();
    let outputs: Vec<_> = arguments.map(|line| folder.run(line).ok()).collect();
    assert_eq!(outputs.len(), 3);
    assert!(outputs[0].contains("FER") && outputs[0].contains(pac_fec::backend()));
    assert!(folder.read("link.rs").contains("pub const CODE"));
    assert!(folder.read("link.svg").contains("<svg"));
}
