/* Bad template addresses and bad invocation pointers, and the order in which they are found. */
#include "raw.h"
#include "story.h"
#include <threads.h>
#include <unistd.h>
#include <vax.h>

VAX_DATA(EXECUTIVE) static TEMPLATE(inner, 128);
static _Alignas(16) const uint8_t constant[128] = {128};
static TEMPLATE(good_attributes, 32);
static TEMPLATE(good_data, 64);

/* Puts each bad address in one operand, with `other` in the other. */
static void try_addresses(long op_code, int operand, uintptr_t other)
{
    const uintptr_t addresses[] = {
        0,
        0xFF1,
        (uintptr_t)UNMAPPED + 8,
        (uintptr_t)UNMAPPED,
        (uintptr_t)inner + 1,
        (uintptr_t)inner,
    };
    for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++)
        trap(op_code, operand == 1 ? addresses[i] : other, operand == 1 ? other : addresses[i]);
}

#define IN_ORDER "2401 2401 0602 0601 0602 4401"

/* The end of the heap, made to fall on a page boundary. */
static uint8_t *edge_of_memory(void)
{
    sbrk(2 * VAX_PAGE_SIZE - (intptr_t)sbrk(0) % VAX_PAGE_SIZE);
    return sbrk(0);
}

static void check_edges(void)
{
    uint8_t *edge = edge_of_memory();
    prepare_receiver(edge - 64, 64, 94);
    trap(RETEXCPD, edge - 64, 2);
    check_story("0601", "INV-5: a receiver that runs into an unmapped page");
    check(is_filled(edge - 60, 60, 0xEE), "INV-5: none of it is written");

    prepare_receiver(edge - 96, 96, 4096);
    trap(RETEXCPD, edge - 96, 2);
    check_story("", "RET-3: what would not be written need not be there");

    memcpy(edge - 48, good_data, 48);
    put(edge - 48, 4, 49);
    trap(SIGEXCP, good_attributes, edge - 48);
    put(edge - 48, 4, 48);
    trap(SIGEXCP, good_attributes, edge - 48);
    trap(RTNEXCP, edge - 16, 0);
    check_story("0601 7001 0601", "INV-5: a template is read to its last byte, and no further");
}

MI_PROGRAM(check_addresses, NOTE_ALL)
{
    put_pointer(good_attributes, mi_invocation(0));
    memcpy(good_data, (uint8_t[]){48, 0, 0, 0, 0, 0, 0, 0, 0x70, 0x01}, 10);

    try_addresses(SIGEXCP, 1, (uintptr_t)good_data);
    check_story(IN_ORDER, "INV-5: SIGEXCP's attributes");
    try_addresses(SIGEXCP, 2, (uintptr_t)good_attributes);
    check_story(IN_ORDER, "INV-5: SIGEXCP's data");
    try_addresses(RTNEXCP, 1, 0);
    check_story(IN_ORDER, "INV-5: RTNEXCP's target");
    try_addresses(RETEXCPD, 1, 2);
    check_story(IN_ORDER, "INV-5: RETEXCPD's receiver");
    try_addresses(0x0546, 1, 0);
    check_story(IN_ORDER, "INV-5: MATINVS's receiver");

    trap(RETEXCPD, constant, 2);
    trap(RETEXCPD, constant + 16, 2);
    check_story("4402 4402", "INV-5: a read-only receiver, which comes before its fields");
    trap(SIGEXCP, UNMAPPED, PAGE_ZERO);
    check_story("0601", "INV-5: operand 1 comes before operand 2");
    check_edges();
    mi_resume();
}

MI_PROGRAM(raise_for_check_addresses, MI_ON(0x7000, MI_EXTERNAL(check_addresses)))
{
    mi_signal(0x7000);
}

MI_PROGRAM(signal_pointer, NOTE_ALL)
{
    signal_to(*(mi_pointer *)mi_argument(1), 0x7001, 0, 0);
}

MI_PROGRAM(give_pointer)
{
    *(mi_pointer *)mi_argument(1) = mi_invocation(0);
}

MI_PROGRAM(give_stale_pointer)
{
    mi_call(give_pointer, mi_argument(1));
}

static int signal_from_thread(void *pointer)
{
    return mi_call(signal_pointer, pointer);
}

static void check_from_thread(mi_pointer pointer, const char *name)
{
    thrd_t thread;
    thrd_create(&thread, signal_from_thread, &pointer);
    thrd_join(thread, NULL);
    check_story("1603", name);
}

static void check_forgeries(void)
{
    int accepted = 0;
    for (int bit = 0; bit < 128; bit++) {
        mi_pointer pointer = mi_invocation(0);
        ((uint8_t *)&pointer)[bit / 8] ^= (uint8_t)(1 << bit % 8);
        mi_call(signal_pointer, &pointer);
        accepted += strcmp(story, "1603") != 0;
        story[0] = 0;
    }
    check_equal(accepted, 0, "INV-4: a pointer with any one bit changed is 1603");
}

MI_PROGRAM(check_pointers, MI_ON(0x7001, RESUMED_BY("owner")))
{
    volatile int local = 0;
    mi_pointer pointer = mi_invocation(0);
    check_call(signal_pointer, "owner:7001", "INV-4: an invocation pointer", &pointer);
    pointer = mi_space_pointer(&local);
    check_call(signal_pointer, "owner:7001", "INV-4: a pointer to automatic storage", &pointer);
    pointer = mi_space_pointer(good_data);
    check_call(signal_pointer, "1603", "INV-4: a pointer to static storage", &pointer);

    mi_call(give_pointer, &pointer);
    check_call(signal_pointer, "1603", "INV-4: a stale pointer whose slot is in use", &pointer);
    mi_call(give_stale_pointer, &pointer);
    check_call(signal_pointer, "1603", "INV-4: a stale pointer whose slot is free", &pointer);
    check_forgeries();
    check_from_thread(mi_invocation(-1), "INV-1, INV-4: another thread's invocation");
    check_from_thread(mi_invocation(-2), "INV-1, INV-4: another thread's base entry");
    check_from_thread(mi_space_pointer(&local), "INV-4: another thread's automatic storage");

    pointer = (mi_pointer){0};
    check_call(signal_pointer, "2401", "INV-4: sixteen zero bytes", &pointer);
    pointer = (mi_pointer){(uintptr_t)give_pointer, 0, MI_POINTER_PROGRAM};
    check_call(signal_pointer, "2402", "INV-4: a program pointer", &pointer);
    pointer.kind = MI_POINTER_INSTRUCTION;
    check_call(signal_pointer, "2402", "INV-4: an instruction pointer", &pointer);
}

int main(void)
{
    mi_call(raise_for_check_addresses);
    mi_call(check_pointers);
    return checks_done();
}
