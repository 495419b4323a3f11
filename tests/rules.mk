# Every test prints TAP, and harness.pl runs them all. `make test TESTS=tests/guest/mi/*.c` runs some.

HOST_TEST_SOURCES := $(wildcard tests/host/*_test.c)
HOST_TESTS := $(HOST_TEST_SOURCES:%.c=$(BUILD)/%)
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
HOST_TEST_FLAGS := -std=gnu11 -D_GNU_SOURCE $(WARNINGS) $(KERNEL_INCLUDES) -iquote tools

# The scripts come first because they are the slowest.
TESTS ?= $(wildcard tests/*/*.t tests/*/*.bats) $(HOST_TEST_SOURCES) \
	$(wildcard tests/guest/*/*.c)
# $(call if_there,TOOL,TARGETS): nothing if the tool is missing. Their tests then skip themselves.
if_there = $(if $(shell CC='$(CC)' FUZZ_CC='$(FUZZ_CC)' tests/support/missing.sh $(1)),,$(2))
TEST_PREREQUISITES := $(call if_there,cmocka,$(HOST_TESTS))

-include $(wildcard tests/*/rules.mk)

$(HOST_TESTS): $(BUILD)/%: %.c
	$(call say,CC)
	$(Q)$(CC) $(HOST_TEST_FLAGS) $(SANITIZE) -MMD -MP -o $@ $< -lcmocka

-include $(HOST_TESTS:=.d)

# Packages come first, in a make of their own, since the rules look at what is installed.
.PHONY: test test-all test-programs run-tests
test test-all:
	@tools/packages.sh tools/packages.txt tests/packages.txt
	@$(MAKE) run-tests $(if $(filter test-all,$@),FULL=1)

test-programs: all $(TEST_PREREQUISITES)

run-tests: test-programs
	@BUILD='$(abspath $(BUILD))' CACHE='$(abspath $(CACHE))' CROSS='$(CROSS)' FULL='$(FULL)' \
		PATH='$(abspath $(BUILD))/bin':"$$PATH" MAKEFLAGS= \
		tests/harness.pl $(JOBS) $(TESTS)
