/* A longjmp that is refused has nowhere to go on to. */
#include "story.h"
#include <setjmp.h>

static jmp_buf place, way_out;

MI_PROGRAM(set_place)
{
    if (setjmp(place))
        note("landed in an invocation that has ended");
}

MI_PROGRAM(escaping_pdeh)
{
    note_id("PDEH", mi_exception_id());
    longjmp(way_out, 1);
}

MI_PROGRAM(ignoring, MI_ON(MI_ANY, MI_IGNORE))
{
    longjmp(place, 1);
}

MI_PROGRAM(resuming, NOTE_ALL)
{
    longjmp(place, 1);
}

MI_PROGRAM(retry_once)
{
    static int count;
    note_id(NULL, mi_exception_id());
    if (++count == 1)
        mi_retry();
    longjmp(way_out, 1);
}

MI_PROGRAM(retrying, MI_ON(MI_ANY, MI_EXTERNAL(retry_once)))
{
    longjmp(place, 1);
}

MI_PROGRAM(attempt)
{
    mi_call(set_place);
    if (!setjmp(way_out))
        mi_call((mi_program)mi_argument(1));
}

int main(void)
{
    mi_set_pdeh(escaping_pdeh);
    check_call(attempt, "PDEH:1603", "INV-8, MCH-7: a refused longjmp cannot be ignored", ignoring);
    check_call(attempt, "1603 PDEH:1604", "INV-8, RTN-10: nor resumed", resuming);
    check_call(attempt, "1603 1603", "INV-8, RTN-7: but it can be retried", retrying);
    return checks_done();
}
