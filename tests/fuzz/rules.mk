# Each tests/fuzz/NAME.c is a libFuzzer target, built with ASan and UBSan. It may #include kernel
# sources, and is linked with what it needs of the command and with FUZZ_SOURCES_NAME, if that is
# set. fuzz.t runs them; `make fuzz SECONDS=600 [FUZZERS=elf]` runs each for that long.

FUZZ_CC ?= clang
FUZZ_BUILD := $(BUILD)/tests/fuzz
FUZZERS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_TARGETS := $(FUZZERS:%=$(FUZZ_BUILD)/%)
FUZZ_FLAGS := $(COMMAND_FLAGS) $(KERNEL_INCLUDES) $(SANITIZE)
FUZZ_COMMAND_OBJECTS := $(patsubst %.c,$(FUZZ_BUILD)/%.o,$(filter-out %/main.c,$(COMMAND_SOURCES)))
SECONDS := 60

TEST_PREREQUISITES += $(call if_there,libfuzzer,$(FUZZ_TARGETS))

$(FUZZ_COMMAND_OBJECTS): $(FUZZ_BUILD)/%.o: %.c
	$(call say,CC)
	$(Q)$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

$(FUZZ_BUILD)/command.a: $(FUZZ_COMMAND_OBJECTS)
	$(call say,AR)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

# The target's own source comes last, since it is the one whose headers -MMD records.
$(FUZZ_TARGETS): $(FUZZ_BUILD)/%: tests/fuzz/%.c $(FUZZ_BUILD)/command.a
	$(call say,CC)
	$(Q)$(FUZZ_CC) $(FUZZ_FLAGS_$*) $(FUZZ_FLAGS) -fsanitize=fuzzer -MMD -MP -o $@ \
		$(FUZZ_SOURCES_$*) $< $(FUZZ_BUILD)/command.a $(COMMAND_LIBRARIES)

-include $(FUZZ_TARGETS:=.d) $(FUZZ_COMMAND_OBJECTS:.o=.d)

.PHONY: fuzz
fuzz: all $(FUZZ_TARGETS)
	@BUILD='$(abspath $(BUILD))' PATH='$(abspath $(BUILD))/bin':"$$PATH" FUZZ_SECONDS='$(SECONDS)' \
		prove --verbose tests/fuzz/fuzz.t :: $(FUZZERS)
