# The flags that differ between Fortran compilers.

FORTRAN_VERSION := $(shell $(FC) --version 2>/dev/null | head -n 1)
# A compiler that is yet to be installed is known by its name.
fortran_is = $(strip $(foreach name,$(1),$(findstring $(name),$(or $(FORTRAN_VERSION),$(FC)))))

ifneq ($(call fortran_is,GNU gfortran),)
FORTRAN_WARNINGS = -std=f2008 -Wall -Wextra -pedantic $(WERROR)
FORTRAN_RECURSIVE := -frecursive
FORTRAN_WARY := -fdefault-integer-8 -fcheck=all,no-array-temps -ffpe-trap=invalid,zero,overflow
else ifneq ($(call fortran_is,flang),)
FORTRAN_WARY := -fdefault-integer-8
endif

# Goes in front of the folder for module files. `$()` keeps the space.
FORTRAN_MODULE_FLAG ?= $(if $(call fortran_is,ifx ifort nvfortran),-module $(),-J)

# One compiler cannot read another's module files, so this file changes when the compiler does.
FORTRAN_COMPILER := $(BUILD)/fortran-compiler
$(FORTRAN_COMPILER): FORCE | fortran-packages
	@mkdir -p $(@D)
	@now="$(FC) $$($(FC) --version 2>&1 | head -n 1)"; [ "$$now" = "$$(cat $@ 2>/dev/null)" ] || echo "$$now" >$@
