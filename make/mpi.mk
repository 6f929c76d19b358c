# Distributed plans: their tests and benchmarks. The feature mpi is built in a folder of its own, so that it
# neither replaces the default library nor makes it stale.

.PHONY: mpi-packages before-tests mpi-library test-mpi bench-mpi projection

MPICC ?= mpicc
MPIFC ?= mpifort
# Open MPI, on this machine alone and with more ranks than cores. For MPICH, set it to mpiexec.
MPIRUN ?= mpirun --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
	$(if $(filter 0,$(shell id -u)),--allow-run-as-root)
# A test that hangs has failed.
MPI_TEST_RUN = timeout 600 $(MPIRUN)

MPI_TARGET_DIR := $(abspath $(CARGO_TARGET_DIR))/mpi
MPI_LIBRARY_DIR := $(MPI_TARGET_DIR)/$(notdir $(LIBRARY_DIR))
MPI_CARGO_FLAGS = --profile $(PROFILE) $(CARGO_FEATURES) --features mpi --target-dir $(MPI_TARGET_DIR)
MPI_CARGO = $(MPI_ENVIRONMENT) $(CARGO_WITH_BLAS)
MPI_BUILD := $(BUILD)/mpi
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

# All that `make test` and `make test-mpi` share. After it they can run at the same time.
before-tests: $(FORTRAN_MODULE) | mpi-packages
	@$(INSTALL_PACKAGES) g++ cmake pkg-config python3 python3-venv
	$(CARGO_TEST) $(INTEGRATION_TESTS) --no-run
	@$(MAKE) --no-print-directory $(MPI_LIBRARY_DIR)

mpi-library: | mpi-packages $(MPI_LIBRARY_DIR)
	$(MPI_CARGO) build $(MPI_CARGO_FLAGS) --lib $(if $(filter dev,$(PROFILE)),--test mpi)

$(MPI_BUILD)/bfsht_mpi.o: include/bfsht_mpi.f90 $(FORTRAN_MODULE) | mpi-packages
	@mkdir -p $(@D)
	$(MPI_COMPILE_FORTRAN) -c $< -o $@

$(MPI_BUILD)/check.o: tests/fortran/check.F90 $(MPI_BUILD)/bfsht_mpi.o
	$(MPI_COMPILE_FORTRAN) -DSINGLE -c $< -o $@

$(MPI_BUILD)/from_c: tests/mpi/from_c.c tests/c/check.h include/bfsht.h include/bfsht_mpi.h | mpi-library
	@mkdir -p $(@D)
	$(MPI_COMPILE_C) $< -o $@ $(MPI_LINK)

$(MPI_BUILD)/from_fortran: tests/mpi/from_fortran.f90 $(MPI_BUILD)/check.o $(MPI_BUILD)/bfsht_mpi.o | mpi-library
	$(MPI_COMPILE_FORTRAN) $^ $(FORTRAN_MODULE) -o $@ $(MPI_LINK)

$(MPI_BUILD)/distributed: examples/fortran/distributed.f90 $(MPI_BUILD)/bfsht_mpi.o | mpi-library
	$(MPI_COMPILE_FORTRAN) $^ $(FORTRAN_MODULE) -o $@ $(MPI_LINK)

test-mpi: $(addprefix $(MPI_BUILD)/,from_c from_fortran distributed) ## Lint and test the feature mpi, on this machine
	$(MPI_CARGO) clippy $(MPI_CARGO_FLAGS) --lib --test mpi --bench mpi -- -D warnings
	@for ranks in 1 2 3 5; do \
		$(MPI_CARGO) test --quiet $(MPI_CARGO_FLAGS) --test mpi \
			--config "target.'cfg(all())'.runner = '$(MPI_TEST_RUN) -np $$ranks'" || exit 1; done
	@for program in $^; do echo $$program; $(MPI_TEST_RUN) -np 3 $$program || exit 1; done

# BENCH_PROFILE=dev spares the long build, for a quick look.
BENCH_PROFILE ?= release
bench-mpi: | mpi-packages ## Time two ranks against one process and against ecTrans (ARGS=--help)
	@$(INSTALL_PACKAGES) ectrans-utils
	@$(MAKE) --no-print-directory PROFILE=$(BENCH_PROFILE) run-bench-mpi

.PHONY: run-bench-mpi
run-bench-mpi: | $(MPI_LIBRARY_DIR)
	@MPIRUN='$(MPIRUN)' $(MPI_CARGO) bench $(MPI_CARGO_FLAGS) --bench mpi -- $(ARGS)

projection: | packages ## Print what the cost model expects of T7999 on 64 to 4096 ranks
	@$(CARGO_WITH_BLAS) bench --quiet --profile $(PROFILE) $(CARGO_FEATURES) --bench projection
