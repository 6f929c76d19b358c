#!/bin/sh
# Usage: install.sh BUILD_DIR DESTINATION LIBDIR
#
# Adds the drop-in for SHTns to an installation of bfsht. `make install-shtns` calls it.
set -eu

built=$1 destination=$2 libdir=${3%/}
dropin=$(dirname "$0")/..
source=$dropin/../..
. "$source/packaging/common.sh"

# With bfsht inside it, the archive takes the place of SHTns's own in a program's link line.
cp "$destination/$libdir/libbfsht.a" "$work/libshtns.a"
tool ar rs "$work/libshtns.a" "$built"/*.o
put 644 "$work/libshtns.a" "$libdir/libshtns.a"
put 755 "$built/libshtns.$suffix" "$libdir/libshtns.$suffix"
# SHTns's build with OpenMP has this name.
for kind in a "$suffix"; do
    ${SUDO:-} ln -sf "libshtns.$kind" "$destination/$libdir/libshtns_omp.$kind"
done
for file in shtns.h shtns.f03; do
    put 644 "$dropin/include/$file" "include/$file"
done

# Programs ask for the version of the interface.
version=3.7.5
fill "$dropin/packaging/shtns.pc.in" "$libdir/pkgconfig/shtns.pc"
fill "$dropin/packaging/shtns-config.cmake.in" "$libdir/cmake/shtns/shtns-config.cmake"
fill "$source/packaging/bfsht-config-version.cmake.in" "$libdir/cmake/shtns/shtns-config-version.cmake"
echo "Installed the drop-in for SHTns $version in $destination"
