# 64-bit ARM, from an x86 machine: a cross build, tested under QEMU. On an ARM machine, run `make test` instead.

.PHONY: test-arm arm-packages check-other-systems test-arm-files bench-arm-loops \
	emulated-rust emulated-install exchange-write exchange-read

ARM := $(abspath build/arm)
ARM_TARGET := aarch64-unknown-linux-gnu
# The folder of an OpenBLAS for ARM.
ARM_OPENBLAS ?= $(ARM)/blas/usr/lib/aarch64-linux-gnu/openblas-pthread

$(ARM)/blas/%/libopenblas.so:
	scripts/unpack-packages arm64 $(ARM)/blas libopenblas0-pthread libopenblas-pthread-dev

arm-packages: packages | $(ARM_OPENBLAS)/libopenblas.so
	@$(INSTALL_PACKAGES) $(addsuffix -aarch64-linux-gnu,gcc g++ gfortran) libc6-dev-arm64-cross qemu-user

# Goes in front of a command that compiles for a target. It may be another Rust, so its files are kept apart.
with_rust_for = rust=$$(scripts/rust-for-target $(1) $(ARM)/rust) && PATH="$$rust:$$PATH"
ARM_TARGET_DIR := $(abspath $(CARGO_TARGET_DIR))/arm
ARM_SETTINGS = --no-print-directory CARGO=cargo CARGO_BUILD_TARGET=$(ARM_TARGET) CARGO_TARGET_DIR=$(ARM_TARGET_DIR) \
	CC=aarch64-linux-gnu-gcc CXX=aarch64-linux-gnu-g++ FC=aarch64-linux-gnu-gfortran FEATURES= \
	BFSHT_BLAS_LIBS='-L$(ARM_OPENBLAS) -lopenblas' QEMU_LD_PREFIX=/usr/aarch64-linux-gnu RUN='$(QEMU)' \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER='$(QEMU)' OPENBLAS_NUM_THREADS=1 BFSHT_REFERENCE_DATA=
# A core with NEON and no SVE, which QEMU is slow to emulate.
QEMU := qemu-aarch64 -cpu neoverse-n1

# A recipe that names MAKE itself runs even in a dry run, which must not look for or install a toolchain.
MAKE_FOR_ARM = $(call with_rust_for,$(ARM_TARGET)) $(MAKE) $(ARM_SETTINGS)

test-arm: arm-packages check-other-systems ## Cross-build for 64-bit ARM, and test under QEMU
	@echo "skipped: the tests on outside data, whose degrees take too long under emulation"
	$(MAKE_FOR_ARM) PROFILE=$(PROFILE) \
		test-c test-cxx test-fortran test-frozen emulated-install emulated-rust
	@$(MAKE) --no-print-directory test-arm-files

OTHER_SYSTEMS ?= aarch64-apple-darwin $(ARM_TARGET)

# Some tests and benchmarks need Linux.
check-other-systems: ## Run clippy for macOS and Linux on ARM
	for target in $(OTHER_SYSTEMS); do \
		case $$target in *linux*) parts='--all-targets --features timers' ;; *) parts=--lib ;; esac; \
		$(call with_rust_for,$$target) cargo clippy $$parts --no-default-features --target $$target \
			--target-dir $(ARM_TARGET_DIR)/clippy -- -D warnings || exit 1; done

# Parts of the names of the tests in tests/api that are run.
EMULATED_TESTS := accuracy::every_method_and_kernel accuracy::single_precision accuracy::very_large \
	butterfly::every_kernel choice:: field_fastest::any_batch files::a_file_from_one_kernel \
	files::failures::unix:: layouts::grid_values rotation::each_degree rotation::degrees_1_and_2 \
	scalar::rings_with_large_prime scattered::single_precision scattered::a_round_trip single::interpolated_rings subsets:: \
	harmonics::values_match harmonics::both_expansions product::three_j_symbols_are_the small_degrees:: spin::random_cases winds::random_cases

# Without optimisation the unit tests would take too long here, and would not run the instructions that users get.
emulated-rust:
	$(CARGO_TEST) --lib --test api --no-run
	$(CARGO_TEST) --lib
	$(CARGO_TEST) --test api -- $(EMULATED_TESTS)

INSTALLED := $(abspath $(BUILD))/installed

emulated-install:
	rm -rf $(INSTALLED)
	$(MAKE) --no-print-directory install PREFIX=$(INSTALLED)
	$(CC) examples/c/quickstart.c -o $(INSTALLED)/shared -I$(INSTALLED)/include \
		-L$(INSTALLED)/lib -Wl,-rpath,$(INSTALLED)/lib -lbfsht -lm
	$(CC) examples/c/quickstart.c -o $(INSTALLED)/static -I$(INSTALLED)/include \
		$(INSTALLED)/lib/libbfsht.a $(BLAS_LIBS) -lm
	$(call run_each,$(INSTALLED)/shared $(INSTALLED)/static)
	$$($(CC) -print-prog-name=nm) -g --defined-only $(INSTALLED)/lib/libbfsht.a >$(INSTALLED)/exports
	! grep ' [A-Z] ' $(INSTALLED)/exports | grep -v ' bfsht_'

EXCHANGE := $(BUILD)/tests/arm/exchange $(BUILD)/tests/arm/exchange-single

$(EXCHANGE): tests/arm/exchange.c tests/c/check.h include/bfsht.h $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $(if $(filter %-single,$@),-DSINGLE) $< -o $@ $(LINK_BFSHT)

exchange-write exchange-read: exchange-%: $(EXCHANGE)
	@mkdir -p $(FOLDER)
	for program in $^; do $(RUN) $$program $* $(FOLDER) || exit 1; done

test-arm-files: arm-packages ## Write plan files on x86 and read them on ARM, and the reverse
	rm -rf $(ARM)/files
	$(MAKE) --no-print-directory exchange-write FOLDER=$(ARM)/files/x86
	$(MAKE_FOR_ARM) exchange-read FOLDER=$(ARM)/files/x86
	$(MAKE_FOR_ARM) exchange-write FOLDER=$(ARM)/files/arm
	$(MAKE) --no-print-directory exchange-read FOLDER=$(ARM)/files/arm

LLVM_VERSION ?= 19

bench-arm-loops: arm-packages ## Check NEON's inner loops for spills, and model their speed with llvm-mca
	@$(INSTALL_PACKAGES) python3 llvm-$(LLVM_VERSION)
	$(MAKE_FOR_ARM) PROFILE=release library
	$(PYTHON) benches/arm_loops.py $(ARM_TARGET_DIR)/$(ARM_TARGET)/release/libbfsht.so $(LLVM_VERSION)
