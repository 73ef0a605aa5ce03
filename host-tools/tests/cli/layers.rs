//! No two of the tool's modules import each other, however far round.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::support::test_file;

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| source(&entry.unwrap().path()))
            .collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

/// The first name of each path that starts with `prefix`, and every name in braces after it.
fn imports<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let names = |text: &'a str| text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let after = text.split(prefix).skip(1);
    let each = after.map(|rest| match rest.strip_prefix('{') {
        Some(list) => names(list.split(';').next().unwrap()).collect::<Vec<_>>(),
        None => names(rest).take(1).collect(),
    });
    each.flatten().collect()
}

fn check(folder: &Path, prefix: &str) {
    let mut modules = BTreeMap::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if path.is_dir() {
            check(&path, &format!("{prefix}{name}::"));
            modules.insert(name, source(&path));
        } else {
            modules.insert(name, source(&path).replace("super::", prefix));
        }
    }
    let mut left: BTreeMap<_, _> = modules
        .iter()
        .map(|(name, text)| (name.as_str(), imports(text, prefix)))
        .collect();
    // Modules that import none of the others go, until none is left or a circle is.
    while let Some(leaf) = left
        .iter()
        .find(|&(name, used)| {
            used.iter()
                .all(|other| other == name || !left.contains_key(other))
        })
        .map(|(&name, _)| name)
    {
        left.remove(leaf);
    }
    assert!(
        left.is_empty(),
        "a circle in {prefix} among {:?}",
        left.keys()
    );
}

#[test]
fn imports_go_one_way() {
    assert_eq!(
        imports("use crate::{a, b::C};\nuse crate::d::E;", "crate::").concat(),
        "abCd"
    );
    check(&test_file("../src"), "crate::");
}
