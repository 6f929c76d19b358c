# Builds the test programs against the real ecTrans, in the drop-in's folder. make/ectrans.mk calls it with SOURCE.

include settings.mk

PROGRAMS := $(SOURCE)/dropins/ectrans/tests/programs
DEFINES := -DWITH_MPI=$(WITH_MPI) -DVERSION=$(VERSION_NUMBER)
PRECISIONS := dp $(if $(findstring _sp.,$(FORTRAN_LIBRARIES)),sp)
# LD_LIBRARY_PATH comes before this kind of run path.
LINK := -Wl,--enable-new-dtags,-rpath,$(ECTRANS_LIBDIR) $(FIAT_LIBDIR:%=-L% -lfiat)
FORTRAN_PROGRAMS := $(foreach name,routines latlon mistakes,$(PRECISIONS:%=tests/%/$(name)))
libraries_of = $(addprefix $(ECTRANS_LIBDIR)/,$(foreach library,$(FORTRAN_LIBRARIES),\
	$(if $(findstring _$(1).,$(library))$(findstring common,$(library)),$(library))))
MODULES := host inquiries transforms collectives

.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all
all: $(FORTRAN_PROGRAMS) tests/transi tests/transi_alone

tests/records.o: $(PROGRAMS)/records.c $(PROGRAMS)/records.h
	@mkdir -p $(PRECISIONS:%=tests/%)
	$(CC) -std=c99 -Wall -Wextra -pedantic $(WERROR) -c $< -o $@

# Where the routines have a suffix, macros give them their plain names. So all goes through the preprocessor at once.
tests/interfaces.h: tests/records.o
	ls $(HEADERS)/ectrans | sed -n '/^transi.h/d; /^version.h/d; s/.*\.h$$/#include "&"/p; s/.*"\(.*\)_dp.h"/#define \1 \1_dp/p' >$@

$(FORTRAN_PROGRAMS): tests/%: $(wildcard $(PROGRAMS)/*.F90) tests/interfaces.h
	mkdir -p $@.modules
	printf '#include "%s.F90"\n' $(if $(filter routines,$(@F)),$(MODULES),host) $(@F) >$@.all.F90
	$(FC) -Wall -Wextra $(WERROR) -ffree-line-length-none $(DEFINES) -DREAL_BYTES=$(if $(filter sp,$(*D)),4,8) -J$@.modules \
		-I$(PROGRAMS) -Itests -I$(HEADERS)/ectrans $@.all.F90 tests/records.o -o $@ $(call libraries_of,$(*D)) $(LINK)

tests/transi tests/transi_alone: tests/%: $(PROGRAMS)/%.c $(PROGRAMS)/transi_host.h tests/records.o
	$(CC) -std=c99 -Wall -Wextra -pedantic $(WERROR) $(DEFINES) -idirafter $(HEADERS) $< tests/records.o -o $@ \
		$(ECTRANS_LIBDIR)/$(C_LIBRARIES) -lm $(LINK)

tests/atlas: $(PROGRAMS)/atlas.cpp tests/records.o
	$(CXX) -std=c++17 -Wall -Wextra $(WERROR) $^ -o $@ -latlas_ecmwf -leckit_mpi -leckit
