/* Stays in the kernel for as long as one trap can be made to last, again and again. */
#include <mi.h>
#include <remi/services.h>

#define FOUR(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define SIXTY_FOUR(...) FOUR(FOUR(FOUR(__VA_ARGS__)))

static const uint16_t other_ids[MI_IDS_MAX] = {[0 ... MI_IDS_MAX - 1] = 0x7F01};

#define OTHER                                               \
    {                                                       \
        .ids = other_ids, .id_count = MI_IDS_MAX, MI_IGNORE \
    }

MI_PROGRAM(descend, SIXTY_FOUR(OTHER, OTHER, OTHER), FOUR(FOUR(OTHER, OTHER, OTHER)),
           MI_ON(MI_ANY, MI_RESIGNAL))
{
    if (mi_invocation(0).place < REMI_INVOCATIONS_MAX)
        mi_call(descend);
    for (;;)
        mi_signal(0x7001);
}

MI_MAIN(MI_ON(MI_ANY, MI_IGNORE))
{
    return mi_call(descend);
}
