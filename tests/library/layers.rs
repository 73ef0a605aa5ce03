//! The library's modules import one way, as `docs/architecture.md` draws them.

use std::fs;
use std::path::Path;

/// From the bottom up. A module imports only from the layers below its own.
const LAYERS: [&[&str]; 11] = [
    &["target", "error"],
    &["bits", "lanes", "llr"],
    &["storage", "report", "work"],
    &["code", "const_code"],
    &["codes", "bias", "frame", "gain"],
    &["channel", "fano", "list", "exact"],
    &["hybrid", "batch"],
    &["worst_case"],
    &["link"],
    &["back_ends", "decoders", "format"],
    &["lib"],
];

fn layer(module: &str) -> usize {
    let found = LAYERS.iter().position(|layer| layer.contains(&module));
    found.unwrap_or_else(|| panic!("{module} is in no layer"))
}

/// Returns how many imports it checked.
fn check(path: &Path, module: &str) -> usize {
    if path.is_dir() {
        let files = fs::read_dir(path).unwrap();
        return files.map(|file| check(&file.unwrap().path(), module)).sum();
    }
    let text = fs::read_to_string(path).unwrap();
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product
        .lines()
        .filter(|line| !line.trim().starts_with("//"));
    let paths = lines
        .filter(|line| !line.contains("$crate"))
        .flat_map(|line| line.split("crate::").skip(1));
    let names = paths.filter_map(|rest| {
        rest.split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    });
    let others = names.filter(|&name| name != module && name.starts_with(char::is_lowercase));
    others
        .inspect(|name| assert!(layer(name) < layer(module), "{path:?} imports {name}"))
        .count()
}

#[test]
fn modules_import_only_from_below() {
    let sources = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap();
    let paths = sources.map(|entry| entry.unwrap().path());
    let imports: usize = paths
        .map(|path| check(&path, path.file_stem().unwrap().to_str().unwrap()))
        .sum();
    assert!(imports > 100, "only {imports} imports were found");
}
