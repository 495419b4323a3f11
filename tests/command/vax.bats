#!/usr/bin/env bats
# The VAX machine as the command shows it: panics, refusals, traces, and the manual's programs.
# shellcheck disable=SC2154,SC2030,SC2031 # bats' `run` sets status, output and stderr.

load common

setup_file() {
    link_program privileged -O1
    link_program unprivileged -O1
    remi cc -O2 examples/rei_table.c -o "$BATS_FILE_TMPDIR/rei_table"
}

panics() {
    run -70 --separate-stderr remi_run --privileged "$BATS_FILE_TMPDIR/privileged" -- "$1"
}

rei_table() {
    printf '%b' "$1" | remi_run --privileged "$BATS_FILE_TMPDIR/rei_table"
}

@test "VAX-7: CHMx on the interrupt stack is a panic, with both stacks and the last events" {
    panics chm
    stderr_has "kernel panic: CHMx on the interrupt stack" "mi_change_mode" \
        "IPL 5, interrupt stack" "$(line_of privileged chm)" "$(line_of privileged interrupted)" \
        "$(line_of privileged main)" "The last events" "CHMK code 0" "vector 94"
}

@test "VAX-11: an exhausted kernel stack is reported with a backtrace" {
    panics kernel-stack
    stderr_has "kernel panic: kernel stack not valid" "kernel_service" "descend at privileged.c" \
        "$(line_of privileged main)" "The last events" "CHMK code 0"
}

@test "VAX-11: so is one that has no room for CHMK's frame" {
    panics chm-forever
    stderr_has "kernel panic: kernel stack not valid" "$(line_of privileged chm-forever)"
}

@test "VAX-11: so is an exhausted interrupt stack" {
    panics interrupt-stack
    stderr_has "kernel panic: kernel stack not valid" "interrupt stack" "descend at privileged.c" \
        "$(line_of privileged interrupted)"
}

@test "VAX-5: at IPL 31 a program can print but not wait, and --timeout still finds it" {
    run -124 --separate-stderr remi_run --timeout 3 --privileged "$BATS_FILE_TMPDIR/privileged" \
        -- spin
    [ "$output" = "at IPL 31, a wait gives EDEADLK" ]
    stderr_has "timed out" "kernel mode, IPL 31"
}

@test "an image with kernel-mode parts is refused, by the name of the flag" {
    is_refused --privileged remi_run "$BATS_FILE_TMPDIR/privileged"
}

@test "REI-2: the report of a refused REI names its condition" {
    run -134 --separate-stderr remi_run "$BATS_FILE_TMPDIR/unprivileged" -- rei
    stderr_has 6018 "$(line_of unprivileged rei)" "previous mode more privileged than the new mode"
}

@test "REI-2: so does its trace, with both PSLs" {
    run -134 --separate-stderr remi_run --trace "$BATS_FILE_TMPDIR/unprivileged" -- rei
    stderr=$(grep "REI from" <<<"$stderr")
    stderr_has 03C0000 03000000 refused "previous mode more privileged than the new mode"
}

@test "VAX-5, VAX-7: the kernel's own clock, rescheduling and AST delivery run at their IPLs" {
    run -0 --separate-stderr remi_run --deterministic --trace=all "$BATS_FILE_TMPDIR/unprivileged"
    stderr=$(sed -n '/call main/,$p' <<<"$stderr" | tr -s ' ')
    stderr_has "vector C0, enters kernel IPL 24 (PSL 04180000)" \
        "vector 8C, enters kernel IPL 3 (PSL 00030000)" "kernel@3 switch to thread 2" \
        "kernel@24 AST finish for user mode is queued" \
        "vector 88, enters kernel IPL 2 (PSL 00020000)" "kernel@2 AST finish for user mode is deliv"
}

@test "rei_table takes blank lines, CRLF, 0x, short numbers and a last line with no end" {
    run -0 rei_table '\n0x001f0000\t0X3c00009\r\n \r\n  0 0  \n3C00000 0'
    [ "$output" = $'03C00009\n00000000\nfault' ]
}

@test "rei_table stops at a malformed line, after the answers before it" {
    for line in 0 '0 0 0' '0 g' '0 -1' '0 100000000' '0x 0' '0 0\0x' '0,0'; do
        run -1 --separate-stderr rei_table "0 1\n\n$line\n0 2\n"
        [ "$output" = 00000001 ]
        stderr_has "line 3: expected two PSLs"
    done
}

@test "rei_table refuses a CURRENT that no VAX can have, and T" {
    for current in 03000000 04000000 03C10000 80000000 00000100; do
        run -1 --separate-stderr rei_table "$current 03C00000\n"
        stderr_has "line 1: no VAX can have this CURRENT"
    done
    run -1 --separate-stderr rei_table "0 10\n"
    stderr_has "line 1: T and TP must be clear"
}

@test "each program in docs/modes.md prints what the page says" {
    awk -v folder="$BATS_TEST_TMPDIR" '
        /^```c$/ { file = folder "/" ++count ".c"; next }
        /^```text$/ { file = folder "/" count ".out"; next }
        /^```/ { file = "" }
        file { print >file }' docs/modes.md
    for source in "$BATS_TEST_TMPDIR"/*.c; do
        options=(-O2 -Wall -Wextra ${WERROR:+-Werror})
        if grep -q '(KERNEL' "$source"; then
            options+=(--privileged)
        fi
        run -0 remi_run "${options[@]}" "$source"
        diff -u "${source%.c}.out" - <<<"$output"
    done
}

@test "vax_printf makes no guess at a conversion that it lacks" {
    printf '%s\n' '#include <vax.h>' \
        'int main(void) { vax_printf("%3d%% %s, %i %.2s", -7, "so", 255, "text"); }' \
        >"$BATS_TEST_TMPDIR/print.c"
    run -0 remi_run "$BATS_TEST_TMPDIR/print.c"
    [[ $output == " -7% so, %i %.2s" ]]
}
