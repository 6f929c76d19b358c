//! Links the BLAS and LAPACK that `make` would link.

use std::process::Command;

const LINK_FLAGS: &str = "../../scripts/link-flags";

fn main() {
    println!("cargo::rerun-if-changed={LINK_FLAGS}");
    for variable in ["BFSHT_BLAS_LIBS", "PKG_CONFIG_PATH", "LIBRARY_PATH"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    let found = Command::new("sh").args([LINK_FLAGS, "blas"]).output().expect("the build needs sh");
    if !found.status.success() {
        println!(
            "cargo::error=OpenBLAS was not found. Install it (libopenblas-dev on Debian and Ubuntu), add the folder \
             of an openblas.pc to PKG_CONFIG_PATH, or put the linker flags of a BLAS and LAPACK in BFSHT_BLAS_LIBS."
        );
    }
    for flag in String::from_utf8_lossy(&found.stdout).split_whitespace() {
        println!("cargo::rustc-link-arg={flag}");
    }
}
