#!/bin/sh
# The decoder gives each instruction the length that objdump gives it, and refuses it a byte short.
set -eu

cross=${CROSS:-x86_64-linux-gnu-}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cc -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -I. \
    tests/decode/compare.c arch/decode.c -o "$work/compare"

count=0
compare() {
    name=$1 bits=$2 minimum=$3
    shift 3
    count=$((count + 1))
    "${cross}objdump" --insn-width=15 "$@" | "$work/compare" "$bits" "$minimum" || printf 'not '
    echo "ok $count - $name"
}

rounds=2
[ -z "${FULL:-}" ] || rounds=40
python3 tests/decode/opcodes.py $rounds >"$work/opcodes"

compare "newlib" 64 100000 -d "$BUILD/sysroot/lib/libc.a" "$BUILD/sysroot/lib/libm.a"
compare "the host's C library" 64 200000 -d "$("${cross}gcc" -print-file-name=libc.so.6)"
compare "a 32-bit C library" 32 200000 -d /usr/lib32/libc.so.6
compare "every opcode, in 64-bit code" 64 100000 -D -b binary -m i386:x86-64 "$work/opcodes"
compare "every opcode, in 32-bit code" 32 100000 -D -b binary -m i386 "$work/opcodes"
echo "1..$count"
