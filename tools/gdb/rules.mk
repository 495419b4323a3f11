# What `remi debug` loads into gdb.

GDB_SCRIPTS := $(patsubst tools/%,$(BUILD)/%,$(wildcard tools/gdb/*.py))

$(GDB_SCRIPTS): $(BUILD)/gdb/%: tools/gdb/%
	$(call say,COPY)
	$(Q)cp $< $@

# Its address is not canonical, so it hides nothing that the guest has.
$(BUILD)/gdb/support.elf: arch/debugger/support.c arch/context.h arch/x86.h $(wildcard kernel/abi/remi/*.h)
	$(call say,LINK)
	$(Q)$(CROSS)gcc -std=gnu11 $(WARNINGS) $(ABI) -I. -O1 -g -ffreestanding -fcf-protection=none \
		-nostdlib -static -Wl,-e,remi_crossing,-Ttext-segment=0x8000000000000000 $< -o $@

all: $(GDB_SCRIPTS) $(BUILD)/gdb/support.elf
