#!/usr/bin/env bash
# Installs the drop-in, moves it, and builds programs for SHTns against it. `make test-shtns` runs this.
tests=$(cd "$(dirname "$0")" && pwd)
source "$tests/../../../tests/consumers/common.sh"
warnings="-Wall -Wextra -pedantic -Werror"

step "make install-shtns, through DESTDIR, and a move"
quietly env -u CC -u CXX -u FC make -C "$checkout" install-shtns PROFILE="$PROFILE" PREFIX=/opt/bfsht \
    DESTDIR="$work/staged"
prefix=$work/moved
mv staged/opt/bfsht "$prefix"
! grep -rIl -e /opt/bfsht -e "$checkout" -e "$work" "$prefix" || fail "installed files hold a path"
! nm -D --defined-only "$prefix/lib/libshtns.so" | grep bfsht || fail "the library exports names that are not SHTns's"
ours="$prefix/lib/.*libbfsht.so.0"

step "one link flag"
$CC -std=c99 $warnings -fopenmp -I"$prefix/include" "$tests/client.c" -o c -L"$prefix/lib" -lshtns_omp -lm
$FC -std=f2008 $warnings -Wno-unused-parameter -ffpe-trap=invalid,zero,overflow -I"$prefix/include" \
    "$tests/client.f90" -o fortran -L"$prefix/lib" -lshtns
LD_LIBRARY_PATH=$prefix/lib OMP_PROC_BIND=true run ./c "$ours"
LD_LIBRARY_PATH=$prefix/lib run ./fortran "$ours"
LD_LIBRARY_PATH=$prefix/lib OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive valgrind --quiet --error-exitcode=1 \
    --leak-check=full --errors-for-leak-kinds=definite --show-leak-kinds=definite --read-inline-info=no ./c

step "pkg-config"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
$CXX -std=c++11 $warnings "$tests/client.cpp" -o cxx $(pkg-config --cflags --libs 'shtns >= 3.7')
LD_LIBRARY_PATH=$prefix/lib run ./cxx "$ours"
$CC -fopenmp $(pkg-config --cflags shtns) "$tests/client.c" -o c-static $(pkg-config --variable=static_libs shtns)
run ./c-static libm "libshtns\|libbfsht"
unset PKG_CONFIG_PATH

step "CMake"
quietly cmake -S "$tests" -B cmake -DCMAKE_PREFIX_PATH="$prefix"
quietly cmake --build cmake
run cmake/shared "$ours"
run cmake/static libm "libshtns\|libbfsht"
step "done"
