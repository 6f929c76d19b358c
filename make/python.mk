# The Python package in bindings/python.

.PHONY: python-package test-python test-torch lint-binding wheel sdist test-python-install bench-python bench-xarray

BINDING := --manifest-path bindings/python/Cargo.toml
BINDING_TARGET_DIR := $(abspath $(CARGO_TARGET_DIR))/python
# The linters' environment has all that the tests import, since mypy reads those packages too.
TEST_PYTHON := $(abspath $(LINTERS))/bin/python
# PyO3 needs no interpreter to build for Python's stable ABI.
BINDING_CARGO = PYO3_NO_PYTHON=1 PYO3_BUILD_EXTENSION_MODULE=1 $(CARGO_WITH_BLAS)
BINDING_FLAGS := $(BINDING) --locked --profile $(PROFILE) --target-dir $(BINDING_TARGET_DIR)
# Cargo would compile the library again for another workspace. So the dependency is turned off, and rustc is given
# the root's build.
RUST_LIBRARY := $(LIBRARY_DIR)/libbfsht.rlib
WITH_RUST_LIBRARY := --no-default-features -- --extern bfsht=$(RUST_LIBRARY) -L dependency=$(LIBRARY_DIR)/deps
PYTHON_PATH := $(abspath $(BUILD))/python

$(RUST_LIBRARY): $(SHARED_LIBRARY) ;

# Cargo cannot tell when that build has changed.
$(BUILD)/binding-is-current: $(RUST_LIBRARY)
	$(CARGO) clean --quiet $(BINDING_FLAGS) --package bfsht-python
	@mkdir -p $(@D) && touch $@

python-package: $(BUILD)/binding-is-current
	$(BINDING_CARGO) rustc $(BINDING_FLAGS) $(WITH_RUST_LIBRARY)
	rm -rf $(PYTHON_PATH) && mkdir -p $(PYTHON_PATH)
	cp -R bindings/python/bfsht $(PYTHON_PATH)
	cp $(BINDING_TARGET_DIR)/$(notdir $(LIBRARY_DIR))/lib_native$(suffix $(SHARED_LIBRARY)) \
		$(PYTHON_PATH)/bfsht/_native.abi3.so

MORE_TEST_TARGETS += test-python
test-python: python-package $(LINTERS)/installed ## Test the Python package, its stubs and its example (ARGS for pytest)
	PYTHONPATH=$(PYTHON_PATH) $(TEST_PYTHON) -m pytest --quiet $(ARGS)
	cd $(PYTHON_PATH) && $(TEST_PYTHON) -m mypy.stubtest bfsht._native

# PyTorch takes 6 GB, so it has an environment of its own, and test-all leaves it out.
TORCH := build/torch

$(TORCH)/installed: scripts/torch-requirements.txt scripts/lint-requirements.txt
	@$(INSTALL_PACKAGES) python3 python3-venv
	$(PYTHON) -m venv $(TORCH)
	$(TORCH)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

test-torch: python-package $(TORCH)/installed ## Test bfsht.torch and check its types (ARGS for pytest)
	PYTHONPATH=$(PYTHON_PATH) $(TORCH)/bin/python -m pytest --quiet bindings/python/tests/test_torch.py $(ARGS)
	$(TORCH)/bin/mypy --cache-dir $(TORCH)/mypy bindings/python/bfsht/torch.py

lint: lint-binding
lint-binding: $(BUILD)/binding-is-current ## Run rustfmt and clippy on the Rust part of the Python package
	$(CARGO) fmt --check $(BINDING)
	$(BINDING_CARGO) clippy $(BINDING_FLAGS) $(WITH_RUST_LIBRARY) -D warnings

MATURIN := build/maturin/bin/maturin
WHEELS := build/wheels
SDIST := build/sdist

$(MATURIN):
	@$(INSTALL_PACKAGES) python3 python3-venv
	$(PYTHON) -m venv build/maturin
	build/maturin/bin/pip install --quiet --disable-pip-version-check maturin==1.16.0 patchelf==0.19.3.0

wheel: $(MATURIN) | packages ## Build a Python wheel that carries its BLAS, in build/wheels
	rm -rf $(WHEELS)
	PATH='$(abspath $(<D))':"$$PATH" BFSHT_BLAS_LIBS='$(BLAS_LIBS)' $(MATURIN) build --release --locked \
		--auditwheel repair --target-dir $(BINDING_TARGET_DIR)/wheel --out $(WHEELS)

sdist: $(MATURIN) ## Build the Python package's source archive, in build/sdist
	rm -rf $(SDIST)
	$(MATURIN) sdist --out $(SDIST)

# WAYS may be just some of them.
WAYS ?= wheel sdist git

test-python-install: $(filter wheel sdist,$(WAYS)) ## Install with pip from the wheel, the sdist and git, and test each
	@$(INSTALL_PACKAGES) git
	CC='$(CC)' PYTHON='$(PYTHON)' tests/consumers/python.sh $(abspath $(WHEELS) $(SDIST)) $(WAYS)

BENCH_CALLS := $(abspath build/bench/python)

bench-python: wheel $(LINTERS)/installed ## Measure what a call from Python costs beyond one from C
	@$(MAKE) --no-print-directory PROFILE=release $(BENCH_CALLS)/calls.so
	$(TEST_PYTHON) -m pip install --quiet --disable-pip-version-check --no-deps --upgrade --target $(BENCH_CALLS) \
		$(WHEELS)/*.whl
	PYTHONPATH=$(BENCH_CALLS) $(TEST_PYTHON) benches/python/call_cost.py $(BENCH_CALLS)/calls.so

$(BENCH_CALLS)/calls.so: benches/python/calls.c $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -shared -fPIC $< -o $@ $(LINK_BFSHT)

BENCH_XARRAY := build/bench/xarray

$(BENCH_XARRAY)/installed: benches/python/requirements.txt | fortran-packages
	@$(INSTALL_PACKAGES) python3 python3-dev python3-venv
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	FFLAGS='-O3 -march=native -fallow-argument-mismatch' $(@D)/bin/pip install --quiet --disable-pip-version-check \
		--no-build-isolation pyspharm==1.0.9 windspharm==2.0.0
	touch $@

bench-xarray: wheel $(BENCH_XARRAY)/installed ## Time bfsht.xarray against ducc0 and windspharm (ARGS=--help)
	$(BENCH_XARRAY)/bin/pip install --quiet --disable-pip-version-check --no-deps --force-reinstall $(WHEELS)/*.whl
	$(BENCH_XARRAY)/bin/python benches/python/labelled.py $(ARGS)
