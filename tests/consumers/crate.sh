#!/usr/bin/env bash
# Usage: crate.sh TARGET_DIR SEED
#
# Builds the crate as its users get it: from git, from the archive of `cargo package`, and from that archive
# with the reference BLAS and LAPACK. `make test-rust-consumers` runs this.
source "$(dirname "$0")/common.sh"

# No build here optimises the crate, which saves minutes. SEED is the output of the checkout's dev build, of
# which Cargo reuses the dependencies that match.
export CARGO_TARGET_DIR=$1 CARGO_INCREMENTAL=0
# Build scripts run again when these change.
export -n CC CXX FC
built=$CARGO_TARGET_DIR/debug
if [[ ! -d $built && -d $2/deps ]]; then
    mkdir -p "$built"
    cp -pR "$2"/{.fingerprint,build,deps} "$built"
fi

# Cargo would keep every run's copy of the repository, and its builds.
repository=bfsht-${work##*.}
trap 'rm -rf "$work" "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/"$repository"-*' EXIT
rm -rf "$built"/{.fingerprint/bfsht,deps/libbfsht,deps/client}*

# model SOURCE: a package of each release's frozen client, with the dependency that the words of SOURCE give.
model() {
    rm -rf model
    mkdir -p model/src/bin
    printf '[package]\nname = "model"\nedition = "2024"\n[dependencies]\nbfsht = { %s }\n' "$1" >model/Cargo.toml
    # The checkout's profile, or no dependency would match. The crate itself is built as in a user's debug build.
    sed -n '/^\[profile.dev/,/^$/p' "$checkout/Cargo.toml" >>model/Cargo.toml
    printf '[profile.dev.package.bfsht]\nopt-level = 0\ndebug-assertions = true\n' >>model/Cargo.toml
    cp "$checkout/Cargo.lock" model
    for release in "$checkout"/tests/frozen/*/; do
        cp "$release/client.rs" "model/src/bin/client-$(basename "$release" | tr . -).rs"
    done
}

step "from a git URL"
snapshot "$work/$repository"
model "git = \"file://$work/$repository\""
quietly $CARGO build --manifest-path model/Cargo.toml --config profile.dev.package.model.opt-level=0
for client in model/src/bin/*.rs; do
    run "$built/$(basename "$client" .rs)" libopenblas
done

step "from the archive"
rm -rf "$CARGO_TARGET_DIR/package"
quietly $CARGO package --locked --no-verify --allow-dirty --manifest-path "$checkout/Cargo.toml"
mkdir archive
# -m gives the files today's date, so that Cargo cannot take an earlier build for theirs.
tar -xzmf "$CARGO_TARGET_DIR"/package/bfsht-*.crate -C archive --strip-components=1
# With the git build's source and features, compiling it again could show nothing new. The clients run on it below.
for source in src build.rs; do
    diff -r "$checkout/$source" "archive/$source" || fail "the archive's $source differs"
done
model "path = \"$work/archive\""
quietly $CARGO tree --manifest-path model/Cargo.toml --invert openblas-src

step "make install from the archive, with the reference BLAS and LAPACK"
quietly make -C archive install PROFILE=dev PREFIX="$work/prefix" BFSHT_BLAS_LIBS="$reference" \
    CARGO="$CARGO --config profile.dev.package.bfsht.opt-level=0"
for client in model/src/bin/*.rs; do
    quietly rustc --edition 2024 "$client" --extern bfsht="$built/libbfsht.rlib" -L "$built/deps" \
        -L "$system/lapack" -L "$system/blas" -C link-args="$reference" -o rust-client
    run ./rust-client "$system/lapack/" openblas
done
export PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig
quietly make -f pkg-config.mk c-shared c-static
run ./c-shared "$system/lapack/" openblas
run ./c-static "$system/lapack/" openblas
step "done"
