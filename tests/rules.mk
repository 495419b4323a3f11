# Every test prints TAP, and prove runs them all. `make test TESTS=tests/guest/mi/*.c` runs some.

HOST_TEST_SOURCES := $(wildcard tests/host/*_test.c)
HOST_TESTS := $(HOST_TEST_SOURCES:%.c=$(BUILD)/%)
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
HOST_TEST_FLAGS := -std=gnu11 -D_GNU_SOURCE $(WARNINGS) $(KERNEL_INCLUDES) -iquote tools

# The scripts come first because they are the slowest.
TESTS ?= $(wildcard tests/*/*.t tests/*/*.bats) $(HOST_TEST_SOURCES) \
	$(wildcard tests/guest/*/*.c)
TEST_PREREQUISITES := $(HOST_TESTS)

-include $(wildcard tests/*/rules.mk)

$(HOST_TESTS): $(BUILD)/%: %.c
	$(call say,CC)
	$(Q)$(CC) $(HOST_TEST_FLAGS) $(SANITIZE) -MMD -MP -o $@ $< -lcmocka

-include $(HOST_TESTS:=.d)

# Packages come first, in a make of their own, since the rules look at what is installed.
.PHONY: test test-all run-tests
test test-all:
	@tools/packages.sh tools/packages.txt tests/packages.txt
	@$(MAKE) run-tests $(if $(filter test-all,$@),FULL=1)

run-tests: all $(TEST_PREREQUISITES)
	@BUILD='$(abspath $(BUILD))' CACHE='$(abspath $(CACHE))' CROSS='$(CROSS)' FULL='$(FULL)' \
		PATH='$(abspath $(BUILD))/bin':"$$PATH" MAKEFLAGS= \
		prove --jobs $(JOBS) --timer --failures --exec tests/run.sh $(TESTS)
