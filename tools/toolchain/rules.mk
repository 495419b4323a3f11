# What `remi toolchain` points CMake and Meson at.

TOOLCHAIN := $(BUILD)/toolchain

$(TOOLCHAIN)/remi.cmake: tools/toolchain/remi.cmake $(COMMAND_SETTINGS)
	$(call say,COPY)
	$(Q)sed 's|@CROSS@|$(CROSS)|' $< >$@

$(TOOLCHAIN)/meson.ini: tools/toolchain/meson.ini tools/toolchain/place_meson.sh $(COMMAND_SETTINGS)
	$(call say,COPY)
	$(Q)parts=$$(cd $(BUILD) && pwd -P) && sed 's|@CROSS@|$(CROSS)|' $< | \
		tools/toolchain/place_meson.sh "$$parts/bin" "$$parts" >$@

$(TOOLCHAIN)/meson_exec.sh: tools/toolchain/meson_exec.sh
	$(call say,COPY)
	$(Q)cp $< $@

all: $(addprefix $(TOOLCHAIN)/,remi.cmake meson.ini meson_exec.sh)
