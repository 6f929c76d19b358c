# The C and Fortran interfaces: their generated files, tests and examples.

$(FORTRAN_MODULE): include/bfsht.f90 $(FORTRAN_COMPILER)
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) -c $< -o $@

$(BUILD)/examples/c/%: examples/c/%.c include/bfsht.h $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK_BFSHT)

$(BUILD)/examples/fortran/%: examples/fortran/%.f90 $(FORTRAN_MODULE) $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) $< $(FORTRAN_MODULE) -o $@ $(LINK_BFSHT)

.PHONY: generate test-c test-cxx test-fortran test-flang test-header test-interfaces

HEADER_PACKAGE := --manifest-path tests/header/Cargo.toml --target-dir $(CARGO_TARGET_DIR)

generate: | packages ## Regenerate include/bfsht.h and include/bfsht.f90
	BFSHT_REGENERATE=1 $(CARGO) test $(HEADER_PACKAGE)
	$(PYTHON) scripts/generate_fortran.py

TEST_TARGETS += test-c test-fortran
MORE_TEST_TARGETS += test-header test-interfaces test-cxx

# Goes in front of each test program, as in `make test-c RUN='valgrind --error-exitcode=1'`.
RUN ?=
run_each = @for program in $(1); do echo "$$program"; $(RUN) $$program || exit 1; done

test-header: | packages ## Check that the C headers are what cbindgen makes of the source
	$(CARGO) test $(HEADER_PACKAGE)

# Only gfortran prints the C prototypes of a module.
test-interfaces: override FC := gfortran
test-interfaces: | packages ## Check the Fortran module against its parts and the C header
	@$(INSTALL_PACKAGES) python3 gfortran
	$(PYTHON) scripts/generate_fortran.py --check
	$(PYTHON) scripts/check_fortran_interfaces.py $(CC) $(FC)

C_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/c/*.c)) \
	$(patsubst %,$(BUILD)/tests/c/%-single,transforms general layouts spectra files stages data rotations scattered chemistry)
CXX_TEST := $(BUILD)/tests/c/header

$(BUILD)/tests/c/%.o: tests/c/%.c tests/c/check.h include/bfsht.h | packages
	@mkdir -p $(@D)
	$(COMPILE_C) -c $< -o $@

$(BUILD)/tests/c/%-single.o: tests/c/%.c tests/c/check.h include/bfsht.h | packages
	@mkdir -p $(@D)
	$(COMPILE_C) -DSINGLE -c $< -o $@

$(C_TESTS): %: %.o $(SHARED_LIBRARY)
	$(COMPILE_C) $< -o $@ $(LINK_BFSHT)

$(CXX_TEST): tests/c/header.cpp include/bfsht.h $(SHARED_LIBRARY) | cxx-packages
	@mkdir -p $(@D)
	$(COMPILE_CXX) $< -o $@ $(LINK_BFSHT)

test-c: $(C_TESTS) $(BUILD)/examples/c/quickstart ## Run the C tests
	$(call run_each,$^)

test-cxx: $(CXX_TEST) ## Use the C header from C++
	$(call run_each,$^)

# The Fortran tests are built twice: plainly, and in single precision with a wary host's flags, which the module
# must share.
PLAIN := $(BUILD)/tests/fortran
WARY := $(BUILD)/tests/fortran-wary
WARY_FORTRAN = $(filter-out -I$(BUILD),$(COMPILE_FORTRAN)) -O0 $(FORTRAN_WARY)
FORTRAN_TOPICS := $(filter-out stops,$(basename $(notdir $(wildcard tests/fortran/*.f90))))
FORTRAN_TESTS := $(FORTRAN_TOPICS:%=$(PLAIN)/%) $(patsubst %,$(WARY)/%,$(filter-out reference,$(FORTRAN_TOPICS)))

$(PLAIN)/check.o: tests/fortran/check.F90 $(FORTRAN_MODULE)
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) $(FORTRAN_RECURSIVE) -c $< -o $@

$(WARY)/bfsht.o: include/bfsht.f90 $(FORTRAN_COMPILER)
	@mkdir -p $(@D)
	$(WARY_FORTRAN) -c $< -o $@

$(WARY)/check.o: tests/fortran/check.F90 $(WARY)/bfsht.o
	$(WARY_FORTRAN) $(FORTRAN_RECURSIVE) -DSINGLE -c $< -o $@

$(PLAIN)/%.o: tests/fortran/%.f90 $(PLAIN)/check.o
	$(COMPILE_FORTRAN) -fopenmp -c $< -o $@

$(addprefix $(PLAIN)/,$(FORTRAN_TOPICS) stops): %: %.o $(SHARED_LIBRARY)
	$(COMPILE_FORTRAN) -fopenmp $< $(PLAIN)/check.o $(FORTRAN_MODULE) -o $@ $(LINK_BFSHT)

$(WARY)/%: tests/fortran/%.f90 $(WARY)/check.o $(SHARED_LIBRARY)
	$(WARY_FORTRAN) -fopenmp $< $(WARY)/check.o $(WARY)/bfsht.o -o $@ $(LINK_BFSHT)

test-fortran: $(FORTRAN_TESTS) $(BUILD)/examples/fortran/quickstart | $(PLAIN)/stops ## Run the Fortran tests
	$(call run_each,$^)
	! $(RUN) $(PLAIN)/stops 2>$(PLAIN)/stops.log
	grep -q '^bfsht: nlat is -1' $(PLAIN)/stops.log

MORE_TEST_TARGETS += test-ectrans
.PHONY: test-ectrans ectrans-packages
ECTRANS_LIBS ?= -ltransi_dp

ectrans-packages:
	@$(INSTALL_PACKAGES) libectrans-dev

$(BUILD)/tests/peers/ectrans: tests/peers/ectrans.c tests/c/check.h $(SHARED_LIBRARY) | ectrans-packages
	@mkdir -p $(@D)
	$(COMPILE_C) $< -o $@ $(LINK_BFSHT) $(ECTRANS_LIBS)

test-ectrans: $(BUILD)/tests/peers/ectrans ## Compare with ecTrans, through its C interface
	OMP_NUM_THREADS=1 $<

FLANG ?= flang-new-19

test-flang: ## Run the Fortran tests and the example models with LLVM's flang
	@command -v $(FLANG) >/dev/null || $(INSTALL_PACKAGES) flang-19
	@$(if $(filter flang-new-19,$(FLANG)),$(INSTALL_PACKAGES) libomp-19-dev)
	@$(MAKE) --no-print-directory FC=$(FLANG) BUILD=$(BUILD)-flang test-fortran test-models test-frozen
