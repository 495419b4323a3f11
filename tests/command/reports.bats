#!/usr/bin/env bats
# The report of a program that ends badly.
# shellcheck disable=SC2154 # bats' `run` sets stderr.

load common

setup_file() {
    link_program fail -O2
    mv "$BATS_FILE_TMPDIR/fail" "$BATS_FILE_TMPDIR/optimised"
    link_program fail
    link_program act
    link_program mistakes
    link_program denied
}

setup() {
    cd "$BATS_FILE_TMPDIR" || return
}

fails() {
    run -134 --separate-stderr remi_run "${2:-fail}" -- "$1"
    [[ $output == "before the end" ]]
}

at() {
    echo "$1 at $(line_of fail "$2")"
}

@test "an unhandled exception has its IDs, its name and each invocation's lines" {
    for program in fail optimised; do
        fails search "$program"
        stderr_has "remi: unhandled exception 0C0B (MCH1211): zero divide" \
            "fault in $(at divide divide)" \
            "3  inner (CALLX)" "$(at divide divide)" "$(at inner 'call divide')" \
            "2  outer (CALLX)" "$(at outer 'call inner')" \
            "1  main (first program)" "$(at main 'call outer')"
        [[ $stderr != *__remi_* && $stderr != *sysroot* ]]
    done
}

@test "it says why each description declined, and which one was never reached" {
    fails search
    stderr_has "inner, description 1 (0C0A, class 0600): other ID" \
        'inner, description 2 (0C0B, compare value "CPF"): compare value differs' "4 zero bytes" \
        "inner, description 3 (any ID): disabled" \
        "inner, description 4 (0C0B): branch point not passed yet" \
        "In outer, description 1 (0C0B) would match, but it was never reached" \
        "add MI_ON(MI_ANY, MI_RESIGNAL) to inner."
}

@test "a branch point whose function has returned is named as the cause, with what to do" {
    run -134 --separate-stderr remi_run -O2 "$PROGRAMS/gone.c"
    stderr_has "unhandled exception 7001" \
        "hint: a branch point lasts only until the C function that passed it returns; pass it in" \
        "main, description 1 (7001): branch point's function has returned"
}

@test "the program's own output comes before the report" {
    run -134 remi_run fail -- search
    [[ ${lines[0]} == "before the end" && ${lines[1]} == "remi: unhandled exception"* ]]
}

@test "a fault inside the C library names the program's calling line" {
    fails library
    stderr_has "read at address 0x0 (through a null pointer)" "strtol.c:" "$(at main strtol)"
    fails callback optimised
    stderr_has "$(at divide divide)" "qsort at " "$(at main qsort)"
}

@test "a call through a null pointer names the line that made it" {
    fails jump
    stderr_has "execute at address 0x0" "$(at main jump)"
}

@test "an address is named only after a symbol that it is in" {
    cd "$BATS_TEST_TMPDIR"
    cat >wild.c <<'END'
#include <stdlib.h>
const char table[64] = "constant";
__asm__(".section .rodata.label, \"a\"\n.globl label\nlabel: .zero 64\n.text");
int left_out(int number) { return number * 3; }
int main(int argc, char **argv)
{
    extern const char label[];
    char *address = (char *)strtoul(argv[2], NULL, 16);
    switch (*argv[1]) {
    case 'j': ((void (*)(void))address)(); break;
    case 't': address += (long)table; break;
    case 'l': address += (long)label; break;
    }
    *address = 1;
}
END
    remi cc -ffunction-sections -Wl,--gc-sections wild.c -o wild
    for address in ffffffffdeadbeef ffffffff80300000 7000000 0; do
        run -134 --separate-stderr remi_run wild -- write "$address"
        [[ $stderr == *"write at address 0x$address"* && $stderr != *"(in "* ]]
        run -134 --separate-stderr remi_run --trace wild -- jump "$address"
        stderr_has "fault at 0x$address" $'(first program)\n         0x'"$address" "main at wild.c:10"
        [[ $stderr != *kernel_* && $stderr != *left_out* && $stderr != *newlib* ]]
    done
    run -134 --separate-stderr remi_run wild -- table 3f
    stderr_has "(in table)"
    run -134 --separate-stderr remi_run wild -- label 0
    stderr_has "(in label)"
    run -134 --separate-stderr remi_run wild -- label 20
    [[ $stderr != *"(in "* ]]
}

@test "a signalled exception shows its compare value as text" {
    fails signal
    stderr_has "unhandled exception 70FF: program-defined exception" \
        "SIGEXCP in $(at main signal)" 'compare value "\x1B[2J\xC2\x9B\x0A"'
}

@test "a refused instruction gives its reason" {
    fails reason
    stderr_has "$(at main reason)" "(in fail_in_thread)" \
        "reason: the function was not declared with MI_PROGRAM"
}

@test "a handler that could not be invoked is explained under the exception" {
    run -134 remi_run mistakes -- plain
    [[ ${lines[0]} == "remi: unhandled exception 7002: program-defined exception" ]]
    [[ ${lines[2]} == "  not handled because its external handler is not an MI_PROGRAM"* ]]
}

@test "a refused instruction has a hint that fits the mistake" {
    while read -r mistake id hint; do
        run -134 --separate-stderr remi_run mistakes -- "$mistake" </dev/null
        stderr_has "unhandled exception $id" "  hint: $hint"
    done <<END
return 2C01 end the handler with mi_resume()
resume 2C01 RTNEXCP is for external and internal handlers
self 2C01 an external handler must address an older invocation
resignal 1602 only an external handler can resignal
kind 1602 read it in the handler's own invocation
option 3203 RETEXCPD's option
branch 3203 no description of this invocation's program has MI_BRANCH
size 3801 SIGEXCP needs a size
indicator-resignal 1602 only an external handler can resignal
extender 3801 SIGEXCPB and SIGEXCPI need an extender
newer 3801 RTNEXCP needs an offset
state 3801 MODEXCPD needs
offset 3801 an invocation's offset
receiver 3803 set the receiver's first 4 bytes
alignment 0602 declare the template with _Alignas(16)
number 1601 a program's own descriptions count from 1
argument 0801 arguments count from 1
point 2C02 a return point must be 0
END
    run -134 remi_run mistakes -- signalled
    [[ $output == *3803* && $output != *hint:* ]]
}

@test "each cause of 2C12 has its own remedy, and none is to resignal it to a catch-all" {
    while read -r way hint; do
        run -134 --separate-stderr remi_run denied -- "$way" </dev/null
        stderr_has "2C12" "  hint: $hint"
        [[ $stderr != *MI_RESIGNAL* ]]
    done <<END
group-resume the invocation to go on in is in a protected group; declare the handler in that group
group-signal the target and its callee are in a protected group
group-sense that invocation is in a protected group
mode-resume a handler cannot resume or cancel an inner mode's invocation
mode-signal a signal cannot cancel an inner mode's invocation
mode-sense SNSEXCPD cannot look in an inner mode's invocation
mode-jump longjmp cannot change mode
mode-pdeh an inner mode has set the PDEH
END
}

@test "a caller that asks for 2C12 by its ID is still pointed out, and the hint's remedy works" {
    cd "$BATS_TEST_TMPDIR"
    sed 's/MI_ON(MI_ANY, MI_IGNORE)/MI_ON(MI_GROUP_ACCESS, MI_IGNORE)/' "$PROGRAMS/denied.c" >asks.c
    run -134 --separate-stderr remi_run asks.c -- group-resume
    stderr_has "hint: " "In main, description 2 (2C12) would match"
    sed 's/MI_PROGRAM(outsider)/MI_PROGRAM_IN(ledger, outsider)/' "$PROGRAMS/denied.c" >mended.c
    run -0 remi_run mended.c -- group-resume
}

@test "abort names its caller" {
    fails abort
    stderr_has "remi: abort was called" "$(at main abort)"
}

@test "an exception in a handler or the PDEH shows the first one too" {
    fails handler
    stderr_has "write at address 0x0" "clumsy (external handler)" "badly_guarded (CALLX)"
    fails pdeh
    stderr_has "the PDEH left an exception unhandled" "The last exception was " \
        "$(at clumsy clumsy)" "It began with exception 0C0B" "$(at divide divide)"
}

@test "endless recursion and a deep invocation stack make short reports" {
    fails overflow
    stderr_has "2C1D" "$(at recurse recurse)" "the same call" "older calls lie"
    (($(wc -l <<<"$stderr") < 20))
    fails deep
    stderr_has "1002  descend (CALLX)" "more invocations" "1  main (first program)"
    (($(wc -l <<<"$stderr") < 200))
}

@test "a failure in another thread or process says which" {
    fails thread
    stderr_has "Thread 2" "in_thread at fail.c:"
    run -0 --separate-stderr remi_run --dir-ro . act -- start fail search
    [[ $output == $'before the end\nthe child ended with 134' ]]
    stderr_has "remi: process 2: unhandled exception 0C0B" "$(at inner 'call divide')"
}

@test "without debugging information there are names, and without symbols addresses" {
    strip -g fail -o "$BATS_TEST_TMPDIR/named"
    fails search "$BATS_TEST_TMPDIR/named"
    stderr_has "fault in divide at 0x" "inner at 0x" "main at 0x"
    strip fail -o "$BATS_TEST_TMPDIR/bare"
    fails search "$BATS_TEST_TMPDIR/bare"
    stderr_has "zero divide" "fault at 0x" "3  0x"
}

@test "a fault in assembly with no unwind table names its line and its caller's" {
    cd "$BATS_TEST_TMPDIR"
    printf '%s\n' '.globl leaf' 'leaf:' '    ud2' >leaf.S
    printf '%s\n' 'void leaf(void);' 'int main(void)' '{' '    leaf();' '}' >caller.c
    run -134 --separate-stderr remi_run caller.c leaf.S
    stderr_has "6010" "Thread 1" "leaf at leaf.S:3" "main at caller.c:4"
}

@test "a raw service's frame is not taken for a return address" {
    cd "$BATS_TEST_TMPDIR"
    printf '%s\n' '#include <vax.h>' 'void raw(void);' 'VAX_RAW_SERVICE(EXECUTIVE, raw);' \
        'int main(void) { return vax_chme(0); }' >caller.c
    for body in 'ud2' 'pop %rax; ud2' '.cfi_startproc; ud2; .cfi_endproc'; do
        printf '%s\n' '.section .vax.executive.text, "ax"' '.globl raw' "raw: $body" >raw.S
        run -134 --separate-stderr remi_run caller.c raw.S
        stderr_has $'raw at raw.S:3\n    1  main (first program)'
    done
}
