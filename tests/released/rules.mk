# A release is built before the tests start, so that no test's time limit has to allow for it.

TEST_PREREQUISITES += $(if $(filter tests/released/linked.t,$(TESTS)),released-builds)

.PHONY: released-builds
released-builds: all
	$(Q)CACHE='$(abspath $(CACHE))' CROSS='$(CROSS)' tests/released/release.py
