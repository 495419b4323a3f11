/* Signals and resignals with SIGEXCPB and SIGEXCPI, for stepping through in gdb. */
#include <mi.h>

static const struct mi_signal_attributes resignal = {.options = MI_SIGNAL_RESIGNAL};

MI_PROGRAM(by_branch)
{
    mi_sigexcpb(&resignal, NULL, MI_IGNORED, unreached); /* line: resignal by branch */
unreached:
    return;
}

MI_PROGRAM(by_indicator)
{
    mi_sigexcpi(&resignal, NULL, NULL, NULL); /* line: resignal by indicator */
}

MI_PROGRAM(inner, MI_ON(0x7001, MI_EXTERNAL(by_branch)), MI_ON(0x7002, MI_EXTERNAL(by_indicator)))
{
    mi_signal(0x7001);
    mi_signal(0x7002);
}

MI_MAIN(MI_ON(MI_CLASS(0x7001), MI_IGNORE))
{
    struct mi_signal_attributes attributes = {.target = mi_invocation(0)};
    struct mi_exception_header data = {.size = sizeof data, .id = {0x70, 0x03}};
    bool was_ignored = true;                              /* line: before */
    mi_sigexcpb(&attributes, &data, MI_IGNORED, ignored); /* line: branch */
    return 1;
ignored:
    was_ignored = false;                                 /* line: between */
    mi_sigexcpi(&attributes, &data, &was_ignored, NULL); /* line: indicate */
    mi_call(inner);
    return was_ignored ? 3 : 2;
}
