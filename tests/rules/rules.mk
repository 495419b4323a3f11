# `make mutants` breaks rules in a copy of the tree, one at a time, to see the tests catch each.

.PHONY: mutants
mutants:
	@BUILD='$(abspath $(BUILD))' CACHE='$(abspath $(CACHE))' CROSS='$(CROSS)' JOBS='$(JOBS)' \
		tests/rules/mutate
