# The drop-in for SHTns in dropins/shtns.

.PHONY: shtns install-shtns lint-shtns test-shtns test-shtns-peer test-shtns-install

SHTNS := dropins/shtns
SHTNS_BUILD := $(BUILD)/shtns
SHTNS_SOURCES := $(wildcard $(SHTNS)/src/*.c)
SHTNS_LIBRARY := $(SHTNS_BUILD)/libshtns$(suffix $(SHARED_LIBRARY))
COMPILE_SHTNS = $(COMPILE_C) -I$(SHTNS)/include -Wconversion -Wshadow -Wmissing-prototypes -Wundef -pthread -fPIC

# The library finds bfsht beside itself, and its calls of its own functions never reach another SHTns.
ifeq ($(suffix $(SHARED_LIBRARY)),.dylib)
SHTNS_LINK = -dynamiclib -install_name @rpath/$(@F) -Wl,-rpath,@loader_path
else
SHTNS_LINK = -shared -Wl,-soname,$(@F),-rpath,'$$ORIGIN',-Bsymbolic,--no-undefined
endif

$(SHTNS_BUILD)/%.o: $(SHTNS)/src/%.c $(SHTNS)/src/internal.h $(SHTNS)/include/shtns.h include/bfsht.h | packages
	@mkdir -p $(@D)
	$(COMPILE_SHTNS) -c $< -o $@

$(SHTNS_LIBRARY): $(SHTNS_SOURCES:$(SHTNS)/src/%.c=$(SHTNS_BUILD)/%.o) $(SHARED_LIBRARY)
	$(COMPILE_SHTNS) $(SHTNS_LINK) $(filter %.o,$^) -o $@ $(LDFLAGS) -L$(LIBRARY_DIR) -lbfsht -lm -ldl

shtns: $(SHTNS_LIBRARY) ## Build the drop-in for SHTns

install-shtns: install ## Install bfsht and its drop-in for SHTns, with the settings of install
	@$(MAKE) --no-print-directory PROFILE=$(INSTALL_PROFILE) FEATURES='$(INSTALL_FEATURES)' shtns
	@$(TOOLS) SUDO='$(SUDO)' $(SHTNS)/packaging/install.sh \
		'$(SHTNS_BUILD:build/$(PROFILE)%=build/$(INSTALL_PROFILE)%)' '$(DESTDIR)$(INSTALL_PREFIX)' '$(LIBDIR)'

lint: lint-shtns
lint-shtns: | packages ## Run GCC's static analyzer on the drop-in for SHTns
	for source in $(SHTNS_SOURCES); do $(COMPILE_SHTNS) -Werror -fanalyzer -c $$source -o /dev/null || exit 1; done

# The real SHTns, which only the comparison loads. pip compiles it in about a minute, and keeps the result.
SHTNS_PEER := build/shtns-peer

$(SHTNS_PEER)/installed: $(SHTNS)/tests/requirements.txt | $(LINTERS)/installed
	@$(INSTALL_PACKAGES) python3-dev libfftw3-dev
	$(TEST_PYTHON) -m pip install --quiet --disable-pip-version-check --no-deps --upgrade --target $(@D) -r $<
	touch $@

MORE_TEST_TARGETS += test-shtns
test-shtns: test-shtns-peer test-shtns-install ## Compare the drop-in for SHTns with the real one, and use it installed

test-shtns-peer: $(SHTNS_LIBRARY) $(SHTNS_PEER)/installed $(LINTERS)/installed
	DROPIN=$(abspath $<) LD_LIBRARY_PATH=$(LIBRARY_DIR)$${LD_LIBRARY_PATH:+:$$LD_LIBRARY_PATH} PYTHONPATH=$(SHTNS_PEER) \
		OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 $(TEST_PYTHON) -m pytest --quiet $(SHTNS)/tests $(ARGS)

test-shtns-install: $(SHTNS_LIBRARY) | fortran-packages
	@$(INSTALL_PACKAGES) g++ cmake pkg-config valgrind
	$(CONSUMER_TOOLS) $(SHTNS)/tests/installed.sh
