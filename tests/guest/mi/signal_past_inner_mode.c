/* Supervisor mode, called by executive mode, signals the user-mode program beneath them both. */
#include "story.h"
#include <vax.h>

MI_PROGRAM(signal_user, NOTE_ALL)
{
    note_condition(mi_signal(0x7001, MI_TO(-3)));
}

static void in_supervisor_mode(void *unused)
{
    (void)unused;
    mi_call(signal_user);
}

VAX_SERVICE(EXECUTIVE, service)
{
    mi_set_exit(note_argument, "executive work cancelled");
    vax_call_outward(VAX_SUPERVISOR, in_supervisor_mode, NULL);
    return 1;
}

MI_PROGRAM(ignoring, MI_ON(MI_ANY, MI_IGNORE))
{
    note_number("result", vax_chme(0));
}

MI_PROGRAM(handling, NOTE_ALL)
{
    note_number("result", vax_chme(0));
}

int main(void)
{
    check_call(ignoring, "ignored result=1",
               "INV-10: a signal past an inner caller that is ignored cancels nothing");
    check_call(handling, "2C12 handled result=1",
               "INV-10: one that would take the inner caller with it, to be handled, is 2C12");
    return checks_done();
}
