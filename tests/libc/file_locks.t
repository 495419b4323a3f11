#!/bin/sh
# Gives file_locks.c a folder to write in.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
remi cc -O2 -Wall -Wextra ${WERROR:+-Werror} -Itests/support tests/libc/file_locks.c -o "$work/program"
cd "$work"
remi run --timeout 60 --dir . program
