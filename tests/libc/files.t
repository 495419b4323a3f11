#!/bin/sh
# Gives files.c a folder to write in, and another that holds a program.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/files" "$work/programs"
remi cc -O2 -Wall -Wextra ${WERROR:+-Werror} -Itests/support tests/libc/files.c -o "$work/program"
cp "$work/program" "$work/programs/child"
cd "$work/files"
ln -s b link
remi run --timeout 60 --dir . --dir-ro ../programs ../program -- "$work/programs/child"
