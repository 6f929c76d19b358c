#!/usr/bin/env bash
# Usage: python.sh WHEEL_FOLDER SDIST_FOLDER WAY...
#
# Installs the Python package as its users do, each time in a new environment, and tests what was installed. A way
# is `wheel`, `sdist` or `git`. `make test-python-install` runs this.
source "$(dirname "$0")/common.sh"
unset PYTHONPATH CARGO_TARGET_DIR
wheel_folder=$1 sdist_folder=$2
shift 2

# check_files PYTHON: every file of the package must be installed. The optional modules are imported by no other.
check_files() {
    local installed file
    installed=$("$1" -c 'import bfsht; print(bfsht.__path__[0])')
    for file in $(git -C "$checkout/bindings/python/bfsht" ls-files); do
        [[ -f $installed/$file ]] || fail "bfsht/$file was not installed"
    done
}

# test_installed ENVIRONMENT BLAS: the only OpenBLAS besides NumPy's must have BLAS in its path.
test_installed() {
    local python=$work/$1/bin/python loaded
    # Before the tests' packages are there, so that the package must have brought all that it needs.
    sed -n '/^```python$/,/^```$/{/^```/!p}' "$checkout/README.md" >readme.py
    [[ -s readme.py ]] || fail "the README has no Python lines"
    "$python" readme.py
    check_files "$python"
    loaded=$("$python" -c 'import bfsht; print(open("/proc/self/maps").read())' |
        awk '/openblas/ && !/numpy\.libs/ { print $NF }' | sort -u)
    [[ $loaded == *$2* && $loaded != *$'\n'* ]] || fail "it should load the OpenBLAS in $2, but loads: $loaded"
    # The list is that of `make test-python`, and the extras must agree with its versions.
    quietly "$python" -m pip install 'bfsht[jax,xarray]' --requirement "$checkout/scripts/lint-requirements.txt"
    "$python" -m pytest --quiet "$checkout/bindings/python/tests"
}

for way; do
    step "from $way"
    $PYTHON -m venv "$way"
    case $way in
    wheel)
        # With no Rust, and no other tool, on the path.
        quietly env PATH="$work/wheel/bin" pip install "$wheel_folder"/*.whl
        test_installed wheel /bfsht.libs/
        ;;
    sdist)
        quietly sdist/bin/pip install --no-cache-dir "$sdist_folder"/*.tar.gz
        test_installed sdist /libopenblas
        ;;
    git)
        snapshot "$work/repository"
        quietly git/bin/pip install --no-cache-dir "git+file://$work/repository"
        test_installed git /libopenblas
        ;;
    *) fail "the way is $way; it must be wheel, sdist or git" ;;
    esac
done
step "done"
