/* Is refused access to an invocation (2C12), in the way that its argument names. */
#include <setjmp.h>
#include <string.h>
#include <vax.h>

static const char *way;
static jmp_buf in_main;

#define WAY(name) if (strcmp(way, name) == 0)

static void sense(int offset)
{
    static _Alignas(16) char receiver[256] = {0, 1};
    struct mi_sense_target target = {.offset = offset, .flags = {MI_SENSE_BY_OFFSET}};
    struct mi_exception_header exception = {.size = sizeof exception};
    mi_snsexcpd(receiver, &target, &exception);
}

MI_PROTECTED_GROUP(ledger);

MI_PROGRAM(outsider)
{
    WAY("group-signal") mi_signal(0x7002, MI_TO(-2));
    WAY("group-sense") sense(-1);
    mi_resume();
}

MI_PROGRAM_IN(ledger, post, MI_ON(0x7001, MI_EXTERNAL(outsider)))
{
    mi_signal(0x7001);
}

MI_PROGRAM_IN(ledger, open_ledger)
{
    mi_call(post);
}

MI_PROGRAM(resume_main)
{
    mi_resume_at(-3);
}

MI_PROGRAM(called_back, MI_ON(0x7001, MI_EXTERNAL(resume_main)))
{
    WAY("mode-signal") mi_signal(0x7003, MI_TO(-3));
    WAY("mode-sense") sense(-2);
    WAY("mode-jump") longjmp(in_main, 1);
    WAY("mode-pdeh") mi_set_pdeh(NULL);
    mi_signal(0x7001);
}

static void call_back(void *unused)
{
    (void)unused;
    mi_call(called_back);
}

/* The report is printed when the PDEH passes the exception on. */
VAX_PROGRAM(EXECUTIVE, last_resort)
{
    mi_resignal();
}

VAX_SERVICE(EXECUTIVE, service)
{
    if (frame->code)
        mi_set_pdeh(last_resort);
    else
        vax_call_outward(VAX_USER, call_back, NULL);
    return 0;
}

MI_MAIN(MI_ON(0x7003, MI_BRANCH(0)), MI_ON(MI_ANY, MI_IGNORE))
{
    way = argv[1];
    if (mi_branch_point(0) || setjmp(in_main))
        return 1;
    if (strncmp(way, "group", strlen("group")) == 0)
        mi_call(open_ledger);
    else
        vax_chme(strcmp(way, "mode-pdeh") == 0);
    WAY("mode-pdeh") mi_call(called_back);
    return 0;
}
