# `make mutants` breaks rules in a copy of the kernel, one at a time, to see the tests catch each.

.PHONY: mutants
mutants: all
	@BUILD='$(abspath $(BUILD))' CACHE='$(abspath $(CACHE))' CROSS='$(CROSS)' tests/rules/mutate
