//! The order of the layers in `src`, which `docs/internals/code.md` describes.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// Each uses only those before it.
const LAYERS: [&str; 22] = [
    "base",
    "options",
    "lapack",
    "kernel",
    "id",
    "butterfly",
    "legendre",
    "grid",
    "spectrum",
    "recipe",
    "rotation",
    "arrays",
    "call",
    "series",
    "blocks",
    "lanes",
    "engine",
    "scattered",
    "plan",
    "mpi",
    "capi",
    "lib",
];

/// The source files under a path, apart from tests, which may use the whole library.
fn sources(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().unwrap().to_str().unwrap().ends_with("tests") {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        vec![path.to_owned()]
    } else {
        Vec::new()
    }
}

/// The layers that a file names after `crate::`, outside its comments and its tests. A name that is no layer is one
/// of the crate's exports, and so counts as `lib`.
fn layers_used(text: &str) -> BTreeSet<&'static str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    let names = paths.map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap());
    names.map(|name| LAYERS.into_iter().find(|&layer| layer == name).unwrap_or("lib")).collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let rank = |layer: &str| {
        LAYERS.iter().position(|&known| known == layer).unwrap_or_else(|| panic!("{layer} is no layer"))
    };
    let (mut uses, mut upward) = (0, Vec::new());
    for file in sources(&root) {
        let folder = Path::new(file.strip_prefix(&root).unwrap().iter().next().unwrap());
        let layer = folder.file_stem().unwrap().to_str().unwrap();
        for used in layers_used(&fs::read_to_string(&file).unwrap()) {
            uses += 1;
            // The C interface is a client of the exports.
            if rank(used) > rank(layer) && !(layer == "capi" && used == "lib") {
                upward.push(format!("{} uses {used}", file.display()));
            }
        }
    }
    assert!(uses > 100, "only {uses} uses were found");
    assert!(upward.is_empty(), "{upward:#?}");
}
