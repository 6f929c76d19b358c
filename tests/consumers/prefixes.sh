#!/usr/bin/env bash
# Builds and installs against an OpenBLAS and an MPI outside the system's folders, and links by the README's line.
# The Makefile, the build script and the packaging are the checkout's. The crate and the two libraries are stubs,
# so that each build takes a second. `make test-prefixes` runs this.
source "$(dirname "$0")/common.sh"
unset BFSHT_BLAS_LIBS FEATURES CARGO_TARGET_DIR MPICC
export BFSHT_NO_INSTALL=1

# library PREFIX NAME FUNCTION: no library of the system has the function.
library() {
    mkdir -p "$1/lib"
    echo "int $3(void) { return 1; }" | $CC -shared -fPIC -x c - -Wl,-soname,"lib$2.so.0" -o "$1/lib/lib$2.so.0"
    ln -s "lib$2.so.0" "$1/lib/lib$2.so"
}
library openblas openblas private_blas
library vendor vendor private_blas
library ompi mpi private_mpi
mkdir openblas/lib/pkgconfig nothing
printf 'Name: openblas\nDescription:\nVersion: 1\nLibs: -L%s -lopenblas\n' "$work/openblas/lib" \
    >openblas/lib/pkgconfig/openblas.pc
printf '#!/bin/sh\necho cc -L%s -lmpi\n' "$work/ompi/lib" >ompi/mpicc
chmod +x ompi/mpicc

mkdir -p stub/{src,examples}
cp -R "$checkout"/{Makefile,make,build.rs,scripts,packaging,include,LICENSE-*} stub
cat >stub/Cargo.toml <<'END'
[package]
name = "bfsht"
version = "0.1.0"
edition = "2024"
[lib]
crate-type = ["rlib", "cdylib", "staticlib"]
[features]
default = ["openblas"]
openblas = []
mpi = []
END
cat >stub/src/lib.rs <<'END'
#[cfg(feature = "openblas")]
compile_error!("make must not compile openblas-src");
unsafe extern "C" {
    safe fn private_blas() -> i32;
}
#[unsafe(no_mangle)]
pub extern "C" fn bfsht_stub() -> i32 {
    private_blas()
}
#[cfg(feature = "mpi")]
#[unsafe(no_mangle)]
pub extern "C" fn bfsht_mpi_stub() -> i32 {
    #[link(name = "mpi")]
    unsafe extern "C" {
        safe fn private_mpi() -> i32;
    }
    private_mpi()
}
END
echo 'fn main() { println!("a(3,2) = {}.000000000000", bfsht::bfsht_stub()) }' |
    tee stub/examples/demo.rs >stub/examples/quickstart.rs
echo 'int bfsht_stub(void); int main(void) { return bfsht_stub() != 1; }' >stub.c

# check FOLDER: programs link and run with only bfsht's own folders named, and load a library from FOLDER.
check() (
    export PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig
    quietly $CC stub.c $(pkg-config --cflags --libs bfsht) -o shared
    LD_LIBRARY_PATH=$work/prefix/lib run ./shared "$work/$1/lib/"
    if [[ $1 != ompi ]]; then
        quietly $CC stub.c $(pkg-config --variable=static_libs bfsht) -o static
        run ./static "$work/$1/lib/"
    fi
)
install=(make -C stub install PREFIX="$work/prefix")

step "an OpenBLAS that pkg-config finds"
PKG_CONFIG_PATH=$work/openblas/lib/pkgconfig quietly "${install[@]}"
check openblas

step "an OpenBLAS in LIBRARY_PATH, with no pkg-config file"
rm -r prefix
LIBRARY_PATH=$work/openblas/lib PKG_CONFIG_LIBDIR=$work/nothing quietly "${install[@]}"
check openblas

step "BFSHT_BLAS_LIBS, in every target that runs Cargo"
vendor="BFSHT_BLAS_LIBS=-L $work/vendor/lib -lvendor"
quietly "${install[@]}" "$vendor"
check vendor
quietly make -C stub demo test-examples PROFILE=release "$vendor"
targets=$(make -s -C "$checkout" help | awk '$1 != "clean" { print $1 }')
make -C "$checkout" --dry-run $targets "$vendor" CARGO=marked-cargo | sed -e :a -e '/\\$/{N;s/\\\n//;ba' -e '}' |
    grep -E 'marked-cargo (build|run|test|bench|clippy|doc) ' | grep -v tests/header >commands
! grep -v -e '-lvendor.*marked-cargo.*--no-default-features' commands || fail "these ignore BFSHT_BLAS_LIBS"

step "an MPI"
# RUSTFLAGS stands for the build script of the crate mpi, which passes on -L but no run path.
RUSTFLAGS="-L $work/ompi/lib" quietly "${install[@]}" "$vendor" FEATURES=mpi MPICC="$work/ompi/mpicc"
check ompi

step "the system's libraries get no run path, which would overrule its choice among them"
[[ $(BFSHT_BLAS_LIBS="-L$system -lm" stub/scripts/link-flags blas) == "-L$system -lm" ]] || fail "a run path"
step "done"
