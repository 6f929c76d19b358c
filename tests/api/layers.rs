//! The order of the layers in `src`, which `docs/internals/code.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each uses only those before it.
const LAYERS: [&str; 26] = [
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
    "matrix",
    "scattered",
    "plan",
    "harmonics",
    "product",
    "so3",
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

/// A file without its comments and its tests.
fn code(file: &Path) -> String {
    let text = fs::read_to_string(file).unwrap();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

/// The name at the start of a path, and the rest.
fn first_name(path: &str) -> (&str, &str) {
    path.split_at(path.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(path.len()))
}

/// The layers that some code names after `crate::`. A name that is no layer is one of the crate's exports, and so
/// counts as `lib`.
fn layers_used(code: &str) -> BTreeSet<&'static str> {
    let names = code.split("crate::").skip(1).map(|path| first_name(path).0);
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
        for used in layers_used(&code(&file)) {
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

/// The code of each file, by the path of its module.
type Modules = BTreeMap<PathBuf, String>;

/// The modules that a path such as `a::{b, c::D}` reaches from `module`. Any text may follow the path.
fn reached(modules: &Modules, module: &Path, path: &str) -> Vec<PathBuf> {
    let path = path.trim_start();
    if path.starts_with('{') {
        let (mut found, mut depth) = (Vec::new(), 0);
        for (index, c) in path.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            if depth == 0 {
                break;
            } else if depth == 1 && (c == '{' || c == ',') {
                found.extend(reached(modules, module, &path[index + 1..]));
            }
        }
        return found;
    }
    let (name, rest) = first_name(path);
    let next = if name == "super" { module.parent().unwrap().to_owned() } else { module.join(name) };
    match rest.strip_prefix("::") {
        _ if !modules.contains_key(&next) => vec![module.to_owned()],
        Some(rest) => reached(modules, &next, rest),
        None => vec![next],
    }
}

/// The pairs of files that name each other, apart from a `mod.rs` and the files in its own folder.
fn mutual_imports(modules: &Modules) -> Vec<(PathBuf, PathBuf)> {
    let mut imports = BTreeSet::new();
    for (module, code) in modules {
        let from_root = code.split("crate::").skip(1).map(|path| (Path::new(""), path));
        let supers = code.match_indices("super::").filter(|(index, _)| !code[..*index].ends_with("::"));
        for (start, path) in from_root.chain(supers.map(|(index, _)| (module.as_path(), &code[index..]))) {
            imports.extend(reached(modules, start, path).into_iter().map(|used| (module.clone(), used)));
        }
    }
    let is_mutual = |(a, b): &&(PathBuf, PathBuf)| imports.contains(&(b.clone(), a.clone()));
    imports.iter().filter(|(a, b)| a < b && !b.starts_with(a)).filter(is_mutual).cloned().collect()
}

#[test]
fn no_two_files_import_each_other() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let module = |file: &Path| {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        if path.ends_with("mod") || path.ends_with("lib") { path.parent().unwrap().to_owned() } else { path }
    };
    let modules = sources(&root).iter().map(|file| (module(file), code(file))).collect();
    assert_eq!(mutual_imports(&modules), []);
}

#[test]
fn mutual_imports_are_found_in_any_spelling() {
    let modules = [
        ("a", "use self::x::X;"),
        ("a/x", "use super::A; use crate::b::{B, y::{self, Y}};"),
        ("b", "use crate::a::A;"),
        ("b/y", "fn f() { super::super::a::x::g() }"),
        ("", ""),
    ];
    let modules = modules.map(|(module, code)| (module.into(), code.into())).into();
    assert_eq!(mutual_imports(&modules), [("a/x".into(), "b/y".into())]);
}
