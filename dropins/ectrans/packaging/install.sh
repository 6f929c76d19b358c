#!/bin/sh
# Usage: install.sh BUILD_DIR DESTINATION LIBDIR
#
# Adds the drop-in for ecTrans to an installation of bfsht. `make install-ectrans` calls it.
set -eu

built=$1 destination=$2 libdir=${3%/}
source=$(dirname "$0")/../../..
. "$source/packaging/common.sh"

setting() {
    sed -n "s/^$1 := //p" "$built/settings.mk"
}

if [ "$destination/$libdir" -ef "$(setting ECTRANS_LIBDIR)" ]; then
    echo "The drop-in would overwrite ecTrans itself in $destination/$libdir. Choose another PREFIX." >&2
    exit 1
fi
core=libbfsht_ectrans-$(setting VERSION).so
put 755 "$built/$core" "$libdir/$core"
for library in $(setting FORTRAN_LIBRARIES) $(setting C_LIBRARIES); do
    put 755 "$built/$library" "$libdir/$library"
    # The name for the linker, unless it is the soname of another version's library.
    link=$destination/$libdir/${library%%.so*}.so
    [ -e "$link" ] || ${SUDO:-} ln -sf "$library" "$link"
done
echo "Installed the drop-in for ecTrans $(setting VERSION) in $destination"
