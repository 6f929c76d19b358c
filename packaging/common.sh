# What the installers share. They set source, destination and libdir first.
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
Darwin) suffix=dylib soname=libbfsht.dylib ;;
*) suffix=so soname=libbfsht.so.0 ;;
esac

# put MODE FILE PATH. Unlike cp, install replaces a file, so programs that have the old one mapped run on.
put() {
    (umask 022 && ${SUDO:-} mkdir -p "$(dirname "$destination/$3")")
    ${SUDO:-} install -m "$1" "$2" "$destination/$3"
}

# fill TEMPLATE PATH
fill() {
    sed -e "s|@VERSION@|$version|g" -e "s|@LIBDIR@|$libdir|g" -e "s|@UP@|$up|g" -e "s|@SONAME@|$soname|g" \
        -e "s|@SUFFIX@|$suffix|g" -e "s|@MPI@|$mpi|g" -e "s|@BLAS@|$(printf '%s' "$blas" | sed 's/[\\&|]/\\&/g')|g" \
        "$1" >"$work/filled"
    put 644 "$work/filled" "$2"
}

# tool NAME ARGUMENT...: runs one of binutils. A cross compiler knows where those of its target are.
tool() {
    program=$(${CC:-cc} -print-prog-name="$1" 2>/dev/null) || program=$1
    shift
    "$program" "$@"
}
