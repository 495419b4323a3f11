#!/bin/sh
# Standard error has a report for every child that dies. The last is the kernel's, if it failed.
set -eu
reports=$(mktemp)
trap 'rm -f "$reports"' EXIT
remi run --privileged --deterministic --timeout 300 -O2 -Wall -Wextra ${WERROR:+-Werror} -Itests/support \
    tests/stress/programs/allocations.c 2>"$reports" || {
    tail -n 40 "$reports" >&2
    exit 1
}
