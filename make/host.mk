# The library inside a host: random calls, threads, signals, fork, memory, floating-point state, each BLAS and
# Valgrind. These tests need Linux and glibc.

.PHONY: test-host test-openblas-builds test-other-blas test-mkl test-valgrind

ifeq ($(shell uname -s),Linux)
MORE_TEST_TARGETS += test-host test-openblas-builds test-other-blas test-valgrind
endif

HOST := $(BUILD)/tests/host
HOST_TESTS := $(addprefix $(HOST)/,fields identical threads fork allocations exhaustion local_ranks)
# Just below and far above the stack of a worker.
THREAD_LOCAL_TESTS := $(addprefix $(HOST)/thread_locals-,2000000 40000000)
# Seeds of the random calls.
SEEDS ?= 1

# Runs a command that must succeed and print nothing.
silently = echo "$(1)"; $(1) >$(HOST)/$@.log 2>&1 && test ! -s $(HOST)/$@.log || { cat $(HOST)/$@.log; exit 1; }

$(HOST)/%: tests/host/%.c $(wildcard tests/host/*.h) tests/c/check.h include/bfsht.h $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -fopenmp -pthread $< -o $@ $(LINK_BFSHT) -ldl

$(HOST)/thread_locals-%: tests/host/thread_locals.c tests/host/host.h tests/c/check.h $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -DBYTES=$* $< -o $@ $(LINK_BFSHT)

$(HOST)/model: tests/host/model.f90 $(WARY)/check.o $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(WARY_FORTRAN) -I$(WARY) -fopenmp $< $(WARY)/check.o $(WARY)/bfsht.o -o $@ $(LINK_BFSHT)

test-host: $(THREAD_LOCAL_TESTS) $(HOST)/signals $(HOST)/contexts $(HOST)/openmp
test-host: $(HOST_TESTS) $(HOST)/random_calls $(HOST)/model ## Test the library inside a host (SEEDS="1 2 3")
	@nm -u $(HOST)/random_calls | grep -o 'bfsht_[a-z0-9_]*' >$(HOST)/called
	@! grep -o 'bfsht_[a-z0-9_]*(' include/bfsht.h | tr -d '(' | grep -vxFf $(HOST)/called || \
		{ echo "tests/host/random_calls.c must call these functions too"; exit 1; }
	@for seed in $(SEEDS); do $(call silently,$(HOST)/random_calls $(HOST)/random.plan $$seed); done
	@for program in $(HOST_TESTS); do $(call silently,$$program); done
	@for program in $(THREAD_LOCAL_TESTS) $(HOST)/signals; do $(call silently,OPENBLAS_NUM_THREADS=1 $$program); done
	@$(call silently,$(HOST)/contexts)
	@$(call silently,OMP_PROC_BIND=true OMP_WAIT_POLICY=passive $(HOST)/openmp)
	@$(call silently,OMP_STACKSIZE=256K $(HOST)/model)

# A program whose callbacks have a context runs with a stack that is not executable.
$(HOST)/contexts: tests/fortran/contexts.f90 $(WARY)/check.o $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(WARY_FORTRAN) -I$(WARY) $< $(WARY)/check.o $(WARY)/bfsht.o -o $@ $(LINK_BFSHT) -Wl,-z,noexecstack

# Debian keeps each build of a BLAS in a folder of its own, and prefers OpenBLAS with pthreads to all of these.
BLAS_FOLDERS ?= /usr/lib/$(shell $(CC) -print-multiarch)
OPENBLAS_FOLDERS ?= $(BLAS_FOLDERS)/openblas
TWO_BLAS_THREADS := OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=2 BLIS_NUM_THREADS=2 MKL_NUM_THREADS=2 \
	OMP_WAIT_POLICY=passive

$(HOST)/wrapper/libopenblas.so.0: tests/host/wrapper.c tests/c/check.h
	@mkdir -p $(@D)
	$(COMPILE_C) -shared -fPIC $< -o $@ -ldl

$(HOST)/static_blas: tests/host/static_blas.c tests/host/host.h tests/c/check.h $(STATIC_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -pthread $< -o $@ $(LDFLAGS) -Wl,--wrap=dtrtrs_,--gc-sections $(STATIC_LIBRARY) \
		$(OPENBLAS_FOLDERS)-pthread/libopenblas.a -l:libgfortran.so.5 -ldl -lm

test-openblas-builds: $(addprefix $(HOST)/,busy_blas static_blas wrapper/libopenblas.so.0)
test-openblas-builds: $(HOST)/threads $(HOST)/fork ## Test threads with each build of OpenBLAS, and behind a wrapper
	@$(INSTALL_PACKAGES) libopenblas0-openmp libopenblas0-serial
	@for build in pthread openmp serial; do \
		test -e $(OPENBLAS_FOLDERS)-$$build/libopenblas.so.0 || { echo "no $(OPENBLAS_FOLDERS)-$$build"; exit 1; }; done
	@for build in openmp serial; do for program in $(HOST)/threads $(HOST)/fork; do \
		$(call silently,LD_LIBRARY_PATH=$(OPENBLAS_FOLDERS)-$$build $$program); done; done
	@for build in pthread openmp serial; do \
		$(call silently,$(TWO_BLAS_THREADS) LD_LIBRARY_PATH=$(OPENBLAS_FOLDERS)-$$build $(HOST)/busy_blas); done
	@for build in pthread openmp; do $(call silently,$(TWO_BLAS_THREADS) LD_LIBRARY_PATH=$(HOST)/wrapper \
		BACK_END=$(OPENBLAS_FOLDERS)-$$build/libopenblas.so.0 $(HOST)/busy_blas); done
	@install -D $(OPENBLAS_FOLDERS)-pthread/libopenblas.so.0 $(HOST)/wheel.libs/libopenblas.so
	@$(call silently,$(TWO_BLAS_THREADS) LD_LIBRARY_PATH=$(HOST)/wrapper NEIGHBOUR=$(HOST)/wheel.libs/libopenblas.so \
		BACK_END=$(OPENBLAS_FOLDERS)-pthread/libopenblas.so.0 $(HOST)/busy_blas)
	@$(call silently,$(HOST)/static_blas)

# A library that is missing cannot be preloaded, which the loader says, and so the test fails.
REFERENCE_BLAS = $(BLAS_FOLDERS)/blas/libblas.so.3:$(BLAS_FOLDERS)/lapack/liblapack.so.3
BLIS = $(BLAS_FOLDERS)/blis-pthread/libblis.so.4:$(BLAS_FOLDERS)/lapack/liblapack.so.3
WIDE_BLAS = $(BLAS_FOLDERS)/openblas64-pthread/libopenblas64.so.0 $(BLAS_FOLDERS)/blas64/libblas64.so.3

test-other-blas: $(HOST)/lone_blas
test-other-blas: $(HOST)/busy_blas $(HOST)/wide_integers ## Test BLIS, the reference BLAS, and those of 64-bit integers
	@$(INSTALL_PACKAGES) libblas3 liblapack3 libblis4-pthread libopenblas64-0-pthread libblas64-3
	@for blas in $(REFERENCE_BLAS) $(BLIS); do \
		$(call silently,$(TWO_BLAS_THREADS) LD_PRELOAD=$$blas $(HOST)/busy_blas); done
	@for count in NUM_THREADS JC_NT IC_NT JR_NT; do \
		$(call silently,env BLIS_$$count=2 LD_PRELOAD=$(BLIS) $(HOST)/lone_blas); done
	@for blas in $(WIDE_BLAS); do $(call silently,LD_PRELOAD=$$blas $(HOST)/wide_integers); done

MKL_LIBRARY ?= $(MKLROOT)/lib/libmkl_rt.so

test-mkl: $(HOST)/busy_blas $(HOST)/wide_integers ## Test with an MKL of your own (MKLROOT or MKL_LIBRARY)
	@$(call silently,$(TWO_BLAS_THREADS) LD_PRELOAD=$(MKL_LIBRARY) $(HOST)/busy_blas)
	@$(call silently,MKL_INTERFACE_LAYER=ILP64 LD_PRELOAD=$(MKL_LIBRARY) $(HOST)/wide_integers)

# Valgrind has no AVX-512, so on x86 this runs the AVX2 kernels. The tests on outside data would take minutes.
VALGRIND := OPENBLAS_NUM_THREADS=1 valgrind --quiet --error-exitcode=1 --leak-check=full \
	--read-inline-info=no --fair-sched=yes --suppressions=tests/host/valgrind.supp
VALGRIND_TESTS := $(filter-out %/reference,$(C_TESTS) $(FORTRAN_TOPICS:%=$(PLAIN)/%))
OBJCOPY ?= objcopy

$(VALGRIND_TESTS:%=%.renamed.o): %.renamed.o: %.o
	$(OBJCOPY) --redefine-sym main=$* --keep-global-symbol $* $< $@

$(HOST)/in_turn: tests/host/in_turn.c tests/c/check.h $(VALGRIND_TESTS:%=%.renamed.o) $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_C) -pthread -c $< -o $@.o
	$(COMPILE_FORTRAN) -fopenmp -rdynamic $@.o $(filter %.o,$^) $(PLAIN)/check.o $(FORTRAN_MODULE) -o $@ \
		$(LINK_BFSHT) -ldl

test-valgrind: $(VALGRIND_TESTS) $(CXX_TEST) $(HOST)/in_turn
test-valgrind: $(HOST)/random_calls ## Run the C and Fortran tests under Valgrind
	@$(INSTALL_PACKAGES) valgrind
	@$(VALGRIND) $(HOST)/in_turn $(VALGRIND_TESTS)
	$(VALGRIND) $(CXX_TEST)
	$(VALGRIND) $(HOST)/random_calls $(HOST)/valgrind.plan 1 500
