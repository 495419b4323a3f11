/* Makes the mistake that its argument names. Each is one that a newcomer to MI makes. */
#include <mi.h>
#include <string.h>

static const char *mistake;

#define MISTAKE(name) if (strcmp(mistake, name) == 0)

static struct mi_exception_header header;
static const struct mi_conditions no_codes;
static const struct mi_signal_attributes resignal = {.options = MI_SIGNAL_RESIGNAL};
static struct mi_return_target own = {.action = MI_RETURN_BY_OFFSET | MI_RETURN_RESUME};

MI_PROGRAM(external)
{
    MISTAKE("self") mi_rtnexcp(&own);
    own.offset = 1;
    MISTAKE("newer") mi_rtnexcp(&own);
    MISTAKE("receiver") mi_retexcpd(&header, MI_FOR_EXTERNAL);
    header.size = sizeof header;
    MISTAKE("kind") mi_retexcpd(&header, MI_FOR_INTERNAL);
    MISTAKE("option") mi_retexcpd(&header, 3);
}

static void plain(void)
{
    mi_resignal();
}

MI_MAIN(MI_ON(0x7001, MI_EXTERNAL(external)), MI_ON(0x7002, MI_EXTERNAL(plain)),
        MI_ON(0x7003, MI_INTERNAL(plain)), MI_ON(0x7004, MI_IGNORE))
{
    struct mi_signal_attributes attributes = {.target = mi_invocation(0)};
    mistake = argv[1];
    MISTAKE("plain") mi_signal(0x7002);
    MISTAKE("resignal") mi_signal(0x7003);
    MISTAKE("resume") mi_resume();
    MISTAKE("branch") mi_branch_point(0);
    MISTAKE("size") mi_sigexcp(&attributes, &header);
    MISTAKE("alignment") mi_sigexcp(&attributes, header.compare);
    MISTAKE("extender") remi_trap3(TRAP_SIGEXCPI, (uintptr_t)&attributes, 0, (uintptr_t)&no_codes);
    MISTAKE("indicator-resignal") mi_sigexcpi(&resignal, NULL, NULL, NULL);
    MISTAKE("state") mi_set_state(4, MI_STATE_HANDLE);
    MISTAKE("number") mi_set_state(0, MI_STATE_IGNORE);
    MISTAKE("offset") mi_invocation(1);
    MISTAKE("argument") mi_argument(0);
    MISTAKE("point") mi_rtx(1);
    MISTAKE("signalled") mi_signal(MI_LENGTH_INVALID);
    mi_signal(0x7001);
    return 0;
}
