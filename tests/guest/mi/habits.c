/*
 * Seven things that published MI programs rely on.
 * remi-levels: -O0 -O2 -O3
 */
#include "raw.h"
#include "story.h"
#include <stdlib.h>

static void set_flags(int description, uint8_t flags)
{
    TEMPLATE(template, 10);
    put(template, 4, 10);
    template[8] = flags;
    mi_modexcpd(description, template, 1);
}

static void stand_aside(void)
{
    note_id("catch-all", mi_exception_id());
    set_flags(1, 0x20);
    return_to_pointer(mi_invocation(0), RETRY);
}

MI_PROGRAM(disables_and_retries, MI_ON(0x0000, MI_INTERNAL(stand_aside)))
{
    divide_by_zero();
}

static void read_in_two_steps(void)
{
    TEMPLATE(sizes, 8);
    put(sizes, 4, 8);
    trap(RETEXCPD, sizes, 1);
    size_t available = get(sizes + 4, 4);
    uint8_t *receiver = malloc(available);
    put(receiver, 4, (int64_t)available);
    trap(RETEXCPD, receiver, 1);
    note((char *)receiver + 48);
    note_number("padded", (long)available - 94);
    free(receiver);
    return_to_pointer(mi_invocation(0), UNSTACK);
    trap(RTX, 0, 0);
}

MI_PROGRAM(sizes_then_reads, MI_ON(0x0000, MI_INTERNAL(read_in_two_steps)))
{
    mi_signal(0x7001, MI_DATA("twenty-one bytes long"));
    note("never");
}

MI_PROGRAM(optional_error, MI_ON(0x0000, MI_COMPARE("MCH"), MI_BRANCH(0)))
{
    if (mi_branch_point(0)) {
        *(unsigned *)mi_argument(1) = mi_exception_id();
        return;
    }
    set_flags(1, mi_argument_count() ? 0xA0 : 0x20);
    divide_by_zero();
}

MI_PROGRAM(sends_escape)
{
    mi_signal(0x7098, MI_TO_CALLER, MI_COMPARE("MCH1234"), MI_NO_PDEH);
    mi_signal(0x7099, MI_TO_CALLER, MI_COMPARE("CPF9898"));
    note("never");
}

MI_PROGRAM(monitors_cpf, MI_ON(0x0000, MI_COMPARE("CPF"), MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        note_id(mi_exception().compare, mi_exception_id());
    else
        mi_call(sends_escape);
}

MI_PROGRAM(ignores_size, MI_ON(0x0C0A, MI_IGNORE))
{
    int16_t counter = 32767;
    mi_add(&counter, counter, 2);
    note_number("counter", counter);
}

MI_PROGRAM(exact_first, MI_ON(0x0C0B, RESUMED_BY("exact")), MI_ON(0x0C00, RESUMED_BY("class")),
           MI_ON(0x0C0A, RESUMED_BY("too late")))
{
    divide_by_zero();
    mi_signal(0x0C0A);
}

MI_PROGRAM(sets_exit_first, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "exit");
    if (mi_integer_argument(1))
        divide_by_zero();
    note("normal end");
}

MI_PROGRAM(calls_twice, MI_ON(0x0C0B, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        return;
    mi_call(sets_exit_first, false);
    mi_call(sets_exit_first, true);
}

int main(void)
{
    unsigned error = 0;
    mi_set_pdeh(noting_pdeh);
    mi_set_machine_compare(MI_MACHINE_COMPARE_MCH);
    check_call(disables_and_retries, "catch-all:0C0B PDEH:0C0B",
               "SIG-10, RTN-7: a catch-all disables itself and retries");
    check_call(sizes_then_reads, "twenty-one bytes long padded=32",
               "RET-3, RTN-11, RTX-1: a handler asks the size, reads, unstacks and returns");
    mi_call(optional_error, &error);
    note_id("error", error);
    check_call(optional_error, "error:0C0B PDEH:0C0B",
               "SIG-7, INV-3: an MCH branch point is on only if there is an error argument");
    check_call(monitors_cpf, "CPF9898:7099", "SIG-6, SIG-7: CPF catches what a callee sends");
    check_call(ignores_size, "counter=-32767", "MCH-7, RTN-9: ignoring size truncates");
    check_call(exact_first, "exact:0C0B class:0C0A", "SIG-5: an exact ID wins by order alone");
    check_call(calls_twice, "normal end exit", "INV-6, RTX-7: an exit is for abnormal ends");
    return checks_done();
}
