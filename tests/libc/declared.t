#!/bin/sh
# Every header compiles alone, and what it declares links or is listed in the manual as missing.
set -eu
. tests/support/check.sh
tests/libc/declared.py "$work"
