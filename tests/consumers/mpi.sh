#!/usr/bin/env bash
# Usage: mpi.sh TARGET_DIR
#
# Installs the library that was built there with the feature mpi, and runs programs against it on two ranks.
# `make test-install-mpi` runs this.
source "$(dirname "$0")/common.sh"

step "make install FEATURES=mpi, and a move"
# The library is fresh, and Cargo would go on to build the examples.
install_checkout FEATURES=mpi PREFIX="$work/first" CARGO_TARGET_DIR="$1" CARGO=true
mv first moved

step "pkg-config and CMake"
export PKG_CONFIG_PATH=$work/moved/lib/pkgconfig
$MPICC $(pkg-config --cflags bfsht) mpi/client.c $(pkg-config --variable=static_libs bfsht) -o wrapped
cp "$checkout/examples/fortran/distributed.f90" mpi
quietly cmake -S mpi -B cmake -DCMAKE_PREFIX_PATH="$work/moved"
quietly cmake --build cmake --parallel 2
for program in ./wrapped cmake/{c-shared,cxx-shared,c-static,fortran-shared}; do
    quietly $MPIRUN -np 2 "$program"
done
step "done"
