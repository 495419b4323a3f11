# Installing and packaging. The command looks for its parts in ../lib/remi, so a tree may be moved.

PREFIX ?= /usr/local
# Quoted here, once, so that both may have spaces.
INSTALL_ROOT = '$(DESTDIR)$(PREFIX)'

.PHONY: install uninstall deb compile_commands.json

install: all
	$(Q)tools/install/files.sh install $(INSTALL_ROOT) $(BUILD) '$(PREFIX)'
	@echo Installed $(INSTALL_ROOT)/bin/remi

uninstall:
	$(Q)tools/install/files.sh uninstall $(INSTALL_ROOT)

deb: all
	$(Q)tools/install/deb.sh $(BUILD) $(VERSION) '$(CROSS)'

# Bear sees only what is compiled, hence a fresh build in a folder of its own.
compile_commands.json: all
	@command -v bear >/dev/null || { echo "This needs bear: install Debian's bear." >&2; exit 1; }
	$(Q)rm -rf $(BUILD)/commands
	$(Q)bear --output $@ -- $(MAKE) BUILD=$(BUILD)/commands CACHE=$(CACHE) all
