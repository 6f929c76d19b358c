# The drop-in for ecTrans in dropins/ectrans. Each installation that it replaces has a build folder of its own.

.PHONY: ectrans-survey ectrans-libraries install-ectrans lint-ectrans test-ectrans-dropin ectrans-test-packages \
	ectrans-test-programs bench-ectrans

# The installation of ecTrans to replace, and of the library fiat if its CMake files do not lead there.
ECTRANS ?= /usr
FIAT ?=

ECTRANS_SOURCE := $(abspath dropins/ectrans)
ECTRANS_PREFIX := $(abspath $(patsubst ~/%,$(HOME)/%,$(ECTRANS)))
ECTRANS_NAME ?= $(if $(filter /usr,$(ECTRANS_PREFIX)),system,other)
ECTRANS_BUILD = $(abspath build/$(1)/ectrans/$(ECTRANS_NAME))
# A recipe that names MAKE itself would run even in a dry run, when that folder is not there.
ECTRANS_MAKE = $(MAKE) --no-print-directory -C $(call ECTRANS_BUILD,$(PROFILE)) SOURCE=$(CURDIR) LIBRARY_DIR=$(LIBRARY_DIR) \
	$(foreach name,CC CXX FC MPICC CXXFLAGS FFLAGS LDFLAGS WERROR FORTRAN_WARNINGS,$(name)='$($(name))')

ectrans-survey: | fortran-packages cxx-packages
	@$(INSTALL_PACKAGES) python3 $(if $(filter /usr,$(ECTRANS_PREFIX)),libectrans-dev libfiat-dev)
	FIAT='$(FIAT)' $(PYTHON) $(ECTRANS_SOURCE)/packaging/survey.py '$(ECTRANS_PREFIX)' $(call ECTRANS_BUILD,$(PROFILE))

ectrans-libraries: ectrans-survey
	$(ECTRANS_MAKE) -f $(ECTRANS_SOURCE)/packaging/build.mk

# bfsht gets the feature mpi if that ecTrans uses MPI.
install-ectrans: ## Install bfsht and its drop-in for the ecTrans in ECTRANS, with the settings of install
	@$(MAKE) --no-print-directory PROFILE=$(INSTALL_PROFILE) ectrans-survey
	@mpi=$$(sed -n 's/^WITH_MPI := 1/mpi/p' $(call ECTRANS_BUILD,$(INSTALL_PROFILE))/settings.mk 2>/dev/null); \
		$(MAKE) --no-print-directory PROFILE=$(INSTALL_PROFILE) FEATURES="$(FEATURES) $$mpi" install
	@$(MAKE) --no-print-directory PROFILE=$(INSTALL_PROFILE) ectrans-libraries
	@$(TOOLS) SUDO='$(SUDO)' $(ECTRANS_SOURCE)/packaging/install.sh \
		'$(call ECTRANS_BUILD,$(INSTALL_PROFILE))' '$(DESTDIR)$(INSTALL_PREFIX)' '$(LIBDIR)'

lint: lint-ectrans
lint-ectrans: ## Run cppcheck on the drop-in for ecTrans and its tests
	@$(INSTALL_PACKAGES) cppcheck
	cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability --std=c++17 -DWITH_MPI=1 \
		-DECTRANS_VERSION=10100 -I$(ECTRANS_SOURCE)/src $(ECTRANS_SOURCE)

# ecTrans 1.6.0, with its headers and its benchmark.
ECTRANS_WHEEL := $(abspath build/ectrans-wheel)/ectrans4py

$(ECTRANS_WHEEL)/installed: $(ECTRANS_SOURCE)/tests/requirements.txt | $(LINTERS)/installed
	$(TEST_PYTHON) -m pip install --quiet --disable-pip-version-check --no-deps --upgrade --target $(dir $(@D)) -r $<
	chmod +x $(@D)/bin/*
	touch $@

ectrans-test-packages: mpi-packages
	@$(INSTALL_PACKAGES) g++ libectrans-dev libfiat-dev ectrans-utils libatlas-ecmwf-dev libeckit-dev

ectrans-test-programs:
	$(ECTRANS_MAKE) -f $(ECTRANS_SOURCE)/tests/programs/build.mk all $(if $(filter system,$(ECTRANS_NAME)),tests/atlas)

# Takes the profile, and further settings for the version with MPI and for the one without.
define install_both_dropins
	+$(MAKE) --no-print-directory PROFILE=$(1) install-ectrans ECTRANS=/usr CARGO_TARGET_DIR=$(MPI_TARGET_DIR) \
		PREFIX=$(abspath build/$(1)/ectrans/system/prefix) $(2)
	+$(MAKE) --no-print-directory PROFILE=$(1) install-ectrans ECTRANS=$(ECTRANS_WHEEL) ECTRANS_NAME=wheel \
		PREFIX=$(abspath build/$(1)/ectrans/wheel/prefix) $(3)
endef

# The library with MPI is fresh, but Cargo would compile it again without the dependencies of its test.
MORE_TEST_TARGETS += test-ectrans-dropin
test-ectrans-dropin: mpi-library $(ECTRANS_WHEEL)/installed | ectrans-test-packages ## Compare the drop-in for ecTrans with the real ones
	$(call install_both_dropins,$(PROFILE),CARGO=true)
	$(MAKE) --no-print-directory ectrans-test-programs ECTRANS=/usr
	$(MAKE) --no-print-directory ectrans-test-programs ECTRANS_NAME=wheel
	ECTRANS_BUILT=$(abspath $(BUILD))/ectrans ECTRANS_WHEEL=$(ECTRANS_WHEEL) MPIRUN='$(MPIRUN)' \
		$(TEST_PYTHON) -m pytest --quiet $(ECTRANS_SOURCE)/tests $(ARGS)

bench-ectrans: $(ECTRANS_WHEEL)/installed | ectrans-test-packages ## Run ecTrans's benchmarks on it and on the drop-in (ARGS=--help)
	$(call install_both_dropins,release,,CARGO_TARGET_DIR=$(MPI_TARGET_DIR) FEATURES=mpi)
	MPIRUN='$(MPIRUN)' $(TEST_PYTHON) benches/compare/ectrans_dropin.py \
		$(abspath build/release/ectrans) $(ECTRANS_WHEEL) $(ARGS)
