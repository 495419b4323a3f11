/* While one exception leaves an inner mode to be deferred, an exit has another deferred first. */
#include "check.h"
#include <vax.h>

static mi_pointer deferrer;

static void signal_second(void *unused)
{
    (void)unused;
    mi_sigexcp(&(struct mi_signal_attributes){.target = deferrer},
               &(struct mi_exception_header){.size = MI_DATA_MIN, .id = {0x70, 0x02}});
}

MI_PROGRAM(on_the_way)
{
    vax_call_outward(VAX_USER, signal_second, NULL);
}

VAX_SERVICE(EXECUTIVE, service, MI_ON(MI_ANY, MI_RESIGNAL))
{
    mi_set_exit(on_the_way);
    return mi_signal(0x7001);
}

MI_MAIN(MI_ON(0x7001, MI_DEFER), MI_ON(0x7002, MI_DEFER))
{
    unsigned first = 0, second = 0;
    deferrer = mi_invocation(0);
    vax_chme(0);
    mi_take_deferred(1, &first);
    mi_take_deferred(2, &second);
    check_equal(first, 0x7001, "the exception that left the inner mode is deferred");
    check_equal(second, 0x7002, "and so is the one that its exit signalled");
    return checks_done();
}
