# Distributed plans: their tests and benchmarks. The feature mpi is built in a folder of its own, so that it
# neither replaces the default library nor makes it stale.

.PHONY: mpi-packages before-tests mpi-library test-mpi run-mpi-tests test-mpich bench-mpi projection

MPICC ?= mpicc
MPIFC ?= mpifort
# Open MPI, on this machine alone and with more ranks than cores. For MPICH, set it to mpiexec.
MPIRUN ?= mpirun --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
	$(if $(filter 0,$(shell id -u)),--allow-run-as-root)
# A test that hangs has failed.
MPI_TEST_RUN = timeout 600 $(MPIRUN)

# Each MPI has folders of its own.
MPI_NAME ?= mpi
MPI_TARGET_DIR := $(abspath $(CARGO_TARGET_DIR))/$(MPI_NAME)
MPI_LIBRARY_DIR := $(MPI_TARGET_DIR)/$(notdir $(LIBRARY_DIR))
MPI_CARGO_FLAGS = --profile $(PROFILE) $(CARGO_FEATURES) --features mpi --target-dir $(MPI_TARGET_DIR)
MPI_CARGO = $(MPI_ENVIRONMENT) $(CARGO_WITH_BLAS)
MPI_BUILD := $(BUILD)/$(MPI_NAME)
MPI_COMPILE_C = $(MPICC) $(filter-out $(CC),$(COMPILE_C))
MPI_COMPILE_FORTRAN = $(MPIFC) $(filter-out $(FC),$(COMPILE_FORTRAN))
MPI_LINK = $(subst $(LIBRARY_DIR),$(MPI_LIBRARY_DIR),$(LINK_BFSHT))

mpi-packages: fortran-packages
	@$(INSTALL_PACKAGES) $(MPI_BUILD_PACKAGES) openmpi-bin

# It starts with the dependencies that the default build has compiled, if there is one.
$(MPI_LIBRARY_DIR):
	@mkdir -p $@
	@for folder in .fingerprint build deps; do \
		[ ! -d $(LIBRARY_DIR)/$$folder ] || cp -pR $(LIBRARY_DIR)/$$folder $@; done

# All that `make test-mpi` shares with the other tests. After it they can run at the same time.
before-tests: $(FORTRAN_MODULE) | mpi-packages
	@$(INSTALL_PACKAGES) g++ cmake pkg-config python3 python3-venv
	$(CARGO_TEST) $(INTEGRATION_TESTS) --no-run
	@$(MAKE) --no-print-directory $(MPI_LIBRARY_DIR)

mpi-library: | mpi-packages $(MPI_LIBRARY_DIR)
	$(MPI_CARGO) build $(MPI_CARGO_FLAGS) --lib $(if $(filter dev,$(PROFILE)),--test mpi)
	@$(call link_soname,$(MPI_LIBRARY_DIR))

# The plain compiler, which finds no module of MPI, shows that this one needs none.
$(MPI_BUILD)/bfsht_mpi.o: include/bfsht_mpi.f90 $(FORTRAN_MODULE)
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) -c $< -o $@

$(MPI_BUILD)/check.o: tests/fortran/check.F90 $(MPI_BUILD)/bfsht_mpi.o | mpi-packages
	$(MPI_COMPILE_FORTRAN) -DSINGLE -c $< -o $@

MPI_C_TESTS := $(patsubst tests/mpi/%.c,$(MPI_BUILD)/%,$(wildcard tests/mpi/*.c))
MPI_FORTRAN_TESTS := $(patsubst tests/mpi/%.f90,$(MPI_BUILD)/%,$(wildcard tests/mpi/*.f90))

$(MPI_C_TESTS): $(MPI_BUILD)/%: tests/mpi/%.c tests/c/check.h include/bfsht.h include/bfsht_mpi.h | mpi-library
	@mkdir -p $(@D)
	$(MPI_COMPILE_C) $< -o $@ $(MPI_LINK)

$(MPI_FORTRAN_TESTS): $(MPI_BUILD)/%: tests/mpi/%.f90 $(MPI_BUILD)/check.o $(MPI_BUILD)/bfsht_mpi.o | mpi-library
	$(MPI_COMPILE_FORTRAN) $^ $(FORTRAN_MODULE) -o $@ $(MPI_LINK)

$(MPI_BUILD)/distributed: examples/fortran/distributed.f90 $(MPI_BUILD)/bfsht_mpi.o | mpi-library
	$(MPI_COMPILE_FORTRAN) $^ $(FORTRAN_MODULE) -o $@ $(MPI_LINK)

$(MPI_BUILD)/shallow_water: $(patsubst %,examples/fortran/shallow_water/%.f90,many_ranks model cases picture main) \
		$(MPI_BUILD)/bfsht_mpi.o | mpi-library
	$(MPI_COMPILE_FORTRAN) $^ $(FORTRAN_MODULE) -o $@ $(MPI_LINK)

# The frozen clients are built from the headers and modules of their release, and Fortran's from today's too.
$(MPI_BUILD)/frozen-c: tests/frozen/0.1.1/mpi_client.c include/bfsht_mpi.h | mpi-library
	@mkdir -p $(@D)
	$(MPICC) -std=c99 -I$(<D) $< -o $@ $(MPI_LINK)
	$(MPICC) -std=c11 -pedantic-errors -fsyntax-only -I$(<D) tests/frozen/redeclare_mpi.c

$(MPI_BUILD)/frozen-c-single: tests/frozen/0.1.1/mpi_client.c | mpi-library
	@mkdir -p $(@D)
	$(MPICC) -std=c99 -DSINGLE -I$(<D) $< -o $@ $(MPI_LINK)

$(MPI_BUILD)/frozen-fortran: tests/frozen/0.1.1/mpi_client.f90 | mpi-library
	@mkdir -p $@.modules
	gzip -dc $(<D)/bfsht.f90.gz $(<D)/bfsht_mpi.f90.gz >$@.modules/both.f90
	$(MPIFC) $(FORTRAN_MODULE_FLAG)$@.modules $@.modules/both.f90 $< -o $@ $(MPI_LINK)

$(MPI_BUILD)/frozen-fortran-today: tests/frozen/0.1.1/mpi_client.f90 $(MPI_BUILD)/bfsht_mpi.o | mpi-library
	$(MPIFC) -I$(BUILD) -I$(@D) $^ $(FORTRAN_MODULE) -o $@ $(MPI_LINK)

MORE_TEST_TARGETS += test-mpi
test-mpi: run-mpi-tests ## Lint and test the feature mpi, on this machine
	$(MPI_CARGO) clippy $(MPI_CARGO_FLAGS) --lib --test mpi --bench mpi -- -D warnings

MPI_PROGRAMS := $(MPI_C_TESTS) $(MPI_FORTRAN_TESTS) $(MPI_BUILD)/distributed \
	$(addprefix $(MPI_BUILD)/frozen-,c c-single fortran fortran-today)
# The model checks itself, and must print and draw the same on one rank as on three.
MPI_JET = $(MPI_TEST_RUN) -np $(1) $(MPI_BUILD)/shallow_water jet 42 12 $(MPI_BUILD)/jet.ppm >$(MPI_BUILD)/jet$(1).txt && \
	cat $(MPI_BUILD)/jet.ppm >>$(MPI_BUILD)/jet$(1).txt

run-mpi-tests: $(MPI_PROGRAMS) $(MPI_BUILD)/shallow_water
	@for ranks in 1 2 3 4 6; do \
		$(MPI_CARGO) test --quiet $(MPI_CARGO_FLAGS) --test mpi \
			--config "target.'cfg(all())'.runner = '$(MPI_TEST_RUN) -np $$ranks'" -- $$ranks || exit 1; done
	@for program in $(MPI_PROGRAMS); do echo $$program; $(MPI_TEST_RUN) -np 3 $$program || exit 1; done
	$(MPI_TEST_RUN) -np 2 $(MPI_BUILD)/shallow_water steady 42 12
	$(call MPI_JET,1)
	$(call MPI_JET,3)
	cmp $(MPI_BUILD)/jet1.txt $(MPI_BUILD)/jet3.txt

# The names are Debian's. UCX_TLS keeps the messages in shared memory.
MPICH_SUFFIX ?= .mpich
MPICH_YIELD := $(abspath $(BUILD))/mpich/yield.so

$(MPICH_YIELD): tests/mpi/mpich/yield.c | packages
	@mkdir -p $(@D)
	$(COMPILE_C) -shared -fPIC $< -o $@ -ldl

test-mpich: $(MPICH_YIELD) ## Run the tests of test-mpi on MPICH
	@command -v mpicc$(MPICH_SUFFIX) >/dev/null || $(INSTALL_PACKAGES) mpich libmpich-dev
	@UCX_TLS=self,sm $(MAKE) --no-print-directory MPI_NAME=mpich MPICC=mpicc$(MPICH_SUFFIX) MPIFC=mpifort$(MPICH_SUFFIX) \
		MPIRUN='mpiexec$(MPICH_SUFFIX) -launcher fork -iface lo -genv LD_PRELOAD $<' run-mpi-tests

# BENCH_PROFILE=dev spares the long build, for a quick look.
BENCH_PROFILE ?= release
bench-mpi: | mpi-packages ## Time two ranks against one process and against ecTrans (ARGS=--help)
	@$(INSTALL_PACKAGES) ectrans-utils
	@$(MAKE) --no-print-directory PROFILE=$(BENCH_PROFILE) run-bench-mpi

.PHONY: run-bench-mpi
run-bench-mpi: | $(MPI_LIBRARY_DIR)
	@MPIRUN='$(MPIRUN)' $(MPI_CARGO) bench $(MPI_CARGO_FLAGS) --bench mpi -- $(ARGS)

projection: | packages ## Print what the cost model expects of T1279 and T7999 on 64 to 32768 ranks
	@$(CARGO_WITH_BLAS) bench --quiet --profile $(PROFILE) $(CARGO_FEATURES) --bench projection
