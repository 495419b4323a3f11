/* An REI that has called an outer mode has popped its frame, so it cannot run again. */
#include "story.h"
#include <vax.h>

static void signal_caller(void *unused)
{
    (void)unused;
    mi_signal(0x7001, MI_TO_CALLER);
    note("never");
}

MI_PROGRAM(retry_then_resume, NOTE_ALL)
{
    mi_retry();
    mi_resume_at(-2);
}

VAX_SERVICE(EXECUTIVE, service, MI_ON(0x7001, MI_EXTERNAL(retry_then_resume)))
{
    vax_call_outward(VAX_USER, signal_caller, NULL);
    return 1;
}

int main(void)
{
    note_number("result", vax_chme(0));
    check_story("1604 result=1", "RTN-10, INV-10: an outward REI can be resumed, but not retried");
    return checks_done();
}
