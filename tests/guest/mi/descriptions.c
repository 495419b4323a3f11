/* MATEXCPD, MODEXCPD and SNSEXCPD, byte by byte. */
#include "raw.h"
#include "story.h"

#define MATEXCPD 0x03D7
#define SNSEXCPD 0x03E3
#define MODEXCPD 0x03EF

static TEMPLATE(receiver, 128);
static const char user_data[] = "handler";

static void materialize(int description, int option, int provided)
{
    prepare_receiver(receiver, sizeof receiver, provided);
    trap3(MATEXCPD, (uintptr_t)receiver, description, option);
}

static void note_flags(int description)
{
    materialize(description, 1, 16);
    note_id(NULL, (unsigned)receiver[8] << 8 | receiver[9]);
}

static void modify(int description, int option, const char *bytes, int provided)
{
    TEMPLATE(template, 48);
    put(template, 4, provided);
    memcpy(template + 8, bytes, provided > 8 ? provided - 8 : 0);
    trap3(MODEXCPD, description, (uintptr_t) template, option);
}

/* Notes the number of the caller's description that would take the exception. */
MI_PROGRAM(sense, NOTE_ALL)
{
    TEMPLATE(target, 20);
    TEMPLATE(exception, 44);
    put(target, 4, -1);
    target[16] = 0x80;
    put(target + 18, 2, mi_integer_argument(3));
    put(exception, 4, 44);
    put(exception + 8, 2, __builtin_bswap16((uint16_t)mi_integer_argument(1)));
    put(exception + 10, 2, (int64_t)strlen(mi_argument(2)));
    memcpy(exception + 12, mi_argument(2), strlen(mi_argument(2)));
    prepare_receiver(receiver, sizeof receiver, sizeof receiver);
    trap3(SNSEXCPD, (uintptr_t)receiver, (uintptr_t)target, (uintptr_t)exception);
    note_number("", get(receiver + 4, 4) == 48 ? (long)get(receiver + 10, 2) : 0);
}

static void internal(void)
{
    mi_resume();
}

static void check_matexcpd(void)
{
    for (int description = 1; description <= 7; description++)
        note_flags(description);
    check_story("A400 A040 B080 0000 2400 4000 8000", "SIG-9 to SIG-14: MATEXCPD's flags");
    check(get(receiver + 4, 4) == 10 && receiver[10] == 0xEE, "INV-3: option 1 has 10 bytes");

    materialize(1, 0, sizeof receiver);
    check(memcmp(receiver + 4, "\x54\0\0\0\xA4\0\0\0\x03\0CPF", 13) == 0 &&
              is_filled(receiver + 17, 29, 0),
          "SIG-7: option 0 has the compare value at 12");
    check(get(receiver + 48, 8) == (uintptr_t)note_and_resume &&
              holds_pointer(receiver + 64, mi_space_pointer(user_data)),
          "SIG-14: the handler at 48 and the user data at 64");
    check(get(receiver + 46, 2) == 2 && memcmp(receiver + 80, "\x70\x01\x71\x00\xEE", 5) == 0,
          "SIG-6: the count of IDs at 46, and the IDs at 80");
    materialize(3, 0, 12);
    check(get(receiver + 10, 2) == 9 && receiver[12] == 0xEE, "SIG-13: a branch point's number");
    materialize(1, 2, sizeof receiver);
    check(memcmp(receiver + 4, "\x0D\0\0\0\x03\0CPF\xEE", 10) == 0, "SIG-7: option 2");

    materialize(0, 0, 8);
    materialize(9, 0, 8);
    materialize(1, 3, 8);
    materialize(1, 0, 7);
    check_story("1601 1601 3203 3803", "INV-5: MATEXCPD's number, option and length");
}

static void check_snsexcpd(void)
{
    mi_call(sense, 0x7155, "CPF9898", 0);
    check(memcmp(receiver + 8, "\xA4\0", 2) == 0 &&
              get(receiver + 16, 8) == (uintptr_t)note_and_resume &&
              holds_pointer(receiver + 32, mi_space_pointer(user_data)) && receiver[48] == 0xEE,
          "SIG-5: SNSEXCPD gives the flags, the handler and the user data");
    mi_call(sense, 0x7001, "CP", 0);
    mi_call(sense, 0x7001, "CPF", 2);
    mi_call(sense, 0x7005, "", 0);
    mi_call(sense, 0x7006, "", 0);
    check_story("=1 =2 =2 =0 =6", "SIG-5: it finds what a search would, and signals nothing");
    mi_call(sense, 0x7001, "", 9);
    check_story("3801 =0", "SIG-5: its start is checked too");
}

static void check_modexcpd(void)
{
    modify(5, 1, "\xA0\0", 10);
    mi_signal(0x7005);
    modify(5, 1, "\xB0\0", 10);
    mi_signal(0x7005);
    note_flags(5);
    check_story("off:7005 off:0000 B400", "INV-3, RET-8: MODEXCPD sets the state and bit 3");

    static const char bad[][2] = {{'\x60'}, {'\xC0'}, {'\xE0'}, {'\x28'}, {'\x24'}, {'\x20', 0x40}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        modify(5, 1, bad[i], 10);
    modify(5, 1, "\x20\0", 9);
    modify(4, 1, "\xA0\0", 10);
    note_flags(5);
    check_story("3801 3801 3801 3801 3801 3801 3801 3801 B400", "INV-5: what MODEXCPD refuses");

    modify(1, 2, "\x02\0XY", 12);
    mi_signal(0x7101, MI_COMPARE("XYZ"));
    note_condition(mi_signal(0x7101, MI_COMPARE("CPF"), MI_NO_PDEH));
    check_story("handler:7101 ignored", "SIG-7, INV-3: option 2 sets the compare value");
    modify(1, 2, "\x02\0XY", 11);
    modify(1, 2, "\x21\0", 10);
    modify(1, 0, "\x20\0", 10);
    modify(9, 1, "\x20\0", 10);
    check_story("3801 3801 3203 1601", "INV-5: its lengths, option and number");
}

MI_MAIN(MI_ON(MI_IDS(0x7001, 0x7100), MI_COMPARE("CPF"), RESUMED_BY(user_data)),
        MI_ON(0x7001, MI_INTERNAL(internal)), MI_ON(0x7003, MI_BRANCH(9), MI_NO_DATA),
        MI_ON(0x7004, MI_IGNORE), MI_ON(0x7005, RESUMED_BY("off"), MI_DISABLE),
        MI_ON(0x7006, MI_RESIGNAL), MI_ON(0x7007, MI_DEFER),
        MI_ON(MI_IDS(0x1600, 0x3200, 0x3800), MI_EXTERNAL(note_and_resume)))
{
    check_matexcpd();
    check_snsexcpd();
    check_modexcpd();
    return checks_done();
}
