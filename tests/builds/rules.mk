# The lint needs the header that project/ generates, and cmocka's, which is the same for any system.
tidy/tests/builds/project/check.c: TIDY_MORE = -I$(BUILD)/tests/builds
tidy/tests/builds/project/check.c: $(BUILD)/tests/builds/generated.h
tidy/examples/project/share_cmocka.c: TIDY_MORE = -idirafter /usr/include

$(BUILD)/tests/builds/generated.h:
	@mkdir -p $(@D) && echo '#define GENERATED 4' >$@
