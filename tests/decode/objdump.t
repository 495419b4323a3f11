#!/bin/sh
# The decoder gives each instruction the length that objdump gives it, and refuses it a byte short.
set -eu
. tests/support/check.sh

cross=${CROSS-x86_64-linux-gnu-}
libc=$("${cross}gcc" -print-file-name=libc.so.6) libc32=/usr/lib32/libc.so.6
cc -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -I. \
    tests/decode/compare.c arch/decode/decode.c -o "$work/compare"

# agrees BITS MINIMUM OBJDUMP-ARGUMENT...
agrees() {
    bits=$1 minimum=$2
    shift 2
    "${cross}objdump" --insn-width=15 "$@" | "$work/compare" "$bits" "$minimum"
}

rounds=2
[ -z "${FULL:-}" ] || rounds=40
python3 tests/decode/opcodes.py $rounds >"$work/opcodes"

check "newlib" agrees 64 100000 -d "$BUILD/sysroot/lib/libc.a" "$BUILD/sysroot/lib/libm.a"
check_with "$libc" "the host's C library" agrees 64 200000 -d "$libc"
check_with "$libc32" "a 32-bit C library" agrees 32 200000 -d "$libc32"
check "every opcode, in 64-bit code" agrees 64 100000 \
    -D -b binary -m i386:x86-64 "$work/opcodes"
check "every opcode, in 32-bit code" agrees 32 100000 -D -b binary -m i386 "$work/opcodes"
checks_done
