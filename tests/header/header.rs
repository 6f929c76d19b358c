//! The committed C headers are what cbindgen makes of the source.

use std::path::Path;
use std::{env, fs};

const MPI_PREAMBLE: &str = "\
/*
 * bfsht: transforms distributed over MPI. The library must have been built with the feature mpi.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * The rules of bfsht.h hold, and these:
 *
 * - The library never initializes or finalizes MPI, and calls it only on the calling thread.
 * - All ranks of a plan call its collective functions, in the same order and one at a time.
 * - If an argument is wrong on one rank, or differs between ranks, the call fails on all of them. The other
 *   ranks get BFSHT_ERROR_MPI and the cause. Only a bad plan or communicator cannot be reported to them.
 */";

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

fn config() -> cbindgen::Config {
    cbindgen::Config::from_file(root().join("cbindgen.toml")).unwrap()
}

/// Macros for the version in Cargo.toml.
fn version_macros() -> String {
    let manifest = fs::read_to_string(root().join("Cargo.toml")).unwrap();
    let version = manifest.lines().find_map(|line| line.strip_prefix("version = ")).unwrap();
    let parts = ["MAJOR", "MINOR", "PATCH"].iter().zip(version.trim_matches('"').split('.'));
    let macros: String =
        parts.map(|(part, number)| format!("\n#define BFSHT_VERSION_{part} {number}")).collect();
    format!("\n/* The version of this header. bfsht_version() gives that of the library. */{macros}")
}

/// The two exports that `both_precisions!` makes of a function, without their bodies.
fn twins(function: &str) -> String {
    let (doc, signature) = function.split_once("unsafe fn ").unwrap();
    let (name, rest) = signature.split_once("<T>").unwrap();
    let (arguments, _) = rest.split_once("-> i32").unwrap();
    let export = |suffix, float| {
        let arguments = arguments.replace(" T", float);
        format!("#[unsafe(no_mangle)] pub extern \"C\" fn {name}{suffix}{arguments} -> i32 {{}}\n")
    };
    format!("{doc}{}/// `{name}` in single precision.\n{}", export("", " f64"), export("_f32", " f32"))
}

/// Copies a folder of sources, and expands `both_precisions!` in them.
fn expand(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            expand(&from, &to);
            continue;
        }
        let mut text = fs::read_to_string(from).unwrap();
        while let Some((before, rest)) = text.split_once("\nboth_precisions!(") {
            let (functions, after) = rest.split_once("\n);").unwrap();
            let exports: String = functions.split_terminator("\n    }").map(twins).collect();
            text = format!("{before}{exports}{after}");
        }
        fs::write(to, text).unwrap();
    }
}

/// `source` is a file in src/capi.
fn assert_current(config: cbindgen::Config, source: &str, header: &str) {
    let expanded = Path::new(env!("CARGO_TARGET_TMPDIR")).join(header);
    expand(&root().join("src/capi"), &expanded);
    let bindings = cbindgen::Builder::new().with_config(config).with_src(expanded.join(source)).generate();
    let mut generated = Vec::new();
    bindings.unwrap().write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();
    assert!(generated.is_ascii(), "some C compilers refuse a header that is not ASCII");

    let path = root().join(header);
    if env::var_os("BFSHT_REGENERATE").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(fs::read_to_string(&path).unwrap() == generated, "{header} is stale: run `make generate`");
}

#[test]
fn header_is_current() {
    let mut config = config();
    config.after_includes = Some(version_macros());
    assert_current(config, "mod.rs", "include/bfsht.h");
}

#[test]
fn mpi_header_is_current() {
    let mut config = config();
    (config.header, config.include_guard) = (Some(MPI_PREAMBLE.into()), Some("BFSHT_MPI_H".into()));
    (config.sys_includes, config.includes) = (vec!["mpi.h".into()], vec!["bfsht.h".into()]);
    assert_current(config, "mpi/mod.rs", "include/bfsht_mpi.h");
}
