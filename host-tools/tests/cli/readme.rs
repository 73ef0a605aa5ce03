//! The tool's commands in the workspace's README. Its Rust example is a doctest of the library, and CI
//! runs its first command.

use crate::support::{Folder, workspace};

#[test]
fn the_commands_in_the_readme_run() {
    let readme = std::fs::read_to_string(workspace().join("README.md")).unwrap();
    let arguments = readme
        .lines()
        .filter_map(|line| line.strip_prefix("pacfec "));
    let folder = Folder::new();
    let outputs: Vec<_> = arguments.map(|line| folder.run(line).ok()).collect();
    assert_eq!(outputs.len(), 2);
    assert!(outputs[1].contains("FER") && outputs[1].contains(pac_fec::backend()));
    assert!(folder.read("link.rs").contains("pub const CODE"));
    assert!(folder.read("link.svg").contains("<svg"));
}
