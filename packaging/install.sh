#!/bin/sh
# Usage: install.sh LIBRARY_DIR DESTINATION LIBDIR
#
# Copies the libraries that Cargo built, and all that goes with them, to DESTINATION. `make install` calls it.
# No installed file names DESTINATION, so it can be moved. It reads CC, FEATURES, BFSHT_BLAS_LIBS and SUDO.
set -eu

built=$1 destination=$2 libdir=${3%/}
source=$(dirname "$0")/..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$source/Cargo.toml" | head -n 1)
up=$(echo "$libdir" | sed 's|[^/][^/]*|..|g')
blas=$("$source/scripts/link-flags" blas) || true
interfaces=bfsht mpi=FALSE
case " $(echo "${FEATURES:-}" | tr , ' ') " in
*" mpi "*) interfaces="bfsht bfsht_mpi" mpi=TRUE ;;
esac
case $(uname -s) in
Darwin) shared=libbfsht.dylib soname=libbfsht.dylib ;;
*) shared=libbfsht.so soname=libbfsht.so.0 ;;
esac

# put MODE FILE PATH. Unlike cp, install replaces a file, so programs that have the old one mapped run on.
put() {
    (umask 022 && ${SUDO:-} mkdir -p "$(dirname "$destination/$3")")
    ${SUDO:-} install -m "$1" "$2" "$destination/$3"
}

# fill TEMPLATE FOLDER
fill() {
    sed -e "s|@VERSION@|$version|g" -e "s|@LIBDIR@|$libdir|g" -e "s|@UP@|$up|g" -e "s|@SONAME@|$soname|g" \
        -e "s|@MPI@|$mpi|g" -e "s|@BLAS@|$(printf '%s' "$blas" | sed 's/[\\&|]/\\&/g')|g" \
        "$source/packaging/$1.in" >"$work/$1"
    put 644 "$work/$1" "$2/$1"
}

# tool NAME ARGUMENT...: runs one of binutils. A cross compiler knows where those of its target are.
tool() {
    program=$(${CC:-cc} -print-prog-name="$1" 2>/dev/null) || program=$1
    shift
    "$program" "$@"
}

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
fill bfsht.pc "$libdir/pkgconfig"
fill bfsht-config.cmake "$libdir/cmake/bfsht"
fill bfsht-config-version.cmake "$libdir/cmake/bfsht"
for licence in LICENSE-APACHE LICENSE-MIT; do
    put 644 "$source/$licence" "share/doc/bfsht/$licence"
done
echo "Installed bfsht $version in $destination"
