# The paper's tables.

.PHONY: bench-paper test-paper

# Rows to run, such as "1250 5000" or "--table=3 40000". Empty means all, which needs 14 GB.
PAPER_ROWS ?=

bench-paper: | packages ## Reproduce the paper's Tables 1 to 6 (PAPER_ROWS="1250 2500" picks sizes)
	@$(CARGO_WITH_BLAS) bench $(CARGO_FEATURES) --bench paper -- $(PAPER_ROWS)

MORE_TEST_TARGETS += test-paper
test-paper: | packages ## Check the errors and the memory of the paper's smallest rows
	$(CARGO_WITH_BLAS) test --profile $(PROFILE) $(CARGO_FEATURES) --bench paper -- --untimed 1250 2500
