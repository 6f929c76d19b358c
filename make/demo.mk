# The Rust examples. tests/api/demo.rs checks the demo's numbers and its handling of files.

.PHONY: demo test-examples

demo: | packages ## Plan, transform there and back, and print times and error (ARGS=--help)
	$(CARGO_WITH_BLAS) run --release $(CARGO_FEATURES) --example demo -- $(ARGS)

TEST_TARGETS += test-examples
test-examples: | packages
	$(CARGO_WITH_BLAS) run --profile $(PROFILE) $(CARGO_FEATURES) --example quickstart | \
		grep -x 'a(3,2) = 1.000000000000'
	$(CARGO_WITH_BLAS) run --profile $(PROFILE) $(CARGO_FEATURES) --example demo -- --degree 63
