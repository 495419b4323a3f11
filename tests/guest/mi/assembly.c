/*
 * Descriptions that are written in assembly, or for a function that is.
 * remi-options: tests/guest/mi/assembly.S
 */
#include "story.h"

void described_in_assembly(void), described_in_c(void), signal_each(void), internal(void);

MI_DESCRIBE(described_in_c, MI_ON(0x7001, MI_IGNORE), RESIGNAL_ALL);

void internal(void)
{
    note_id("internal", mi_exception_id());
    mi_resume();
}

void signal_each(void)
{
    mi_signal(0x7001, MI_COMPARE("AB"));
    mi_signal(0x7001, MI_COMPARE("AC"));
    note_condition(mi_signal(0x7002));
    mi_signal(0x7003);
    mi_signal(0x7004);
    note("end");
}

MI_MAIN(MI_ON(MI_ANY, RESUMED_BY("main")))
{
    check_call(described_in_assembly, "external:7001 internal:7001 deferred main:7003",
               "SIG-5, SIG-13, SIG-14: mi_on declares each handler, state and option");
    check_call(described_in_c, "main:7002 handled main:7003 main:7004 end",
               "INV-2: MI_DESCRIBE makes a program of any function");
    return checks_done();
}
