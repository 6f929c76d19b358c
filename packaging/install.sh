#!/bin/sh
# Usage: install.sh LIBRARY_DIR DESTINATION LIBDIR
#
# Copies the libraries that Cargo built, and all that goes with them, to DESTINATION. `make install` calls it.
# No installed file names DESTINATION, so it can be moved. It reads CC, FEATURES, BFSHT_BLAS_LIBS and SUDO.
set -eu

built=$1 destination=$2 libdir=${3%/}
source=$(dirname "$0")/..
. "$source/packaging/common.sh"
shared=libbfsht.$suffix

# Cargo's archive exports Rust's standard library and weak copies of C math functions, which can clash with
# those of a host. This links what bfsht_* needs into one object, and makes every other symbol local.
# Stripping drops the references of discarded code, some of which name functions that older C libraries lack.
seal() {
    tool nm -D --defined-only "$built/$shared" | awk '{ print $3 }' >"$work/exports" &&
        tool ld -r --gc-sections --force-group-allocation $(sed 's/^/-u /' "$work/exports") \
            "$built/libbfsht.a" -o "$work/bfsht.o" &&
        tool objcopy --keep-global-symbols="$work/exports" --strip-unneeded -R .llvmbc -R .llvmcmd "$work/bfsht.o" &&
        tool ar rcsD "$work/libbfsht.a" "$work/bfsht.o"
}

if [ "$shared" != libbfsht.so ] || ! seal; then
    echo "bfsht: without GNU binutils, libbfsht.a also exports the symbols of Rust's standard library" >&2
    cp "$built/libbfsht.a" "$work/libbfsht.a"
fi

put 644 "$work/libbfsht.a" "$libdir/libbfsht.a"
put 755 "$built/$shared" "$libdir/$soname"
[ "$shared" = "$soname" ] || ${SUDO:-} ln -sf "$soname" "$destination/$libdir/$shared"
for interface in $interfaces; do
    put 644 "$source/include/$interface.h" "include/$interface.h"
    put 644 "$source/include/$interface.f90" "include/$interface.f90"
done
fill "$source/packaging/bfsht.pc.in" "$libdir/pkgconfig/bfsht.pc"
for file in bfsht-config.cmake bfsht-config-version.cmake; do
    fill "$source/packaging/$file.in" "$libdir/cmake/bfsht/$file"
done
for licence in LICENSE-APACHE LICENSE-MIT; do
    put 644 "$source/$licence" "share/doc/bfsht/$licence"
done
echo "Installed bfsht $version in $destination"
