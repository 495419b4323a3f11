/*
 * Hardware faults as MI exceptions.
 * remi-levels: -O0 -O2 -O3
 */
#include "raw.h"
#include "story.h"
#include <unistd.h>
#include <vax.h>

VAX_DATA(SUPERVISOR) static char inner[8];
static const char constant[8] = "fixed";
static char data[8] = "\xC3";
static TEMPLATE(receiver, 128);

MI_PROGRAM(touch, RESIGNAL_ALL)
{
    void *address = mi_argument(1);
    if (mi_integer_argument(2) == MI_ACCESS_READ)
        __asm__ volatile("movb (%0), %%al" : : "r"(address) : "rax", "memory");
    else if (mi_integer_argument(2) == MI_ACCESS_WRITE)
        __asm__ volatile("movb $0, (%0)" : : "r"(address) : "memory");
    else
        ((void (*)(void))address)();
    note("no fault");
}

MI_PROGRAM(catch_touch, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (!mi_branch_point(0))
        mi_call(touch, mi_argument(1), mi_argument(2));
    prepare_receiver(receiver, sizeof receiver, sizeof receiver);
    trap(RETEXCPD, receiver, 0);
    note_id(NULL, (unsigned)receiver[8] << 8 | receiver[9]);
    if (get(receiver + 4, 4) != 110 || get(receiver + 48, 8) != (uintptr_t)mi_argument(1) ||
        get(receiver + 56, 8) != (uint64_t)mi_integer_argument(2))
        note("with wrong data");
}

/* Reads, writes and runs the address. */
static void check_address(const void *address, const char *wanted, const char *name)
{
    for (int access = 1; access <= 3; access++)
        mi_call(catch_touch, address, access);
    check_story(wanted, name);
}

static void check_addresses(void)
{
    check_address(NULL, "2401 2401 2401", "MCH-1, MCH-2: the null pointer");
    check_address((void *)0xFFF, "2401 2401 2401", "MCH-1, MCH-2: the end of page zero");
    check_address((void *)0x1000, "0601 0601 0601", "MCH-1, MCH-2: an unmapped address");
    check_address(inner, "4401 4401 4401", "MCH-1, MCH-2: another mode's page");
    check_call(catch_touch, "4401", "MCH-2: data cannot be run", data, MI_ACCESS_EXECUTE);
    check_call(catch_touch, "4402", "MCH-2: a write to a constant", constant, MI_ACCESS_WRITE);
    check_call(catch_touch, "4402", "MCH-2: a write to code", touch, MI_ACCESS_WRITE);
}

MI_PROGRAM(grow_heap)
{
    note_id(NULL, mi_exception_id());
    sbrk(VAX_PAGE_SIZE);
    mi_retry();
}

MI_PROGRAM(fill_heap, MI_ON(0x0601, MI_EXTERNAL(grow_heap)))
{
    sbrk(VAX_PAGE_SIZE - (intptr_t)sbrk(0) % VAX_PAGE_SIZE);
    uint8_t *start = sbrk(0), *at = start;
    size_t left = 3 * VAX_PAGE_SIZE;
    __asm__ volatile("rep stosb" : "+D"(at), "+c"(left) : "a"(0x5A) : "memory");
    note_number("filled", is_filled(start, 3 * VAX_PAGE_SIZE, 0x5A));
}

MI_PROGRAM(other_faults, NOTE_ALL)
{
    static _Alignas(16) char aligned[32];
    __asm__ volatile("movaps %0, %%xmm0" : : "m"(aligned[1]) : "xmm0", "memory");
    check_story("0602", "MCH-2: a misaligned operand that the machine checks");
    __asm__ volatile("hlt\nud2\ncli\nmov %%cr3, %%rax" : : : "rax", "memory");
    check_story("6010 6010 6010 6010", "MCH-5: privileged and reserved instructions");
    trap(0x0001, 0, 0);
    vax_chms(0);
    check_story("6010 6010", "MCH-5: an unknown trap, and a CHMx with no handler");
    vax_set_psl(0);
    check_story("6018", "MCH-5: a reserved operand");
    __asm__ volatile("int3" : : : "memory");
    check_story("602C", "MCH-5: a breakpoint");

    long steps = 0;
    __asm__ volatile("lea -128(%%rsp), %%rsp\npushf\npushf\norl $0x100, (%%rsp)\npopf\n"
                     "inc %0\ninc %0\npopf\nlea 128(%%rsp), %%rsp"
                     : "+r"(steps)
                     :
                     : "cc", "memory");
    note_number("steps", steps);
    check_story("6028 6028 6028 steps=2", "MCH-5, RTN-8: resuming a trace fault skips nothing");
}

MI_PROGRAM(retry_then_resume, NOTE_ALL)
{
    note_id(NULL, mi_exception_id());
    mi_retry();
    mi_resume();
}

/* The FWAIT that reports the exception must run, and so must the instruction after it. */
static void x87_divide(unsigned enabled, long double a, long double b)
{
    long after = 0;
    unsigned before = mi_enable_float_exceptions(enabled);
    __asm__ volatile("fldt %2\nfldt %1\nfdiv %%st(1), %%st\nfwait\ninc %0\nfninit"
                     : "+r"(after)
                     : "m"(a), "m"(b)
                     : "cc", "memory");
    mi_enable_float_exceptions(before);
    if (after != 1)
        note("skipped");
}

MI_PROGRAM(x87_faults, MI_ON(0x0C00, MI_EXTERNAL(retry_then_resume)))
{
    x87_divide(MI_ENABLE_OVERFLOW, 1e4000L, 1e-4000L);
    x87_divide(MI_ENABLE_UNDERFLOW, 1e-4000L, 1e4000L);
    x87_divide(MI_ENABLE_INVALID, 0, 0);
    x87_divide(MI_ENABLE_INEXACT, 1, 3);
    x87_divide(MI_ENABLE_ZERO_DIVIDE, 1, 0);
    x87_divide(0, 1, 0);
}

MI_PROGRAM(try_to_resume, NOTE_ALL)
{
    note_id(mi_argument(1) ? (const char *)mi_argument(1) : "PDEH", mi_exception_id());
    mi_resume();
    mi_resume_at(-2);
}

MI_PROGRAM(jump_nowhere, MI_ON(0x0601, MI_EXTERNAL(try_to_resume), MI_USER_DATA("handler")),
           MI_ON(0x2401, MI_IGNORE), MI_ON(0x4401, MI_DEFER))
{
    ((void (*)(void))mi_argument(1))();
    note("never");
}

MI_PROGRAM(returning_in_c, MI_ON(0x2C01, MI_EXTERNAL(try_to_resume), MI_USER_DATA("handler")))
{
}

MI_PROGRAM(with_returning_in_c, MI_ON(0x7001, MI_EXTERNAL(returning_in_c)))
{
    note_condition(mi_signal(0x7001));
}

MI_PROGRAM(undecodable, MI_ON(0x6010, MI_EXTERNAL(try_to_resume), MI_USER_DATA("handler")))
{
    __asm__ volatile(".byte 0x0F, 0x04" : : : "memory");
    note("never");
}

static void check_impossible_resumes(void)
{
    mi_set_pdeh(try_to_resume);
    check_call(jump_nowhere, "handler:0601 1604", "RTN-10: it cannot be fetched", UNMAPPED);
    check_call(undecodable, "handler:6010 1604", "RTN-10: it cannot be decoded");
    check_call(with_returning_in_c, "handler:2C01 1604 handled",
               "RTN-10, RTX-6: its function has returned in C");
    check_call(jump_nowhere, "PDEH:2401 1604", "MCH-7: then IGNORE goes to the PDEH", NULL);
    check_call(jump_nowhere, "PDEH:4401 1604", "MCH-7: and so does DEFER", data);
}

static void check_table(void)
{
    static const uint16_t in_texts[] = {
        0x0601, 0x0602, 0x0603, 0x0801, 0x0C0A, 0x0C0D, 0x1004, 0x1044, 0x1602, 0x1603, 0x1604,
        0x1C03, 0x2002, 0x2003, 0x2201, 0x2202, 0x2203, 0x2208, 0x220B, 0x2401, 0x2402, 0x2C01,
        0x2C02, 0x2C12, 0x2C1A, 0x2E01, 0x3203, 0x3601, 0x3801, 0x3803, 0x4401, 0x4402};
    for (size_t i = 0; i < sizeof in_texts / sizeof *in_texts; i++) {
        char wanted[16];
        snprintf(wanted, sizeof wanted, "MCH%02d%02d", in_texts[i] >> 8, in_texts[i] & 0xFF);
        if (strcmp(mi_exception_name(in_texts[i]), mi_exception_name(0x7001)) == 0 ||
            strcmp(mi_message_id(in_texts[i]).text, wanted) != 0)
            note_id(NULL, in_texts[i]);
    }
    check_story("", "MCH-8: every ID that IBM's four pages name has a name and a message ID");
    check_text(mi_message_id(MI_ZERO_DIVIDE).text, "MCH1211", "MCH-8: 0C0B is MCH1211");
    check_text(mi_message_id(0x7001).text, "", "MCH-8: a byte above 99 has no message ID");
}

int main(void)
{
    check_addresses();
    check_call(fill_heap, "0601 0601 0601 filled=1", "RTN-7: a page fault is mended and retried");
    mi_call(other_faults);
    check_call(x87_faults, "0C06 1604 0C07 1604 0C09 1604 0C0D 1604 0C0E 1604",
               "MCH-3, RTN-8: enabled x87 exceptions can be resumed, but not retried");
    check_impossible_resumes();
    check_table();
    return checks_done();
}
