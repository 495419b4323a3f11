#!/usr/bin/env bats
# Images that must not load, and programs that try to outlast or mislead the kernel.

# shellcheck disable=SC2154 # bats' `run` sets stderr.

load ../command/common

refuses() {
    is_refused "$1" remi_run "${@:2}" "$PROGRAMS/bad_tables.c"
}

@test "an image is refused by name when it is past a limit" {
    run -0 remi_run -DID_COUNT=64 "$PROGRAMS/bad_tables.c"
    refuses "must list from 1 to 64 IDs" -DID_COUNT=65
    refuses "does not fit in memory; try a larger --memory" -DDATA_SIZE=0x2000000 --memory 16M
    refuses "past its limit of 2 GiB" -DDATA_SIZE=0x7FF00000 -mcmodel=medium
}

@test "an image's tables cannot name the kernel's memory" {
    stack=$("${CROSS-x86_64-linux-gnu-}nm" "$BUILD/remi.elf" | sed -n 's/ b interrupt_stack.*//p')
    [[ $stack ]]
    refuses "program tables are damaged" "-DIDS=(0x${stack}UL+0x8000)"
}

@test "a report shows nothing of an inner mode's data" {
    run -134 --separate-stderr remi_run -O1 "$PROGRAMS/inner_stack.c"
    stderr_has 6010 fail_on
    [[ $stderr != *betrayed* ]]
}

@test "--timeout reports in the middle of the longest search" {
    run -124 --separate-stderr remi_run --timeout 2 -O2 "$PROGRAMS/long_traps.c"
    stderr_has "timed out" "Thread 1"
}
