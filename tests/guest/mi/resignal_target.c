/* A resignal makes no use of its template's target, but checks it. */
#include "story.h"

static mi_pointer target, stale;

MI_PROGRAM(get_stale)
{
    stale = mi_invocation(0);
}

MI_PROGRAM(handler, NOTE_ALL)
{
    mi_sigexcp(&(struct mi_signal_attributes){.target = target, .options = MI_SIGNAL_RESIGNAL},
               NULL);
    note("refused");
    mi_resume();
}

MI_PROGRAM(enabler, MI_ON(0x7001, MI_EXTERNAL(handler)))
{
    note_condition(mi_signal(0x7001));
}

MI_MAIN(MI_ON(0x7001, MI_IGNORE))
{
    int local;
    check_call(enabler, "ignored", "SIG-16: a resignal's target may be null");
    target = mi_invocation(-1);
    check_call(enabler, "ignored", "SIG-16: a valid one does not say where the search goes on");
    target = mi_space_pointer(&local);
    check_call(enabler, "ignored", "SIG-16: it may be a space pointer");
    mi_call(get_stale);
    target = stale;
    check_call(enabler, "1603 refused handled", "SIG-16: a stale one is 1603");
    target = mi_space_pointer(&stale);
    check_call(enabler, "1603 refused handled", "SIG-16: so is one into no invocation's storage");
    target = (mi_pointer){(uintptr_t)enabler, 0, MI_POINTER_PROGRAM};
    check_call(enabler, "2402 refused handled", "SIG-16, INV-4: another kind of pointer is 2402");
    return checks_done();
}
