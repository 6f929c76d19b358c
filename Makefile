# `make help` lists the targets. This file holds the settings; the rules are in make/*.mk.

# dev is optimised and keeps its overflow checks; release is what gets installed and measured.
PROFILE ?= dev
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PYTHON ?= python3
# Make's own default is f77.
ifeq ($(origin FC),default)
FC := gfortran
endif
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
FFLAGS ?= -O2 -g
# Cargo features to add, such as mpi.
FEATURES ?=
# Linker flags of a BLAS and LAPACK to use in place of OpenBLAS.
BFSHT_BLAS_LIBS ?=
# The target of a cross build, such as aarch64-unknown-linux-gnu. CC must compile for it too.
CARGO_BUILD_TARGET ?=
# CI sets this to -Werror.
WERROR ?=

ifneq ($(CARGO_BUILD_TARGET),)
ifneq ($(origin CC),default)
export CARGO_TARGET_$(shell echo $(CARGO_BUILD_TARGET) | tr a-z.- A-Z__)_LINKER ?= $(CC)
# Some crates run on this machine while the library compiles, and have parts in C.
export HOST_CC ?= cc
endif
endif

ifeq ($(PROFILE),dev)
LIBRARY_DIR := $(abspath $(CARGO_TARGET_DIR)/$(CARGO_BUILD_TARGET))/debug
else ifeq ($(PROFILE),release)
LIBRARY_DIR := $(abspath $(CARGO_TARGET_DIR)/$(CARGO_BUILD_TARGET))/release
else
$(error PROFILE is "$(PROFILE)"; it must be dev or release)
endif
# Make names OpenBLAS to Cargo like any other BLAS, which spares compiling the downloader of openblas-src.
# The flags are looked up when a recipe runs, since its prerequisites may have installed the libraries.
link_flags = $(shell $(TOOLS) scripts/link-flags $(1))
BLAS_LIBS = $(call link_flags,blas)
# The crate mpi-sys would keep the MPI that it first found. It looks again when CPPFLAGS changes.
MPI_CHECKSUM = $(firstword $(shell $(MPICC) -show 2>/dev/null | cksum))
MPI_ENVIRONMENT = MPICC='$(MPICC)' BFSHT_MPI_RUN_PATHS='$(call link_flags,mpi)' \
	CPPFLAGS='$(CPPFLAGS) -DBFSHT_MPI_CHECKSUM=$(MPI_CHECKSUM)'
CARGO_WITH_BLAS = BFSHT_BLAS_LIBS='$(BLAS_LIBS)' $(if $(findstring mpi,$(FEATURES)),$(MPI_ENVIRONMENT)) $(CARGO)
CARGO_FEATURES := --no-default-features $(FEATURES:%=--features %)
BUILD := build/$(PROFILE)$(CARGO_BUILD_TARGET:%=-%)
SHARED_LIBRARY := $(LIBRARY_DIR)/libbfsht.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
STATIC_LIBRARY := $(LIBRARY_DIR)/libbfsht.a
FORTRAN_MODULE := $(BUILD)/bfsht.o

COMPILE_C = $(CC) -std=c99 -Wall -Wextra -pedantic $(WERROR) $(CFLAGS) -Iinclude
COMPILE_CXX = $(CXX) -std=c++11 -Wall -Wextra -pedantic $(WERROR) $(CXXFLAGS) -Iinclude
COMPILE_FORTRAN = $(FC) $(FORTRAN_WARNINGS) $(FFLAGS) -I$(BUILD) $(FORTRAN_MODULE_FLAG)$(@D)
LINK_BFSHT = $(LDFLAGS) -L$(LIBRARY_DIR) -Wl,-rpath,$(LIBRARY_DIR) -lbfsht -lm
# Before version 4.4, make does not export the variables of its command line to $(shell).
TOOLS = $(foreach name,CC CXX FC MPICC MPIRUN PYTHON BFSHT_BLAS_LIBS PKG_CONFIG PKG_CONFIG_PATH LIBRARY_PATH,\
	$(if $($(name)),$(name)='$($(name))'))
INSTALL_PACKAGES = $(strip $(TOOLS)) scripts/install-packages

# Each file in make/ adds its tests: to the first list if they need only Rust, C, Fortran and BLAS, else to the second.
TEST_TARGETS :=
MORE_TEST_TARGETS :=

.DEFAULT_GOAL := library
.DELETE_ON_ERROR:
.SUFFIXES:

FIRST := make/core.mk make/compilers.mk
include $(FIRST) $(filter-out $(FIRST),$(sort $(wildcard make/*.mk)))

.PHONY: test test-all
test: $(TEST_TARGETS) ## Run the tests of Rust, C and Fortran, which need only their compilers and BLAS
test-all: test $(MORE_TEST_TARGETS) ## Run those, and the tests of embedding, installation, MPI, Python and the manual
