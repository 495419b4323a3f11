/*
 * RETEXCPD's receiver, byte by byte.
 * remi-levels: -O0 -O2 -O3
 */
#include "raw.h"
#include "story.h"

static TEMPLATE(receiver, 256);
static mi_pointer source, target;
static uintptr_t source_pc, target_pc;

static void retrieve(int option, int32_t provided)
{
    prepare_receiver(receiver, sizeof receiver, provided);
    trap(RETEXCPD, receiver, option);
}

/* The trap, with the address of its instruction stored first. */
#define TRAP_AT(pc, op_code, first, second)                          \
    __asm__ volatile("movq $1f, %0\nmov %1, %%eax\n1: syscall"       \
                     : "=m"(pc)                                      \
                     : "i"(op_code), "D"(first), "S"(second), "d"(0) \
                     : "rax", REMI_CALL_CLOBBERS)

REMI_INLINE void signal_17_bytes(void)
{
    TEMPLATE(attributes, 20);
    TEMPLATE(data, 66);
    put_pointer(attributes, source = mi_invocation(0));
    memcpy(data, "\x41\0\0\0....\x70\x01\x03\0CPF", 16);
    memcpy(data + 48, "seventeen bytes!!", 18);
    TRAP_AT(source_pc, SIGEXCP, attributes, data);
}

MI_PROGRAM(signaller, RESIGNAL_ALL)
{
    signal_17_bytes();
}

MI_BOUND_PROGRAM(bound_signaller, RESIGNAL_ALL)
{
    signal_17_bytes();
}

static void check_lengths(void)
{
    uint8_t whole[sizeof receiver];
    memcpy(whole, receiver, sizeof whole);
    int wrong = 0;
    for (int provided = 8; provided <= 200; provided++) {
        retrieve(2, provided);
        wrong += get(receiver, 4) != (uint64_t)provided ||
                 memcmp(receiver + 4, whole + 4, provided - 4) != 0 ||
                 !is_filled(receiver + provided, sizeof receiver - provided, 0xEE);
    }
    check_equal(wrong, 0, "RET-3: each length from 8 up gets what fits, and its field stays");

    static const int32_t too_few[] = {7, 0, -1, INT32_MIN};
    for (size_t i = 0; i < sizeof too_few / sizeof *too_few; i++) {
        retrieve(2, too_few[i]);
        wrong += !is_filled(receiver + 4, sizeof receiver - 4, 0xEE);
    }
    check_story("3803 3803 3803 3803", "RET-3: fewer than 8 bytes provided");
    check_equal(wrong, 0, "RET-3, INV-5: and then nothing is written");
}

MI_PROGRAM(external, NOTE_ALL)
{
    retrieve(2, sizeof receiver);
    if (mi_argument(1))
        check_lengths();
    retrieve(2, sizeof receiver);
    mi_resume();
}

REMI_INLINE void call_signaller(void)
{
    target = mi_invocation(0);
    TRAP_AT(target_pc, 0x0283, mi_argument(1), 0);
}

MI_PROGRAM(with_lengths, MI_ON(0x7001, MI_EXTERNAL(external), MI_USER_DATA("lengths")))
{
    call_signaller();
}

MI_PROGRAM(with_external, MI_ON(0x7001, MI_EXTERNAL(external)))
{
    call_signaller();
}

static void internal(void)
{
    retrieve(1, sizeof receiver);
    mi_resume();
}

MI_PROGRAM(with_internal, MI_ON(0x7001, MI_INTERNAL(internal)))
{
    call_signaller();
}

static void check_layout(void)
{
    mi_call(with_external, signaller);
    check_equal(get(receiver + 4, 4), 48 + 32 + 46, "RET-2: bytes available at 4");
    check(memcmp(receiver + 8, "\x70\x01\x03\0CPF", 7) == 0, "RET-2: the ID and compare value");
    check(memcmp(receiver + 48, "seventeen bytes!!", 17) == 0 && is_filled(receiver + 65, 15, 0),
          "RET-2: the specific data at 48, then zeros to a multiple of 16");
    check(holds_pointer(receiver + 80, source), "RET-5: the source is the one that signalled");
    check(holds_pointer(receiver + 96, target), "RET-6: the target is the last one searched");
    check_equal(get(receiver + 112, 2), source_pc - (uintptr_t)signaller + 1, "RET-7: source");
    check_equal(get(receiver + 114, 2), target_pc - (uintptr_t)with_external + 1, "RET-7: target");
    check(get(receiver + 116, 8) == source_pc && receiver[124] == 3 && receiver[125] == 0,
          "RET-2: the machine-dependent bytes are the PC, the mode and no vector");
    check(is_filled(receiver + 126, 130, 0xEE), "RET-3: the bytes beyond stay as they were");

    uint32_t key = __builtin_bswap32((uint32_t)get(receiver + 44, 4));
    mi_call(with_internal, signaller);
    check(key != 0 && __builtin_bswap32((uint32_t)get(receiver + 44, 4)) == key + 1,
          "RET-4: each exception has a new key, high byte first");
    check(is_filled(receiver + 80, 16, 0), "RET-5: a source that has ended is null");
    check(get(receiver + 112, 2) == source_pc - (uintptr_t)signaller + 1 &&
              get(receiver + 114, 2) == target_pc - (uintptr_t)with_internal + 1,
          "RET-7: an internal handler still gets both addresses");

    mi_call(with_external, bound_signaller);
    check_equal(get(receiver + 112, 2), 0, "RET-7: a bound source's address is 0");
}

MI_PROGRAM(far_source, MI_ON(0x0C0B, MI_EXTERNAL(external)))
{
    source = mi_invocation(0);
    __asm__ volatile("jmp 1f\n.skip 65536\n1:");
    divide_by_zero();
}

static void check_machine_exception(void)
{
    mi_call(far_source);
    check(memcmp(receiver + 4, "\x5E\0\0\0\x0C\x0B\x04\0\0\0\0\0", 12) == 0,
          "RET-2, SIG-7: a zero divide has 94 bytes, and four zeros to compare");
    check(holds_pointer(receiver + 48, source) && holds_pointer(receiver + 64, source),
          "RET-5, RET-6, MCH-1: its source and first target are the one that faulted");
    check_equal(get(receiver + 80, 4), 0xFFFFFFFF, "RET-7: an address that does not fit is FFFF");
    check_equal(receiver[93], 0x34, "RET-2: its vector is the arithmetic one");
}

static void note_options(void)
{
    for (int option = 0; option <= 2; option++) {
        retrieve(option, 8);
        if (get(receiver + 4, 4) != 0xEEEEEEEE)
            note_number("available", (long)get(receiver + 4, 4));
    }
}

static void internal_options(void)
{
    note_options();
    mi_resume();
}

MI_PROGRAM(callee_options, NOTE_ALL)
{
    note_options();
}

MI_PROGRAM(external_options, NOTE_ALL)
{
    note_options();
    if (mi_argument(1))
        mi_call(callee_options);
    mi_resume();
}

MI_PROGRAM(options, MI_ON(0x7000, MI_BRANCH(0)), MI_ON(0x7101, MI_INTERNAL(internal_options)),
           MI_ON(0x7102, MI_EXTERNAL(external_options), MI_USER_DATA("callee")), NOTE_ALL)
{
    note_options();
    check_story("1602 1602 1602", "RET-1: outside any handler, no option fits");
    retrieve(3, 8);
    retrieve(0x80, 8);
    retrieve(0xFF, 8);
    check_story("3203 3203 3203", "RET-1: there are three options");
    mi_signal(0x7101);
    check_story("1602 available=94 1602", "RET-1: 1 is for an internal handler");
    mi_signal(0x7102);
    check_story("1602 1602 available=94 1602 1602 1602",
                "RET-1: 2 for an external, not its callee");

    if (!mi_branch_point(0))
        mi_signal(0x7001, MI_BYTES("x", 1));
    note_options();
    note_options();
    check_story("available=110 1602 1602 available=110 1602 1602",
                "RET-1, RET-9: 0 for a branch point, whose data outlasts other exceptions");
    if (!mi_branch_point(0))
        mi_signal(0x7002);
    note_options();
    check_story("available=94 1602 1602", "RET-9: until the next branch point");
}

MI_PROGRAM(without_data, MI_ON(0x7001, MI_EXTERNAL(external), MI_NO_DATA),
           MI_ON(0x7002, MI_RESIGNAL, MI_NO_DATA), MI_ON(0x7003, RESIGNALLED_BY(NULL), MI_NO_DATA))
{
    mi_signal((uint16_t)mi_integer_argument(1), MI_BYTES("x", 1));
}

MI_MAIN(RESIGNAL_ALL)
{
    check_layout();
    mi_call(with_lengths, signaller);
    check_machine_exception();
    mi_call(options);

    mi_set_pdeh(external);
    mi_call(without_data, 0x7001);
    check(get(receiver + 4, 4) == 0 && is_filled(receiver + 8, 248, 0xEE),
          "RET-8: a description that keeps no data gives 0 bytes");
    mi_call(without_data, 0x7002);
    check(get(receiver + 4, 4) == 110 && receiver[48] == 'x', "RET-8: the PDEH gets the data");
    check(is_filled(receiver + 80, 16, 0), "RET-6: resignalled past the first, the target is zero");
    check_call(without_data, "0000", "RET-8: a handler that got none may resignal", 0x7003);
    check(get(receiver + 4, 4) == 110 && receiver[48] == 'x',
          "RET-8: and the PDEH gets it even so");
    mi_call(without_data, 0x7004);
    check(!is_filled(receiver + 80, 16, 0) && memcmp(receiver + 64, receiver + 80, 16) == 0,
          "RET-6: with no match, the target is the one that had none");
    return checks_done();
}
