/* Each thread has a guarded stack for each mode. remi-options: --privileged */
#include "in_mode.h"
#include <threads.h>

enum {
    DEEP = 8192 /* below anything that the calls of this test use */
};

static void find_stack(uintptr_t result)
{
    *(uintptr_t *)result = (uintptr_t)__builtin_frame_address(0) - DEEP;
}

static int find_stacks(void *stacks)
{
    for (int mode = 0; mode < VAX_MODES; mode++)
        in_mode(mode, find_stack, (uintptr_t)((uintptr_t *)stacks + mode));
    return 0;
}

static void check_private(const uintptr_t stacks[VAX_MODES], const char *whose)
{
    for (int owner = 0; owner < VAX_MODES; owner++) {
        for (int mode = 0; mode < VAX_MODES; mode++)
            note("%x/%x", attempt_in(mode, load, stacks[owner]),
                 attempt_in(mode, store, stacks[owner]));
        check_story(
            ((const char *[]){"0/0 4401/4401 4401/4401 4401/4401", "0/0 0/0 4401/4401 4401/4401",
                              "0/0 0/0 0/0 4401/4401", "0/0 0/0 0/0 0/0"}[owner]),
            named("VAX-2: no outer mode touches %s %s stack", whose, mode_name(owner)));
    }
}

static uintptr_t first_stacks[VAX_MODES];

static int check_from_second_thread(void *stacks)
{
    find_stacks(stacks);
    check_private(first_stacks, "another thread's");
    return 0;
}

static void fill_stack(uintptr_t unused)
{
    (void)unused;
    __asm__ volatile("1: push %rax\nsub $2048, %rsp\njmp 1b");
}

static void find_interrupt_stack(uintptr_t result)
{
    *(uintptr_t *)result = vax_mfpr(VAX_ISP) - DEEP;
}

int main(void)
{
    find_stacks(first_stacks);
    check_private(first_stacks, "this thread's");

    uintptr_t second_stacks[VAX_MODES], again[VAX_MODES], interrupt_stack = 0;
    thrd_t thread;
    thrd_create(&thread, check_from_second_thread, second_stacks);
    thrd_join(thread, NULL);
    for (int mode = 0; mode < VAX_MODES; mode++)
        check(second_stacks[mode] - first_stacks[mode] + (1 << 20) > 2 << 20,
              named("VAX-2: each thread has its own %s stack", mode_name(mode)));

    for (int mode = VAX_EXECUTIVE; mode <= VAX_SUPERVISOR; mode++)
        check(attempt_in(mode, fill_stack, 0) == 0x2C1D &&
                  attempt_in(mode, fill_stack, 0) == 0x2C1D,
              named("VAX-2: the %s stack ends in a guard, each time", mode_name(mode)));
    find_stacks(again);
    check(memcmp(again, first_stacks, 3 * sizeof *again) == 0,
          "VAX-2: an inner stack is empty again after each call");

    in_mode(VAX_KERNEL, find_interrupt_stack, (uintptr_t)&interrupt_stack);
    for (int mode = 0; mode < VAX_MODES; mode++)
        note("%x", attempt_in(mode, store, interrupt_stack));
    check_story("0 4401 4401 4401", "VAX-2: the interrupt stack is kernel mode's");
    return checks_done();
}
