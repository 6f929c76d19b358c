# Installation, its tests, and the guards of the interface and of the manual's samples.

.PHONY: install exports test-exports test-frozen test-install test-install-mpi test-rust-consumers test-docs \
	test-packages test-prefixes

PREFIX ?= /usr/local
DESTDIR ?=
# Relative to PREFIX.
LIBDIR ?= lib
# Goes in front of the commands that write to PREFIX, so that Cargo need not run as root.
SUDO ?=

INSTALL_PROFILE := $(if $(filter file,$(origin PROFILE)),release,$(PROFILE))
# Not every shell expands the tilde in PREFIX=~/folder.
INSTALL_PREFIX := $(patsubst ~/%,$(HOME)/%,$(PREFIX))
# A prefix keeps the feature mpi, since its programs and its drop-in for ecTrans would no longer start without it.
INSTALL_FEATURES := $(sort $(FEATURES) $(if $(wildcard $(DESTDIR)$(INSTALL_PREFIX)/include/bfsht_mpi.h),mpi))

install: ## Build for release and install (PREFIX, DESTDIR, LIBDIR, SUDO, FEATURES, BFSHT_BLAS_LIBS)
	$(if $(filter /%,$(firstword $(INSTALL_PREFIX))),,$(error PREFIX is "$(PREFIX)"; it must be an absolute path))
	$(if $(filter-out 1,$(words $(LIBDIR)))$(filter /% .%,$(LIBDIR)),\
		$(error LIBDIR is "$(LIBDIR)"; it must be a folder inside PREFIX, such as lib64))
	@$(MAKE) --no-print-directory PROFILE=$(INSTALL_PROFILE) FEATURES='$(INSTALL_FEATURES)' library
	@$(TOOLS) FEATURES='$(INSTALL_FEATURES)' SUDO='$(SUDO)' packaging/install.sh \
		'$(dir $(LIBRARY_DIR))$(INSTALL_PROFILE:dev=debug)' '$(DESTDIR)$(INSTALL_PREFIX)' '$(LIBDIR)'

MORE_TEST_TARGETS += test-exports test-frozen test-packages test-prefixes test-install test-rust-consumers \
	test-docs

exports: $(SHARED_LIBRARY) ## Add the library's new functions to the list of exports (FEATURES=mpi for MPI's)
	tests/frozen/exports.sh extend $< $(FEATURES)

test-exports: $(SHARED_LIBRARY) ## Check the library's exports against the committed list
	tests/frozen/exports.sh check $< $(FEATURES)

# Each release's clients are built from its own header and module, and run on today's library. A host compiles the
# module that it installed, so the Fortran clients are built from today's too.
RELEASES := $(patsubst %/client.c,$(BUILD)/%,$(wildcard tests/frozen/*/client.c))
FROZEN_CLIENTS := $(foreach client,c c-single fortran fortran-today,$(RELEASES:%=%/client-$(client)))
# No -Werror: a later compiler's warnings cannot be mended in a frozen file.
FROZEN_C = $(CC) -std=c99 -I$(<D)

$(BUILD)/tests/frozen/%/client-c: tests/frozen/%/client.c $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(FROZEN_C) $< -o $@ $(LINK_BFSHT)
	@# C accepts a repeated prototype or constant only if it is unchanged.
	$(CC) -std=c11 -pedantic-errors -fsyntax-only -I$(<D) tests/frozen/redeclare.c

$(BUILD)/tests/frozen/%/client-c-single: tests/frozen/%/client.c $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(FROZEN_C) -DSINGLE $< -o $@ $(LINK_BFSHT)

$(BUILD)/tests/frozen/%/client-fortran: tests/frozen/%/client.f90 $(SHARED_LIBRARY) $(FORTRAN_COMPILER)
	@mkdir -p $(@D)
	gzip -dc $(<D)/bfsht.f90.gz >$(@D)/bfsht.f90
	$(FC) $(FORTRAN_MODULE_FLAG)$(@D) $(@D)/bfsht.f90 $< -o $@ $(LINK_BFSHT)

$(BUILD)/tests/frozen/%/client-fortran-today: tests/frozen/%/client.f90 $(FORTRAN_MODULE) $(SHARED_LIBRARY)
	@mkdir -p $@.modules
	$(FC) -I$(BUILD) $(FORTRAN_MODULE_FLAG)$@.modules $< $(FORTRAN_MODULE) -o $@ $(LINK_BFSHT)

test-frozen: $(FROZEN_CLIENTS) ## Run the C and Fortran clients of every release on today's library
	@for client in $(abspath $^); do echo "$$client"; (cd $${client%/*} && $(RUN) $$client) || exit 1; done

FPM := build/fpm/bin/fpm

$(FPM):
	@$(INSTALL_PACKAGES) python3 python3-venv
	$(PYTHON) -m venv build/fpm
	build/fpm/bin/pip install --quiet --disable-pip-version-check fpm==0.12.0

CONSUMER_TOOLS = CC='$(CC)' CXX='$(CXX)' FC='$(FC)' CARGO='$(CARGO)' PROFILE=$(PROFILE)

test-packages: ## Check what make does about missing system packages, on mock machines
	@$(INSTALL_PACKAGES) python3
	$(CONSUMER_TOOLS) PYTHON='$(PYTHON)' tests/consumers/packages.sh

test-prefixes: | packages ## Build and link against an OpenBLAS and an MPI outside the system's folders
	@$(INSTALL_PACKAGES) pkg-config
	$(CONSUMER_TOOLS) tests/consumers/prefixes.sh

test-install: $(SHARED_LIBRARY) $(FPM) | fortran-packages ## Install, move the prefix, and use it from C, C++ and Fortran
	@$(INSTALL_PACKAGES) g++ cmake git pkg-config libblas-dev liblapack-dev
	$(CONSUMER_TOOLS) FPM=$(abspath $(FPM)) tests/consumers/installed.sh

test-mpi: | test-install-mpi
test-install-mpi: mpi-library ## Check the exports and the installation with the feature mpi
	@$(INSTALL_PACKAGES) g++ cmake pkg-config
	tests/frozen/exports.sh check $(MPI_LIBRARY_DIR)/$(notdir $(SHARED_LIBRARY)) mpi
	$(CONSUMER_TOOLS) MPICC='$(MPICC)' MPIRUN='$(MPI_TEST_RUN)' tests/consumers/mpi.sh $(MPI_TARGET_DIR)

test-rust-consumers: | packages ## Use the crate from its archive, from git, and with the reference LAPACK
	@$(INSTALL_PACKAGES) git pkg-config libblas-dev liblapack-dev
	$(CONSUMER_TOOLS) tests/consumers/crate.sh $(abspath $(CARGO_TARGET_DIR))/consumers $(dir $(LIBRARY_DIR))debug

test-docs: ## Check the manual's links, and that the tests compile each of its code samples
	@$(INSTALL_PACKAGES) python3 git
	$(PYTHON) scripts/check_doc_links.py
	$(PYTHON) scripts/check_doc_samples.py
