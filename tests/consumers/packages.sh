#!/usr/bin/env bash
# What `make` does about system packages, on mock machines. `make test-packages` runs this.
source "$(dirname "$0")/common.sh"
unset BFSHT_BLAS_LIBS FEATURES BFSHT_NO_INSTALL BFSHT_USE_SUDO LIBCLANG_PATH CC CXX FC MPICC MPIRUN
python=$("$PYTHON" -c 'import sys; print(sys.executable)')
unset PYTHON

mock() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# machine UID: a Debian with a C compiler and no package installed. Its PATH holds no real apt-get or sudo.
machine() {
    rm -rf bin
    mkdir bin
    for tool in dirname env grep head make tr uname; do
        ln -s "$(command -v $tool)" bin
    done
    : >calls
    mock id "echo $1"
    mock cc 'exit 0'
    mock dpkg-query 'exit 1'
    mock apt-get "echo apt-get \"\$@\" >>$work/calls"
    mock sudo "echo sudo >>$work/calls; exec \"\$@\""
}

# try MAKE_ARGUMENT...: with no terminal, as in a batch job.
try() {
    PATH=$work/bin make -C "$checkout" "$@" </dev/null >log 2>&1
}

# answer TEXT MAKE_ARGUMENT...: on a terminal.
answer() {
    PATH=$work/bin "$python" -c '
import os, subprocess, sys
keyboard, terminal = os.openpty()
os.write(keyboard, sys.argv[1].encode() + b"\n")
sys.exit(subprocess.call(["make", "-C", *sys.argv[2:]], stdin=terminal))' "$1" "$checkout" "${@:2}" >log 2>&1
}

untouched() {
    [[ ! -s calls ]] || fail "$1, but it ran: $(cat calls)"
}

says() {
    grep -q -e "$1" log || fail "it did not say $1, but: $(cat log)"
}

step "what is there is used, whoever installed it"
for user in 0 1000; do
    machine $user
    mock pkg-config 'echo -L/opt/openblas/lib -lopenblas'
    for tool in ifx mpiicx srun; do mock $tool 'exit 0'; done
    LIBCLANG_PATH=/opt/llvm/lib try packages fortran-packages mpi-packages FC=ifx MPICC=mpiicx MPIRUN='srun -l' ||
        fail "$(cat log)"
    rm bin/pkg-config
    try packages BFSHT_BLAS_LIBS=-lmkl_rt || fail "$(cat log)"
    mock dpkg-query 'echo installed'
    try packages || fail "$(cat log)"
    untouched "nothing was missing"
done

step "root installs what is missing, and no more"
machine 0
try packages || fail "$(cat log)"
grep -q 'install .*recommends libopenblas-dev$' calls || fail "root ran: $(cat calls)"
! grep -q sudo calls || fail "root needs no sudo"
mock apt-get 'exit 100'
! try packages || fail "a failed installation must stop the build"
says BFSHT_BLAS_LIBS

step "anyone else is asked, or told the way round"
machine 1000
! try packages || fail "a missing OpenBLAS must stop the build"
says 'libopenblas-dev.*PKG_CONFIG_PATH.*BFSHT_BLAS_LIBS'
for text in n ''; do
    ! answer "$text" packages || fail "the answer '$text' must stop the build"
    says 'sudo apt-get install libopenblas-dev.*y/N'
done
untouched "nobody agreed"
answer y packages || fail "$(cat log)"
grep -q sudo calls && grep -q 'install .*libopenblas-dev' calls || fail "after a yes it ran: $(cat calls)"
machine 1000
BFSHT_USE_SUDO=1 try packages || fail "$(cat log)"
grep -q sudo calls || fail "BFSHT_USE_SUDO was ignored"
machine 1000
rm bin/sudo
! answer y packages || fail "without sudo the build must stop"
untouched "there is no sudo"

step "BFSHT_NO_INSTALL and other systems only name what is missing"
machine 0
try packages BFSHT_NO_INSTALL=1 || fail "$(cat log)"
says libopenblas-dev
untouched "BFSHT_NO_INSTALL was set"
rm bin/dpkg-query bin/apt-get
try packages || fail "$(cat log)"
says libopenblas-dev
! grep gcc log || fail "it asked for the compiler that is there"
step "done"
