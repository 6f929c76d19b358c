# The side-by-side benchmark in benches/compare. ARGS=--help lists its sections and options.

.PHONY: bench bench-fit bench-kernels bench-packages bench-rotation

BENCH_PYTHON := build/bench/venv/bin/python
# What `make bench` also races against, if anything: a git revision, or the path of a built library.
RELEASE :=
RELEASE_FILE = $(shell test -f '$(RELEASE)' && echo '$(RELEASE)')
RELEASE_COMMIT = $(if $(RELEASE),$(shell git rev-parse --quiet --verify --short=12 '$(RELEASE)^{commit}' 2>/dev/null))
RELEASE_BUILD = $(RELEASE_COMMIT:%=build/bench/release/%/$(notdir $(SHARED_LIBRARY)))
RELEASE_LIBRARY = $(or $(RELEASE_FILE),$(RELEASE_BUILD))

bench-packages: fortran-packages
	@$(INSTALL_PACKAGES) g++ python3 python3-dev python3-venv libfftw3-dev ectrans-utils libectrans-dev openmpi-bin

build/bench/installed: benches/compare/requirements.txt | bench-packages
	@echo "Installing SHTns and ducc0 in build/bench/venv; compiling them can take ten minutes"
	$(PYTHON) -m venv build/bench/venv
	$(BENCH_PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

# The revision's own Makefile builds it, and only the library is kept. A line with $(MAKE) itself would run even in a
# dry run, when that Makefile is not there.
RELEASE_MAKE := $(MAKE)
build/bench/release/%/$(notdir $(SHARED_LIBRARY)):
	@echo "Building revision $* in $(@D), to race against"
	rm -rf $(@D) && mkdir -p $(@D)/source
	git archive --output=$(@D)/source.tar $*
	tar -xf $(@D)/source.tar -C $(@D)/source
	$(RELEASE_MAKE) --no-print-directory -C $(@D)/source PROFILE=release CARGO_TARGET_DIR=target library
	cp $(@D)/source/target/release/$(@F) $@
	rm -rf $(@D)/source $(@D)/source.tar

bench: build/bench/installed ## Compare speed and error with SHTns, ducc0 and ecTrans (ARGS=--help)
	@$(MAKE) --no-print-directory PROFILE=release shtns
	@if [ -n '$(RELEASE_LIBRARY)' ]; then \
		[ -f '$(RELEASE_LIBRARY)' ] || $(MAKE) --no-print-directory '$(RELEASE_LIBRARY)'; \
	elif [ -n '$(RELEASE)' ]; then \
		echo '$(RELEASE) is neither in the git history here nor a file; going on without the release' >&2; \
	fi
	@OPENBLAS_NUM_THREADS=1 $(BENCH_PYTHON) benches/compare/main.py \
		--library $(dir $(LIBRARY_DIR))release/$(notdir $(SHARED_LIBRARY)) \
		$(if $(RELEASE_LIBRARY),--release '$(RELEASE_LIBRARY)') $(ARGS)

# The clocks get a build folder of their own, so that they never end up in the library that is installed.
bench-kernels: | packages ## Measure the kernels against the processor's peak, and the time by stage (ARGS=degrees)
	OPENBLAS_NUM_THREADS=1 $(CARGO_WITH_BLAS) bench $(CARGO_FEATURES) --features timers \
		--target-dir $(CARGO_TARGET_DIR)/timers --bench kernels -- $(ARGS)

bench-fit: | packages ## Fit the numbers of the cost model to this machine (ARGS=kernel and degrees)
	OPENBLAS_NUM_THREADS=1 $(CARGO_WITH_BLAS) bench $(CARGO_FEATURES) --features timers \
		--target-dir $(CARGO_TARGET_DIR)/timers --bench fit -- $(ARGS)

bench-rotation: ## Time one rotation in a call of its own against its share of a batch
	@$(MAKE) --no-print-directory PROFILE=release build/bench/rotation
	build/bench/rotation

build/bench/rotation: benches/rotation.c $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK_BFSHT)
