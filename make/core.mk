# The library, the Rust tests and the linters.

.PHONY: FORCE help packages fortran-packages cxx-packages library test-rust lint lint-rust lint-python clean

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

# Cargo decides what is stale. With --examples it picks the same features of the dependencies as for the
# tests, so one compilation serves both.
$(SHARED_LIBRARY): FORCE | packages
	$(CARGO_WITH_BLAS) build --profile $(PROFILE) $(CARGO_FEATURES) --lib $(if $(filter dev,$(PROFILE)),--examples)

$(STATIC_LIBRARY): $(SHARED_LIBRARY) ;

TEST_TARGETS += test-rust
test-rust: | packages ## Run the Rust tests
	$(CARGO_WITH_BLAS) test --profile $(PROFILE) $(CARGO_FEATURES)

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

# Scripts import their neighbours, so mypy takes one folder at a time.
lint-python: $(LINTERS)/installed
	$(LINTERS)/bin/ruff check .
	$(LINTERS)/bin/ruff format --check .
	for folder in $(PYTHON_FOLDERS); do $(LINTERS)/bin/mypy $$folder*.py || exit 1; done

clean: ## Remove everything that was built
	$(CARGO) clean
	rm -rf build
