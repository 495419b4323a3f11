# `make iso [PROGRAM=prog.elf] [ARGUMENTS='--status one two'] [ISO=file]`: a CD that GRUB boots.

ISO := $(BUILD)/remi.iso
ISO_EXAMPLE := $(BUILD)/iso/example.elf
PROGRAM := $(ISO_EXAMPLE)

$(ISO_EXAMPLE): examples/external_handler.c all
	$(call say,CC)
	$(Q)$(BUILD)/bin/remi cc -O2 -o $@ $<

.PHONY: iso
iso: all $(filter $(ISO_EXAMPLE),$(PROGRAM))
	$(Q)sh arch/iso.sh $(KERNEL) '$(PROGRAM)' '$(ISO)' $(ARGUMENTS)
	@echo '$(ISO) boots $(PROGRAM)'
