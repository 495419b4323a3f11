/* A service aims a SIGEXCP at its caller, which is in an outer mode. remi-levels: -O0 -O2 */
#include "story.h"
#include <vax.h>

static struct mi_exception_trailer trailer;

VAX_SERVICE(EXECUTIVE, service)
{
    mi_set_exit(note_argument, "service cancelled");
    return mi_signal(0x7001, MI_TO_CALLER, .no_pdeh = frame->code);
}

/* A receiver for an exception that has no specific data. */
struct receiver {
    struct mi_exception_header header;
    struct mi_exception_trailer trailer;
};

static void read_trailer(int option)
{
    struct receiver receiver = {.header.size = sizeof receiver};
    mi_retexcpd(&receiver, option);
    trailer = receiver.trailer;
}

static bool tells_nothing_of_service(void)
{
    return mi_is_null(trailer.source) && !trailer.pc && !trailer.source_instruction &&
           trailer.mode == VAX_EXECUTIVE;
}

MI_PROGRAM(reader)
{
    read_trailer(MI_FOR_EXTERNAL);
    mi_resume();
}

MI_PROGRAM(ignoring, MI_ON(0x7001, MI_IGNORE))
{
    note_condition((int)vax_chme(false));
}

MI_PROGRAM(deferring, MI_ON(0x7001, MI_DEFER))
{
    struct receiver receiver = {.header.size = sizeof receiver};
    note_condition((int)vax_chme(false));
    note_number("pending", mi_testexcp(&receiver, 1));
    trailer = receiver.trailer;
}

MI_PROGRAM(without_description)
{
    note_number("result", vax_chme(mi_integer_argument(1)));
}

MI_PROGRAM(resignalling, RESIGNAL_ALL)
{
    note_condition((int)vax_chme(false));
}

MI_PROGRAM(ignoring_for_callee, MI_ON(0x7001, MI_IGNORE))
{
    mi_call(resignalling);
}

MI_PROGRAM(handling, MI_ON(0x7001, MI_EXTERNAL(reader)))
{
    note_number("result", vax_chme(false));
    note_number("is target", mi_same_pointer(trailer.target, mi_invocation(0)));
}

MI_PROGRAM(branching, MI_ON(0x7001, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        read_trailer(MI_FOR_BRANCH_POINT);
    else
        vax_chme(false);
}

int main(void)
{
    check_call(ignoring, "ignored", "INV-10, SIG-9: a service whose signal is ignored goes on");
    check_call(ignoring_for_callee, "ignored", "INV-10: also if it was resignalled first");
    check_call(without_description, "result=1", "INV-10, SIG-8: also under option 40", true);
    check_call(deferring, "deferred pending=1", "INV-10, SIG-12: and so if it is deferred");
    check(tells_nothing_of_service(), "INV-10: a deferred one has no source and no inner address");

    trailer.pc = 1;
    check_call(handling, "service cancelled result=-1 is target=1",
               "INV-10: one that is handled cancels the service");
    check(tells_nothing_of_service(), "INV-10, RET-5: and its source is null, not the CHMx");
    trailer.pc = 1;
    check_call(branching, "service cancelled", "INV-10: a branch point cancels it too");
    check(tells_nothing_of_service(), "INV-10, RET-5: and finds a null source");
    trailer.pc = 1;
    mi_set_pdeh(reader);
    check_call(without_description, "service cancelled result=-1", "INV-10: so does the PDEH",
               false);
    check(tells_nothing_of_service(), "INV-10, RET-5: which finds a null source too");
    return checks_done();
}
