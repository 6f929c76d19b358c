# The side-by-side benchmark in benches/compare. ARGS=--help lists its sections and options.

.PHONY: bench bench-fit bench-kernels bench-packages

BENCH_PYTHON := build/bench/venv/bin/python

bench-packages: fortran-packages
	@$(INSTALL_PACKAGES) g++ python3 python3-dev python3-venv libfftw3-dev ectrans-utils openmpi-bin

build/bench/installed: benches/compare/requirements.txt | bench-packages
	@echo "Installing SHTns and ducc0 in build/bench/venv; compiling them can take ten minutes"
	$(PYTHON) -m venv build/bench/venv
	$(BENCH_PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

bench: build/bench/installed ## Compare speed and error with SHTns, ducc0 and ecTrans (ARGS=--help)
	@$(MAKE) --no-print-directory PROFILE=release library
	@OPENBLAS_NUM_THREADS=1 $(BENCH_PYTHON) benches/compare/main.py \
		--library $(dir $(LIBRARY_DIR))release/$(notdir $(SHARED_LIBRARY)) $(ARGS)

# The clocks get a build folder of their own, so that they never end up in the library that is installed.
bench-kernels: | packages ## Measure the kernels against the processor's peak, and the time by stage (ARGS=degrees)
	OPENBLAS_NUM_THREADS=1 $(CARGO_WITH_BLAS) bench $(CARGO_FEATURES) --features timers \
		--target-dir $(CARGO_TARGET_DIR)/timers --bench kernels -- $(ARGS)

bench-fit: | packages ## Fit the numbers of the cost model to this machine (ARGS=kernel and degrees)
	OPENBLAS_NUM_THREADS=1 $(CARGO_WITH_BLAS) bench $(CARGO_FEATURES) --features timers \
		--target-dir $(CARGO_TARGET_DIR)/timers --bench fit -- $(ARGS)
