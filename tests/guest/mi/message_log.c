/* Every exception is logged under its key. */
#include "raw.h"
#include "story.h"
#include <remi.h>
#include <threads.h>

static struct mi_exception last;

MI_PROGRAM(remember)
{
    last = mi_exception();
    mi_resume();
}

MI_PROGRAM(raise_one, MI_ON(0x7001, MI_EXTERNAL(remember)))
{
    mi_signal(0x7001);
}

static int raise_in_thread(void *unused)
{
    (void)unused;
    mi_call(raise_one);
    return (int)remi_thread_id();
}

MI_MAIN(MI_ON(0x7002, MI_IGNORE), MI_ON(MI_ANY, MI_EXTERNAL(remember)))
{
    struct mi_message message = {0};
    const uint8_t *bytes = (const uint8_t *)&message;
    check(!mi_find_message(&message, 0) && !mi_find_message(&message, 1),
          "SIG-18: it starts empty");

    mi_signal(0x7001);
    check(mi_find_message(&message, last.key), "SIG-18: a signal is found by its key");
    check(memcmp(bytes, "\0\0\0\x01\x70\x01\xE0\x40\x02\x03\0\0", 12) == 0,
          "SIG-18: logged, retained and pending, at priority 64, in SIGEXCP's class");
    check(holds_pointer(bytes + 16, mi_invocation(0)) && get(bytes + 32, 8) == (uintptr_t)last.pc,
          "SIG-18: with its source");

    divide_by_zero();
    mi_find_message(&message, last.key);
    check(memcmp(bytes + 4, "\x0C\x0B\xE0\x40\x01", 5) == 0, "SIG-18: a fault is the machine's");

    thrd_t thread;
    int thread_id = 0;
    thrd_create(&thread, raise_in_thread, NULL);
    thrd_join(thread, &thread_id);
    check(last.key == 3 && mi_find_message(&message, 3) && message.thread == (uint32_t)thread_id,
          "RET-4, SIG-18: keys and the log are the process's, not the thread's");

    for (int i = 0; i < 255; i++)
        mi_signal(0x7002);
    check(mi_find_message(&message, 3) && !mi_find_message(&message, 2),
          "SIG-18: it holds the last 256");
    check(mi_find_message(&message, 258) && message.id[1] == 2 && !mi_find_message(&message, 259),
          "SIG-18: ignored ones too");
    return checks_done();
}
