# Builds the drop-in for one installation of ecTrans, in the folder where survey.py has written settings.mk.
# make/ectrans.mk calls it with the compilers, SOURCE, the root of bfsht, and LIBRARY_DIR, the folder of its library.

include settings.mk

COMMA := ,

SRC := $(SOURCE)/dropins/ectrans/src
# Each version has a core of its own, so that both can be in one prefix.
CORE := libbfsht_ectrans-$(VERSION).so
objects_in = $(patsubst $(SRC)/%.cpp,%.o,$(wildcard $(1:%=$(SRC)/%/*.cpp)))
CORE_OBJECTS := $(call objects_in,base layout engine fortran)
C_OBJECTS := $(call objects_in,transi)

DEFINES := -DWITH_MPI=$(WITH_MPI) -DECTRANS_VERSION=$(VERSION_NUMBER) -DECTRANS_VERSION_TEXT='"$(VERSION)"'
ifeq ($(WITH_MPI),1)
CORE_OBJECTS += base/mpl.o
# The C compiler of MPI knows where that is. These macros keep its old C++ interface out.
MPI_FLAGS := $(shell $(MPICC) -show)
DEFINES += $(patsubst -I%,-isystem %,$(filter -I%,$(MPI_FLAGS))) -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX
MPI_LIBS := $(filter -L% -l% -Wl%,$(MPI_FLAGS)) $(shell MPICC='$(MPICC)' $(SOURCE)/scripts/link-flags mpi)
FIAT_LIBS := -L$(FIAT_LIBDIR) -lfiat $(if $(filter /usr/lib%,$(FIAT_LIBDIR)),,-Wl$(COMMA)-rpath$(COMMA)$(FIAT_LIBDIR))
endif

# ISO_Fortran_binding.h belongs to the Fortran compiler.
COMPILE_CXX = $(CXX) -std=c++17 -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -pedantic $(WERROR) $(CXXFLAGS) \
	-fPIC -fopenmp $(DEFINES) -I$(SRC) -I$(SOURCE)/include \
	-idirafter $(HEADERS) -idirafter $(shell $(FC) -print-file-name=include)
COMPILE_FORTRAN = $(FC) $(FFLAGS) -fPIC
# Each library finds the core and bfsht beside itself.
SHARED = -shared -Wl,-soname,$@,-rpath,'$$ORIGIN',--as-needed,--no-undefined,-rpath-link,$(LIBRARY_DIR) $(LDFLAGS)

.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all FORCE
all: $(FORTRAN_LIBRARIES) $(C_LIBRARIES)

# It changes when they do.
compilers: FORCE
	@now='$(CXX) $(CXXFLAGS) $(FC) $(MPI_FLAGS)'; [ "$$now" = "$$(cat $@ 2>/dev/null)" ] || echo "$$now" >$@

$(call objects_in,*): %.o: $(SRC)/%.cpp settings.mk compilers
	@mkdir -p $(@D)
	$(COMPILE_CXX) -MMD -MP -c $< -o $@

base/mpl.o fortran/bridge.o: %.o: $(SRC)/%.f90 settings.mk compilers
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) $(FORTRAN_WARNINGS:f2008=f2018) $(FIAT_MODULES:%=-I%) -c $< -o $@

$(CORE): $(CORE_OBJECTS)
	$(CXX) $(SHARED) -fopenmp $^ -o $@ -L$(LIBRARY_DIR) -lbfsht $(FIAT_LIBS) $(MPI_LIBS)

# The declarations in these are ecTrans's, so they get no warnings.
$(FORTRAN_LIBRARIES:%=%.o): %.o: %.f90 fortran/bridge.o
	$(COMPILE_FORTRAN) -O1 -g0 -c $< -o $@

$(FORTRAN_LIBRARIES): %: %.o $(CORE)
	$(FC) $(SHARED) $^ -o $@

$(C_LIBRARIES): $(C_OBJECTS) $(CORE)
	$(CXX) $(SHARED) $^ -o $@ -L$(LIBRARY_DIR) -lbfsht $(FIAT_LIBS)

-include $(wildcard */*.d)
