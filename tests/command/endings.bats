#!/usr/bin/env bats
# The MI rules that end a process, which a guest test cannot watch from inside.
# shellcheck disable=SC2154 # bats sets $stderr

load common

setup_file() {
    remi cc -O2 -Wall -Wextra ${WERROR:+-Werror} -o "$BATS_FILE_TMPDIR/endings" \
        tests/guest/mi/ending/endings.c
}

# ends NAME STATUS OUTPUT
ends() {
    run --separate-stderr remi_run "$BATS_FILE_TMPDIR/endings" -- "$1"
    printf 'status %s\noutput %s\n%s\n' "$status" "$output" "$stderr"
    [ "$status" = "$2" ] && [ "${output% }" = "$3" ]
}

CANCELLED="exit:callee return:main exit:main"

@test "RTX-1, RTX-7, INV-8: main's value is the status, and its exit does not run" {
    ends return 5 "return:main atexit"
}

@test "RTX-4: RTX in main ends the process with status 0 and its output flushed" {
    ends rtx 0 "return:main atexit"
}

@test "RTX-4: so does the return of the program that main transferred control to" {
    ends xctl 0 "return:main successor atexit"
}

@test "INV-8: exit cancels every invocation" {
    ends exit 7 "$CANCELLED atexit"
}

@test "INV-8: so does abort" {
    ends abort 134 "$CANCELLED"
}

@test "SIG-17, INV-8: without a PDEH, an exception cancels them all and is reported" {
    ends unhandled 134 "$CANCELLED"
    stderr_has 7001 callee endings.c: main endings.c:
}

@test "SIG-17: a PDEH can be removed" {
    ends removed-pdeh 134 "$CANCELLED"
}

@test "SIG-16: a resignal from the PDEH ends the process" {
    ends pdeh-resignals 134 "PDEH:7001 $CANCELLED"
    stderr_has 7001
}

@test "INV-11: so does what the PDEH leaves unhandled, and both exceptions are reported" {
    ends pdeh-fails 134 "PDEH:7001 $CANCELLED"
    stderr_has 7002 7001
}

@test "RTX-6, INV-11: a PDEH that returns in C raises 2C01" {
    ends pdeh-returns 134 "PDEH:7001 $CANCELLED"
    stderr_has 2C01 7001
}

@test "INV-11: the 129th nested handler ends the process, with the first and last reported" {
    ends nesting 134 "128 $CANCELLED"
    stderr_has 7004 7003
}

@test "INV-6, INV-11: an exit that fails on the way out runs once, and the rest still run" {
    ends exit-fails 134 "failing return:main exit:main"
    stderr_has 7001 7005
}

@test "SIG-17, INV-8: an exit that calls thrd_exit does not turn a failure into an ordinary end" {
    ends exit-leaves 134 "leaving return:main exit:main"
}

@test "MCH-6, INV-8: a process whose stack has used up its quota still tidies up" {
    ends quota 134 "$CANCELLED"
    [ "$(grep -c 'unhandled exception 2E01' <<<"$stderr")" = 1 ]
}

@test "SIG-5: a 256th description does not compile" {
    {
        echo '#include <mi.h>'
        echo "MI_MAIN($(printf 'MI_ON(%d, MI_IGNORE),' {1..255}) MI_ON(256, MI_IGNORE)) {}"
    } >"$BATS_TEST_TMPDIR/many.c"
    run -125 remi_run "$BATS_TEST_TMPDIR/many.c"
    [[ $output == *"at most 255 exception descriptions"* ]]
}

@test "INV-2: nor does a 17th argument of mi_call" {
    printf '#include <mi.h>\nint main(void) { mi_call(0%s); }\n' "$(printf ', %d' {1..17})" \
        >"$BATS_TEST_TMPDIR/many.c"
    run -125 remi_run "$BATS_TEST_TMPDIR/many.c"
    [[ $output == *"at most 16 arguments"* ]]
}
