//! Links the host's BLAS and LAPACK if it names them, and gives the shared library its fixed soname.

use std::env;

/// The interface only grows, so the number never changes.
const SONAME: &str = "libbfsht.so.0";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    mark_cross_build();
    mark_optimised_build();
    link_host_blas();
    add_mpi_run_paths();
    // Cargo hands a cdylib's link arguments on to those of its dependants, which must keep their own names.
    if option_env!("CARGO_PRIMARY_PACKAGE").is_none() {
        return;
    }
    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("linux" | "freebsd" | "netbsd" | "openbsd") => {
            println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,{SONAME}")
        }
        Ok("macos") => println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libbfsht.dylib"),
        _ => {}
    }
}

/// The tests of a cross build run under an emulator, and leave out what it cannot do.
fn mark_cross_build() {
    println!("cargo::rustc-check-cfg=cfg(cross)");
    if env::var_os("HOST") != env::var_os("TARGET") {
        println!("cargo::rustc-cfg=cross");
    }
}

/// The kernels are inlined only where that can gain speed. Elsewhere it would add a third to the compile time.
fn mark_optimised_build() {
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    // RUSTFLAGS can overrule the profile.
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let has_flag =
        flags.split('\x1f').any(|flag| flag == "-O" || flag.replace('_', "-").contains("opt-level"));
    if has_flag || env::var("OPT_LEVEL").as_deref() != Ok("0") {
        println!("cargo::rustc-cfg=optimised");
    }
}

/// Reads the linker flags in `BFSHT_BLAS_LIBS`. With neither those nor OpenBLAS, the final program must bring
/// its own BLAS and LAPACK.
fn link_host_blas() {
    println!("cargo::rerun-if-env-changed=BFSHT_BLAS_LIBS");
    let flags = env::var("BFSHT_BLAS_LIBS").unwrap_or_default();
    if cfg!(feature = "openblas") {
        if !flags.trim().is_empty() {
            println!("cargo::warning=BFSHT_BLAS_LIBS is ignored, because the feature `openblas` is on");
        }
        return;
    }
    // This package's own links get every flag, in order. Only folders and libraries can reach its dependants.
    let mut previous = "";
    for flag in flags.split_whitespace() {
        println!("cargo::rustc-link-arg={flag}");
        match (previous, flag.split_at_checked(2)) {
            ("-framework", _) => println!("cargo::rustc-link-lib=framework={flag}"),
            ("-L", _) => println!("cargo::rustc-link-search=native={flag}"),
            (_, Some((_, ""))) => {}
            (_, Some(("-L", folder))) => println!("cargo::rustc-link-search=native={folder}"),
            (_, Some(("-l", name))) => match name.strip_prefix(':') {
                Some(file) => println!("cargo::rustc-link-lib=dylib:+verbatim={file}"),
                None => println!("cargo::rustc-link-lib={name}"),
            },
            _ => {}
        }
        previous = flag;
    }
}

/// The crate `mpi` links its libraries without a run path. `make` works one out if they are not the system's.
fn add_mpi_run_paths() {
    if cfg!(feature = "mpi") {
        println!("cargo::rerun-if-env-changed=BFSHT_MPI_RUN_PATHS");
        for flag in env::var("BFSHT_MPI_RUN_PATHS").unwrap_or_default().split_whitespace() {
            println!("cargo::rustc-link-arg={flag}");
        }
    }
}
