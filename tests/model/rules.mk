# The model, the image that scenarios are played in, and the kernel built for the host.

MODEL_BUILD := $(BUILD)/tests/model
STAGE_IMAGE := $(MODEL_BUILD)/stage.elf
STAGE_SOURCES := $(addprefix tests/model/stage/,stage.S guest.c player.c)

# The fake machine's headers come before those of arch/.
MACHINE_INCLUDES := -Itests/model/machine -Itests/model -idirafter lib/include \
	'-DSTAGE_IMAGE="$(STAGE_IMAGE)"'
MACHINE_FLAGS := $(MACHINE_INCLUDES) $(KERNEL_INCLUDES) -std=gnu11 -D_GNU_SOURCE \
	-fno-strict-aliasing
MACHINE_SOURCES := $(filter-out kernel/base/objects.c,$(wildcard kernel/*.c kernel/*/*.c kernel/*/*/*.c)) \
	$(wildcard tests/model/machine/*.c) tests/model/stage/image.c
MODEL_SOURCES := $(MACHINE_SOURCES) $(wildcard tests/model/*.c tests/model/rules/*.c) \
	tests/model/stage/player.c
MODEL_OBJECTS := $(MODEL_SOURCES:%.c=$(MODEL_BUILD)/objects/%.o)

WRITER_OBJECTS := $(addprefix $(MODEL_BUILD)/objects/tests/model/source/,dialect.o write.o)

TEST_PREREQUISITES += $(MODEL_BUILD)/compare $(MODEL_BUILD)/write_source

$(STAGE_IMAGE): $(STAGE_SOURCES) $(wildcard tests/model/stage/*.h) tests/model/scenario.h \
		$(SYSROOT_READY) | $(BUILD)/bin/remi
	$(call say,CC)
	$(Q)$(BUILD)/bin/remi cc -O2 $(WARNINGS) -Itests/model -nostartfiles -s -o $@ $(STAGE_SOURCES)

$(foreach kind,objects fuzz,$(MODEL_BUILD)/$(kind)/tests/model/stage/image.o): $(STAGE_IMAGE)

$(MODEL_OBJECTS) $(WRITER_OBJECTS): $(MODEL_BUILD)/objects/%.o: %.c
	$(call say,CC)
	$(Q)$(CC) $(MACHINE_FLAGS) $(WARNINGS) $(SANITIZE) -MMD -MP -c -o $@ $<

$(MODEL_BUILD)/compare: $(MODEL_OBJECTS)
	$(call say,LD)
	$(Q)$(CC) $(SANITIZE) -o $@ $^

$(MODEL_BUILD)/write_source: $(WRITER_OBJECTS) \
		$(filter %/generate.o %/pools.o %/stage/image.o $(MODEL_BUILD)/objects/tests/model/rules/%,$(MODEL_OBJECTS))
	$(call say,LD)
	$(Q)$(CC) $(SANITIZE) -o $@ $^

# tests/fuzz/templates.c has the same host build, with libFuzzer's instrumentation.
FUZZ_FLAGS_templates := $(MACHINE_INCLUDES)
FUZZ_SOURCES_templates := \
	$(patsubst %.c,$(MODEL_BUILD)/fuzz/%.o,$(MACHINE_SOURCES) tests/model/pools.c)

$(BUILD)/tests/fuzz/templates: $(FUZZ_SOURCES_templates)

# The table of traps holds functions of several types on purpose, which clang 17 and later report.
$(FUZZ_SOURCES_templates): $(MODEL_BUILD)/fuzz/%.o: %.c
	$(call say,CC)
	$(Q)$(FUZZ_CC) $(MACHINE_FLAGS) $(SANITIZE) -fno-sanitize=function -fsanitize=fuzzer-no-link \
		-MMD -MP -c -o $@ $<

tidy/tests/model/%: TIDY_MORE = $(MACHINE_INCLUDES) -Wno-include-next-absolute-path
tidy/tests/model/source/prompter.c: TIDY_MORE = -Itests/model
tidy/tests/fuzz/templates.c: TIDY_MORE = $(MACHINE_INCLUDES) -Wno-include-next-absolute-path

-include $(MODEL_OBJECTS:.o=.d) $(WRITER_OBJECTS:.o=.d) $(FUZZ_SOURCES_templates:.o=.d)
