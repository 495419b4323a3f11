/*
 * The operands that let each short form be one trap: a pointer that is an offset, a pointer that
 * means "the present exception", and RETEXCPD's two options for that exception. Each must agree
 * with the long way round.
 *
 * remi-levels: -O0 -O2
 */
#include "story.h"

#define SIGNALLED 0x7001

static int signal_to(mi_pointer target)
{
    struct mi_signal_attributes attributes = {.target = target};
    struct mi_exception_header data = {.size = MI_DATA_MIN, .id = {0x70, 0x01}};
    return mi_sigexcp(&attributes, &data);
}

MI_PROGRAM(signal_relative, MI_ON(MI_ANY, RESUMED_BY("callee")))
{
    signal_to((mi_pointer){(uint64_t)mi_integer_argument(1), 0, MI_POINTER_RELATIVE});
}

MI_PROGRAM(call_signaller, MI_ON(MI_ANY, RESUMED_BY("caller")))
{
    mi_call(signal_relative, mi_integer_argument(1));
}

MI_PROGRAM(signal_present, NOTE_ALL)
{
    signal_to((mi_pointer){.kind = MI_POINTER_PRESENT});
}

static void check_pointers(void)
{
    mi_set_pdeh(noting_pdeh);
    check_call(call_signaller, "callee:7001", "INV-4: a relative pointer of 0 is the issuer", 0);
    check_call(call_signaller, "caller:7001", "INV-4: one of -1 is its caller", -1);
    check_call(call_signaller, "PDEH:7001", "INV-4: one can name the base entry", -3);
    check_call(call_signaller, "callee:2C1A", "INV-4: one below the base entry is 2C1A", -4);
    check_call(call_signaller, "callee:2C1A", "INV-4: however far below", INT64_MIN);
    check_call(call_signaller, "callee:3801", "INV-4: one above the issuer is 3801", 1);
    check_call(signal_present, "1603", "INV-4: only RTNEXCP knows the present exception's pointer");
}

/* Reads the exception both ways, and notes whether they agree. */
static void compare_with_receiver(int option)
{
    struct mi_exception_header receiver[16] = {{.size = sizeof receiver}};
    char whole[200] = "", part[200] = "";
    mi_retexcpd(receiver, option);
    struct mi_exception a = mi_parse_exception(receiver, whole, sizeof whole), b = mi_exception();
    size_t size = mi_exception_data(part, sizeof part);
    bool is_same = a.id == b.id && b.id == mi_exception_id() && a.key == b.key && a.pc == b.pc &&
                   a.compare_length == b.compare_length &&
                   !memcmp(a.compare, b.compare, sizeof a.compare) &&
                   mi_same_pointer(a.source, b.source) && mi_same_pointer(a.target, b.target) &&
                   a.address == b.address && a.access == b.access && a.reason == b.reason &&
                   b.data_size == size && !memcmp(whole, part, sizeof part);
    note_id(is_same ? "same" : "differs", b.id);
    note_number("size", (long)size);
}

MI_PROGRAM(compare_external)
{
    compare_with_receiver(MI_FOR_EXTERNAL);
    mi_resume();
}

static void compare_internal(void)
{
    compare_with_receiver(MI_FOR_INTERNAL);
    mi_resume();
}

static void raise_each_kind(void)
{
    static const char text[150] = "more than a small exception has room for";
    static int *volatile nowhere = (int *)8;
    mi_signal(SIGNALLED, MI_COMPARE("all 32 bytes of a compare value."));
    mi_signal(SIGNALLED, MI_DATA(text));
    divide_by_zero();
    *nowhere = 1;
    __asm__ volatile("" : : : "memory");
}

MI_PROGRAM(read_externally, MI_ON(MI_ANY, MI_EXTERNAL(compare_external)))
{
    raise_each_kind();
}

MI_PROGRAM(read_internally, MI_ON(MI_ANY, MI_INTERNAL(compare_internal)))
{
    raise_each_kind();
}

/* It holds the handler's own exception, and then a newer one at its branch point. */
MI_PROGRAM(branch_in_handler, MI_ON(MI_ZERO_DIVIDE, MI_BRANCH(0)))
{
    if (!mi_branch_point(0)) {
        compare_with_receiver(MI_FOR_EXTERNAL);
        divide_by_zero();
    }
    compare_with_receiver(MI_FOR_BRANCH_POINT);
    mi_resume();
}

MI_PROGRAM(signal_once, MI_ON(SIGNALLED, MI_EXTERNAL(branch_in_handler)))
{
    note_condition(mi_signal(SIGNALLED));
}

MI_PROGRAM(read_badly, NOTE_ALL)
{
    static const _Alignas(16) char constant[sizeof(struct mi_exception_summary)] = "";
    _Alignas(16) char bytes[sizeof(struct mi_exception_summary) + 16] = "untouched";
    remi_trap2(TRAP_RETEXCPD, 0, MI_PRESENT_SUMMARY);
    remi_trap2(TRAP_RETEXCPD, (uintptr_t)bytes + 8, MI_PRESENT_SUMMARY);
    remi_trap2(TRAP_RETEXCPD, (uintptr_t)constant, MI_PRESENT_SUMMARY);
    remi_trap3(TRAP_RETEXCPD, (uintptr_t)constant, MI_PRESENT_DATA, 4);
    note_number("size", (long)mi_exception_data(bytes + 1, 3));
    note(bytes);
    mi_resume();
}

MI_PROGRAM(signal_for_bad_reader, MI_ON(SIGNALLED, MI_EXTERNAL(read_badly)))
{
    mi_signal(SIGNALLED, MI_DATA("ABCDEFG"));
}

MI_PROGRAM(read_nothing)
{
    char bytes[] = "untouched";
    note_number("id", mi_exception().id + mi_exception_id());
    note_number("size", (long)mi_exception_data(bytes, sizeof bytes));
    note(bytes);
    mi_resume();
}

MI_PROGRAM(keep_no_data, MI_ON(SIGNALLED, MI_EXTERNAL(read_nothing), MI_NO_DATA))
{
    mi_signal(SIGNALLED, MI_DATA("ABCDEFG"));
}

MI_PROGRAM(hold_nothing, NOTE_ALL)
{
    note_number("id", mi_exception().id);
    note_number("id", mi_exception_id());
    mi_resume();
    mi_retry();
}

#define EACH_KIND "same:7001 size=0 same:7001 size=150 same:0C0B size=0 same:2401 size=16"

int main(void)
{
    check_pointers();
    check_call(read_externally, EACH_KIND, "RET-1: an external handler's present exception");
    check_call(read_internally, EACH_KIND, "RET-1: an internal handler's");
    check_call(signal_once, "same:7001 size=0 same:0C0B size=0 handled",
               "RET-1: the present exception is the newest, and RTNEXCP's is still the handler's");
    check_call(signal_for_bad_reader, "2401 0602 4402 4402 size=8 uABCuched",
               "INV-5: the two options check their receivers, and write no more than is asked");
    check_call(keep_no_data, "id=0 size=0 untouched", "RET-8: they give zeros without data");
    check_call(hold_nothing, "1602 id=0 1602 id=0 2C01 2C01",
               "RET-1, RTN-2: outside a handler there is no present exception");
    return checks_done();
}
