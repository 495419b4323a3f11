/* SIGEXCPB and SIGEXCPI, by their op codes and with operand 3 as bytes. */
#include "raw.h"
#include "story.h"

#define SIGEXCPB 0x1CCA
#define SIGEXCPI 0x18CA

enum {
    IGNORED = 0x7001,
    DEFERRED,
    HANDLED,
    RESIGNALLED,
    SPOILT
};

static TEMPLATE(attributes, 20);
static TEMPLATE(data, 48);
static TEMPLATE(conditions, 32);
static uint8_t indicators[2];

/* Gives 1 or 2 at those targets, and 0 if the instruction falls through. */
long issue(void *operand_1, void *operand_2, void *operand_3, long op_code);
extern const char first_target[], second_target[];
__asm__(".text\nissue: mov %ecx, %eax\nsyscall\nxor %eax, %eax\nret\n"
        "first_target: mov $1, %eax\nret\n"
        "second_target: mov $2, %eax\nret");

MI_PROGRAM(spoil)
{
    conditions[0] = 0;
    mi_resignal();
}

static void prepare(long op_code, unsigned extender, unsigned id)
{
    put(data, 4, 48);
    data[8] = (uint8_t)(id >> 8);
    data[9] = (uint8_t)id;
    memset(conditions, 0, sizeof conditions);
    conditions[0] = (uint8_t)(extender >> 8);
    conditions[1] = (uint8_t)extender;
    put(conditions + 16, 8, op_code == SIGEXCPB ? (intptr_t)first_target : (intptr_t)indicators);
    put(conditions + 24, 8,
        op_code == SIGEXCPB ? (intptr_t)second_target : (intptr_t)&indicators[1]);
    indicators[0] = indicators[1] = 0xEE;
}

MI_PROGRAM(issuer, MI_ON(IGNORED, MI_IGNORE), MI_ON(DEFERRED, MI_DEFER),
           MI_ON(RESIGNALLED, RESIGNALLED_BY("passed on")), MI_ON(SPOILT, MI_EXTERNAL(spoil)),
           NOTE_ALL)
{
    long op_code = mi_integer_argument(1);
    put_pointer(attributes, mi_invocation(0));
    long target = issue(attributes, data, mi_argument(2), op_code);
    if (op_code == SIGEXCPB || target)
        note_number("target", target);
    else
        note_id(NULL, (unsigned)indicators[0] << 8 | indicators[1]);
}

static const struct {
    unsigned extender, id;
    const char *branch, *indicators, *name;
} cases[] = {
    {0x2400, IGNORED, "target=1", "F1F0", "SIG-15: code 2 holds when ignored"},
    {0x2400, DEFERRED, "target=2", "F0F1", "SIG-15: code 4 holds when deferred"},
    {0xAC00, DEFERRED, "target=1", "F1F0", "SIG-15: code A holds when not ignored"},
    {0xAC00, IGNORED, "target=2", "F0F1", "SIG-15: code C holds when not deferred"},
    {0xC200, IGNORED, "target=1", "F1F1", "SIG-15: when both hold, the first branch is taken"},
    {0x4000, IGNORED, "target=0", "F0EE", "SIG-15: when none holds, it falls through"},
    {0xAC00, HANDLED, "7003 target=0", "7003 EEEE", "SIG-15: so it does when resumed"},
    {0x2400, RESIGNALLED, "passed on:7004 target=1", "passed on:7004 F1F0",
     "SIG-15, SIG-16: a condition that comes after a resignal counts"},
    {0x2400, SPOILT, "target=0", "EEEE", "SIG-15: operand 3 is not used once it is spoilt"},
    {0x0000, HANDLED, "3801 target=0", "3801 EEEE", "SIG-15: an empty extender is 3801"},
    {0x0200, HANDLED, "3801 target=0", "3801 EEEE", "SIG-15: so is a code after a 0"},
    {0x1000, HANDLED, "3801 target=0", "3801 EEEE", "SIG-15: and another instruction's code"},
    {0x2700, HANDLED, "3801 target=0", "3801 EEEE", "SIG-15: also in second place"},
    {0x2420, HANDLED, "3801 target=0", "3801 EEEE", "SIG-15: and a third code"},
};

static void check_refusals(void)
{
    prepare(SIGEXCPI, 0x2400, HANDLED);
    check_call(issuer, "2401 EEEE", "SIG-15, INV-5: a null operand 3", SIGEXCPI, NULL);
    check_call(issuer, "0602 EEEE", "SIG-15, INV-5: a misaligned one", SIGEXCPI, conditions + 8);
    check_call(issuer, "0601 EEEE", "SIG-15, INV-5: an unmapped one", SIGEXCPI, UNMAPPED);
    conditions[15] = 1;
    check_call(issuer, "3801 EEEE", "SIG-15, INV-5: a reserved byte", SIGEXCPI, conditions);
    conditions[15] = 0;
    put(conditions + 24, 8, (intptr_t) "constant");
    check_call(issuer, "4402 EEEE", "SIG-15: a read-only indicator", SIGEXCPI, conditions);
    put(conditions + 24, 8, 0);
    check_call(issuer, "2401 target=0", "SIG-15: a null target", SIGEXCPB, conditions);
}

MI_MAIN(MI_ON(MI_ANY, MI_IGNORE))
{
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        prepare(SIGEXCPB, cases[i].extender, cases[i].id);
        check_call(issuer, cases[i].branch, cases[i].name, SIGEXCPB, conditions);
        prepare(SIGEXCPI, cases[i].extender, cases[i].id);
        check_call(issuer, cases[i].indicators, cases[i].name, SIGEXCPI, conditions);
    }
    check_refusals();

    prepare(SIGEXCPI, 0x2400, IGNORED);
    put_pointer(attributes, mi_invocation(0));
    check_equal(trap3(SIGEXCPI, (uintptr_t)attributes, (uintptr_t)data, (uintptr_t)conditions),
                MI_IGNORED, "SIG-15: the trap's result is the condition in this form too");
    return checks_done();
}
