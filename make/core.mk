# The library, the Rust tests and the linters.

.PHONY: FORCE help packages fortran-packages cxx-packages library test-rust test-release test-quick test-unit \
	lint lint-rust lint-python clean

help: ## List the targets
	@grep -h '^[a-z-]*:.* ## ' $(MAKEFILE_LIST) | sort | awk -F':.* ## ' '{ printf "%-22s%s\n", $$1, $$2 }'

MPI_BUILD_PACKAGES := libopenmpi-dev libclang-dev

packages:
	@$(INSTALL_PACKAGES) gcc libc6-dev $(if $(BFSHT_BLAS_LIBS),,libopenblas-dev) \
		$(if $(findstring mpi,$(FEATURES)),$(MPI_BUILD_PACKAGES))

fortran-packages: packages
	@$(INSTALL_PACKAGES) gfortran

cxx-packages: packages
	@$(INSTALL_PACKAGES) g++

library: $(SHARED_LIBRARY) ## Build the libraries (PROFILE=dev or release)

# A program asks for the library by its soname, which Cargo does not give to any file in the folder.
link_soname = $(if $(filter %.so,$(SHARED_LIBRARY)),ln -sf libbfsht.so $(1)/libbfsht.so.0)

# Cargo decides what is stale.
$(SHARED_LIBRARY): FORCE | packages
	$(CARGO_WITH_BLAS) build --profile $(PROFILE) $(CARGO_FEATURES) --lib
	@$(call link_soname,$(@D))

$(STATIC_LIBRARY): $(SHARED_LIBRARY) ;

TEST_TARGETS += test-rust
CARGO_TEST = $(CARGO_WITH_BLAS) test --profile $(PROFILE) $(CARGO_FEATURES)
# The unit tests compile the library a second time. They are small, so optimising them costs more than it saves.
UNIT_TESTS := --lib $(addprefix --config profile.dev.package.bfsht.,opt-level=0 debug-assertions=true)
TEST_PROGRAMS := $(patsubst tests/%/main.rs,%,$(wildcard tests/*/main.rs)) $(basename $(notdir $(wildcard tests/*.rs)))
INTEGRATION_TESTS := $(addprefix --test ,$(filter-out $(if $(findstring mpi,$(FEATURES)),,mpi),$(TEST_PROGRAMS)))

test-rust: test-unit | packages ## Run the Rust tests
	$(CARGO_TEST) $(INTEGRATION_TESTS)
	$(CARGO_TEST) --doc

MORE_TEST_TARGETS += test-release
test-release: | packages ## Run the tests of the Rust interface on the build that is installed
	$(CARGO_WITH_BLAS) test --profile release $(CARGO_FEATURES) --test api

test-quick: test-header | packages ## After an edit, run the tests of the Rust interface (ARGS=part of a name)
	$(CARGO_TEST) $(INTEGRATION_TESTS) -- $(ARGS)

test-unit: | packages ## Run the unit tests in src (ARGS=part of a name)
	$(CARGO_TEST) $(UNIT_TESTS) -- $(ARGS)

lint: lint-rust lint-python ## Run rustfmt, clippy, rustdoc, ruff and mypy

lint-rust: | packages
	$(CARGO) fmt --check
	$(CARGO) fmt --check --manifest-path tests/header/Cargo.toml
	$(CARGO) clippy $(HEADER_PACKAGE) --all-targets -- -D warnings
	$(CARGO_WITH_BLAS) clippy $(CARGO_FEATURES) --all-targets --features timers -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO_WITH_BLAS) doc $(CARGO_FEATURES) --no-deps --lib

LINTERS := build/linters
PYTHON_FOLDERS = $(sort $(dir $(shell find . \( -name '.?*' -o -name target -o -name build \) -prune \
	-o -name '*.py' -print)))

$(LINTERS)/installed: scripts/lint-requirements.txt
	@$(INSTALL_PACKAGES) python3 python3-venv
	$(PYTHON) -m venv $(LINTERS)
	$(LINTERS)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

# Scripts import their neighbours, so mypy takes one folder at a time. Tests need no annotations.
lint-python: $(LINTERS)/installed
	$(LINTERS)/bin/ruff check .
	$(LINTERS)/bin/ruff format --check .
	for folder in $(filter-out %/tests/,$(PYTHON_FOLDERS)); do $(LINTERS)/bin/mypy $$folder*.py || exit 1; done
	for folder in $(filter %/tests/,$(PYTHON_FOLDERS)); do \
		$(LINTERS)/bin/mypy --allow-untyped-defs $$folder*.py || exit 1; done

clean: ## Remove everything that was built
	$(CARGO) clean
	rm -rf build
