# The example models, which docs/examples.md describes.

.PHONY: models test-models galewsky-picture

MODELS := $(BUILD)/models
MODEL_PROGRAMS := $(addprefix $(MODELS)/,shallow_water alignment alignment_check) $(BUILD)/examples/c/fourier_bessel
MODEL_PROGRAMS += $(BUILD)/examples/fortran/ported_model $(BUILD)/examples/fortran/molecule
MODEL_PROGRAMS += $(BUILD)/examples/fortran/multipoles

models: $(MODEL_PROGRAMS) ## Build the example models

# Each program's sources stand in the order in which their modules are used.
$(MODELS)/shallow_water: $(patsubst %,examples/fortran/shallow_water/%.f90,one_process model cases picture main)
$(MODELS)/alignment: examples/fortran/alignment/main.f90 $(MODELS)/rotor.o
$(MODELS)/alignment_check: examples/fortran/alignment/check.f90 $(MODELS)/rotor.o

$(MODELS)/rotor.o: examples/fortran/alignment/rotor.f90 $(FORTRAN_MODULE)
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) -c $< -o $@

$(filter $(MODELS)/%,$(MODEL_PROGRAMS)): $(FORTRAN_MODULE) $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(COMPILE_FORTRAN) $(filter %.f90 %.o,$^) -o $@ $(LINK_BFSHT)

TEST_TARGETS += test-models
test-models: WERROR := -Werror
test-models: $(MODEL_PROGRAMS) ## Run short versions of the example models, which check themselves
	$(MODELS)/shallow_water steady 42 120
	$(MODELS)/shallow_water jet 127 12 $(MODELS)/hour12.ppm
	$(MODELS)/alignment_check
	$(MODELS)/alignment > $(MODELS)/alignment.txt
	$(BUILD)/examples/c/fourier_bessel
	$(BUILD)/examples/fortran/ported_model
	$(BUILD)/examples/fortran/molecule
	$(BUILD)/examples/fortran/multipoles

galewsky-picture: $(MODELS)/shallow_water ## Run the unstable jet for six days and redraw docs/images/galewsky.png
	@$(INSTALL_PACKAGES) netpbm
	$< jet 170 144 $(MODELS)/day6.ppm
	pnmtopng -compression 9 $(MODELS)/day6.ppm > docs/images/galewsky.png
