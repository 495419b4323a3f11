# `make test-debian SUITE=trixie`: the README's two commands on a new Debian of that release.

SUITE ?= trixie

.PHONY: test-debian
test-debian:
	@tools/packages.sh tests/debian/packages.txt
	@exec tests/debian/run.sh '$(SUITE)'
