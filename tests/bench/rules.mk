# `make bench`. See docs/performance.md.

BENCH := $(BUILD)/bench
LINUX ?= $(CACHE)/vmlinuz
BENCH_PROGRAMS := $(addprefix $(BENCH)/,rows.elf hello.elf throughput.elf)
TEST_PREREQUISITES += $(BENCH)/rows.elf

$(BENCH_PROGRAMS): $(BENCH)/%.elf: tests/bench/%.c tests/bench/measure.h $(COMMAND) $(SYSROOT_READY)
	$(call say,CC)
	$(Q)$(COMMAND) cc -O2 -Wall -Wextra -Werror -o $@ $<

$(BENCH)/empty.elf: tests/bench/empty_guest.S
	$(call say,AS)
	$(Q)$(CROSS)gcc -nostdlib -static -no-pie -Wl,--build-id=none,-z,noexecstack -o $@ $<

$(BENCH)/initrd: tests/bench/linux_rows.cc tests/bench/measure.h
	$(call say,C++)
	$(Q)x86_64-linux-gnu-g++ -O2 -Wall -Wextra -Werror -static -o $(BENCH)/init $<
	$(Q)cd $(BENCH) && echo init | cpio --quiet -o -H newc > initrd

$(CACHE)/vmlinuz:
	$(Q)tests/bench/fetch_linux.sh $@

# With the one line that switches tracing on taken out, the compiler removes every trace point.
$(BENCH)/untraced/main.c: kernel/main.c
	$(call say,GEN)
	$(Q)grep -v 'trace_classes = ' $< > $@

.PHONY: bench run-bench untraced
untraced: $(BENCH)/untraced/main.c $(COMMAND) $(SYSROOT_READY)
	$(Q)$(MAKE) -s BUILD=$(BENCH)/untraced $(BENCH)/untraced/remi.elf \
		KERNEL_SOURCES='$(patsubst kernel/main.c,$<,$(KERNEL_SOURCES))' >/dev/null
	$(Q)install -D $(COMMAND) $(BENCH)/untraced/bin/remi
	$(Q)ln -sfn $(abspath $(SYSROOT)) $(BENCH)/untraced/sysroot

bench:
	@qemu/packages.sh qemu/packages.txt tests/bench/packages.txt
	@$(MAKE) run-bench

run-bench: all $(BENCH_PROGRAMS) $(BENCH)/empty.elf $(BENCH)/initrd $(LINUX) untraced
	@python3 -B tests/bench/run.py $(BUILD) $(LINUX)
