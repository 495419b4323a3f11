#!/bin/sh
# Gives small_calls.c a folder to write in, and the IDs that it should see, which have 16 bits.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
remi cc -O2 -Wall -Wextra ${WERROR:+-Werror} -Itests/support tests/libc/small_calls.c -o "$work/program"
cd "$work"
umask 022
user=$(id -u) group=$(id -g)
remi run --timeout 60 --dir . program -- $((user < 65534 ? user : 65534)) $((group < 65534 ? group : 65534))
