# The sysroot: newlib, the library that joins it to the kernel, and the headers of both.

SYSROOT := $(BUILD)/sysroot
SYSROOT_READY := $(BUILD)/lib/sysroot.ready
SYSROOT_HEADERS := $(BUILD)/lib/headers.ready
NEWLIB_TARBALL ?= $(lastword $(wildcard /usr/src/newlib/newlib-*.tar.*))

# Kernel-mode parts of a program call the library too, so it keeps nothing in a red zone.
# An emulator runs x86's string instructions far slower than a plain loop.
TARGET_FLAGS := -O2 -g -fno-pie -fno-stack-protector -fcf-protection=none \
	-fstack-clash-protection -fasynchronous-unwind-tables -mno-red-zone \
	-mstringop-strategy=libcall -U__linux__ -U__linux -Ulinux -U__gnu_linux__ \
	-U__unix__ -U__unix -Uunix -U_FORTIFY_SOURCE -D__remi__

NEWLIB_INPUTS := $(addprefix lib/newlib/,build.sh edit.sh hooks.h configure.host) \
	lib/include/sys/_port.h
NEWLIB_KEY := $(shell { cat $(NEWLIB_INPUTS); \
	echo $(TARGET_FLAGS); $(CROSS)gcc --version; cksum <'$(NEWLIB_TARBALL)'; } 2>/dev/null \
	| cksum | cut -d' ' -f1)
NEWLIB := $(CACHE)/newlib-$(NEWLIB_KEY)

$(NEWLIB)/lib/libc.a:
	@test -f '$(NEWLIB_TARBALL)' || { echo "newlib's source is missing: install Debian's" \
		"newlib-source, or name a tarball with NEWLIB_TARBALL=. See docs/systems.md." >&2; exit 1; }
	$(Q)lib/newlib/build.sh '$(NEWLIB_TARBALL)' $(NEWLIB) '$(CROSS)' $(JOBS) $(TARGET_FLAGS)

# Its name changes with the key, so going back to a newlib that is older still refills the sysroot.
NEWLIB_CHOSEN := $(BUILD)/lib/newlib-$(NEWLIB_KEY).chosen
$(NEWLIB_CHOSEN): $(NEWLIB)/lib/libc.a
	@mkdir -p $(@D) && rm -f $(@D)/newlib-*.chosen && touch $@

LIB_HEADERS := $(shell find lib/include -name '*.h')
LIB_ABI_HEADERS := $(patsubst %,kernel/abi/remi/%.h,traps exceptions psl templates image services files format ebcdic)
LIB_SOURCES := $(sort $(shell find lib -name '*.[cS]'))
LIB_OBJECTS := $(LIB_SOURCES:%=$(BUILD)/%.o)
LIB_START := $(BUILD)/lib/start/entry.S.o
LIB_FLAGS = -std=gnu11 $(TARGET_FLAGS) $(WARNINGS) -D_GNU_SOURCE '-ffile-prefix-map=$(CURDIR)=.' \
	-nostdinc -isystem $(SYSROOT)/include -isystem $(shell $(CROSS)gcc -print-file-name=include) \
	-Ilib

$(SYSROOT_HEADERS): $(NEWLIB_CHOSEN) $(LIB_HEADERS) $(LIB_ABI_HEADERS) lib/rules.mk \
		lib/newlib/headers.sh
	$(call say,COPY)
	$(Q)rm -rf $(SYSROOT)/include && mkdir -p $(SYSROOT)
	$(Q)lib/newlib/headers.sh $(NEWLIB)/include lib/include $(SYSROOT)/include
	$(Q)install -D -m 644 -t $(SYSROOT)/include/remi $(LIB_ABI_HEADERS)
	@touch $@

# gcc would turn some of these functions into calls of themselves.
$(BUILD)/lib/math/%: LIB_FLAGS += -fno-builtin

# A handler in MI source runs these. Using a vector register would make the kernel save them all.
$(addprefix $(BUILD)/lib/source/,entry.c.o exceptions.c.o frames.c.o): \
	LIB_FLAGS += -mgeneral-regs-only

$(LIB_OBJECTS): $(BUILD)/%.o: % $(SYSROOT_HEADERS)
	$(call say,CC)
	$(Q)$(CROSS)gcc $(LIB_FLAGS) -MMD -MP -c $< -o $@

$(SYSROOT)/lib/libremi.a: $(filter-out $(LIB_START),$(LIB_OBJECTS))
	$(call say,AR)
	$(Q)rm -f $@ && $(CROSS)ar qcsD $@ $^

$(SYSROOT)/lib/remi.ld: lib/program.ld $(SYSROOT_HEADERS)
	$(call say,CPP)
	$(Q)$(CROSS)gcc -E -P -undef -nostdinc -x assembler-with-cpp $(ABI) $< -o $@

# Makefiles name these by habit, and gcc the last. What Remi has of each is in libremi, so they are empty.
EMPTY_LIBRARIES := $(patsubst %,$(SYSROOT)/lib/lib%.a,pthread dl rt ubsan)
$(EMPTY_LIBRARIES):
	$(call say,AR)
	$(Q)$(CROSS)ar qcD $@

# See lib/coverage/glibc.c. A libgcov that was not built for glibc needs no change.
LIBGCOV := $(wildcard $(shell $(CROSS)gcc -print-file-name=libgcov.a 2>/dev/null))
$(SYSROOT)/lib/libgcov.a: $(LIBGCOV) lib/coverage/glibc_names.txt
	$(call say,COPY)
	$(Q)if $(CROSS)nm $< 2>/dev/null | grep -q __errno_location; then \
		$(CROSS)objcopy -D --redefine-syms=$(lastword $^) $< $@; else cp $< $@; fi

$(SYSROOT_READY): $(SYSROOT)/lib/libremi.a $(SYSROOT)/lib/remi.ld $(LIB_START) lib/remi.specs \
		lib/newlib/install.sh $(EMPTY_LIBRARIES) $(if $(LIBGCOV),$(SYSROOT)/lib/libgcov.a)
	$(call say,COPY)
	$(Q)lib/newlib/install.sh $(NEWLIB)/lib $(SYSROOT)/lib '$(CROSS)'
	$(Q)cp lib/remi.specs $(SYSROOT)/lib
	$(Q)cp $(LIB_START) $(SYSROOT)/lib/remi-start.o && cp $(NEWLIB)/COPYING.NEWLIB $(SYSROOT)
	@touch $@

all: $(SYSROOT_READY)

-include $(LIB_OBJECTS:.o=.d)
