#!/usr/bin/env bash
# Installs bfsht, moves it, and builds C, C++ and Fortran programs against it. `make test-install` runs this.
source "$(dirname "$0")/common.sh"

step "make install, through DESTDIR, and a move"
quietly env -u PROFILE make -C "$checkout" --dry-run install
grep -q -e '--profile release' log || fail "make install must build for release unless told otherwise"
install_checkout PREFIX=/opt/bfsht DESTDIR="$work/staged"
prefix=$work/moved
mv staged/opt/bfsht "$prefix"
rmdir staged/opt staged
! grep -rIl -e /opt/bfsht -e "$checkout" -e "$work" "$prefix" || fail "installed files hold a path"
readelf -d "$prefix/lib/libbfsht.so" | grep 'SONAME.*\[libbfsht.so.0\]' >/dev/null || fail "the soname"
shared="$prefix/lib/.*libbfsht.so.0"

step "pkg-config"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
quietly make -f pkg-config.mk
for language in c cxx fortran; do
    run ./$language-shared "$shared"
    run ./$language-static libopenblas libbfsht
done
version=$(pkg-config --modversion bfsht)
[[ $(./cxx-shared --version) == "$version" ]] || fail "bfsht.pc has the version $version"
grep -qx "version = \"$version\"" "$checkout/fpm.toml" || fail "fpm.toml must have the version $version"

step "the static library beside another Rust library, in a shared library, and with the reference LAPACK"
diff <(nm -g --defined-only "$prefix/lib/libbfsht.a" | awk 'NF == 3 { print $3 }' | sort) \
    <(nm -D --defined-only "$prefix/lib/libbfsht.so" | awk '{ print $3 }' | sort) || fail "the static exports"
cflags=$(pkg-config --cflags bfsht) static=$(pkg-config --variable=static_libs bfsht)
(cd "$checkout" && rustc --crate-type staticlib "$work/neighbour.rs" -o "$work/libneighbour.a")
$CXX $cflags -DNEIGHBOUR client.cpp libneighbour.a $static -o neighbour-first
$CXX $cflags -DNEIGHBOUR client.cpp $static libneighbour.a -o neighbour-last
$CC $cflags -shared -fPIC client.c $static -o libmodel.so
$CC -L. -Wl,-rpath,"$work" -lmodel -o model
for program in neighbour-first neighbour-last model; do
    run ./$program libopenblas libbfsht
done
$CC $cflags client.c $(pkg-config --define-variable=blas="$reference" --variable=static_libs bfsht) -o reference
run ./reference "$system/lapack/" openblas
unset PKG_CONFIG_PATH

step "fpm"
snapshot "$work/bfsht.git"
mkdir -p fpm/app
cp client.f90 fpm/app/main.f90
printf 'name = "model"\n[dependencies]\nbfsht.git = "file://%s"\n' "$work/bfsht.git" >fpm/fpm.toml
quietly "$FPM" install --directory fpm --compiler "$FC" --flag -O0 --prefix "$work/fpm" \
    --link-flag "-L$prefix/lib -Wl,-rpath,$prefix/lib"
run fpm/bin/model "$shared"

step "CMake, with a deeper LIBDIR and a space in the prefix"
install_checkout PREFIX="$work/first place" LIBDIR="${system#/usr/}"
rm -r "$prefix"
prefix="$work/second place"
mv "first place" "$prefix"
quietly cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix"
quietly cmake --build cmake --parallel 2
for language in c cxx fortran; do
    run cmake/$language-shared "$prefix/lib/.*libbfsht.so.0"
    run cmake/$language-static libopenblas libbfsht
done
quietly cmake cmake -DBFSHT_BLAS_LIBRARIES="$reference"
quietly cmake --build cmake --target c-static
run cmake/c-static "$system/lapack/" openblas
quietly cmake cmake -DBFSHT_BLAS_LIBRARIES="$system/lapack/liblapack.a $system/blas/libblas.a -lgfortran"
quietly cmake --build cmake --target c-static
run cmake/c-static libgfortran 'blas\|lapack'
step "done"
