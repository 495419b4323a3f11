#!/bin/sh
# Succeeds if the cross compiler is the one that the instruction budgets were measured with. If it
# is another, this prints a reason to skip them:
#
#     why=$(tests/support/measuring_compiler.sh) || exec echo "1..0 # SKIP $why"
set -eu
measured='Debian 12.2.0'

found=$("${CROSS-x86_64-linux-gnu-}gcc" --version | head -n 1)
case $found in *"($measured-"*) exit 0 ;; esac
echo "the budgets are for gcc ($measured), and this is $found"
exit 1
