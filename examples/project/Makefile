# A project of your own. Copy this folder anywhere and run `make test`, with remi on PATH.
# CMakeLists.txt builds the same with CMake, and adds tests that use cmocka.

REMI ?= remi
CC := $(REMI) cc
CFLAGS ?= -O2 -Wall -Wextra
RUN := $(REMI) run --timeout 60

.PHONY: all test clean
all: split

split: split.o share.o
share_test: share_test.o share.o
split.o share.o share_test.o: share.h

# The second test is of an exception that nobody handles, which ends a program with status 134.
test: share_test split
	$(RUN) share_test
	$(RUN) split -- 100 0 2>report.txt; test $$? -eq 134
	grep 'unhandled exception 0C0B' report.txt

clean:
	rm -f split share_test *.o report.txt
