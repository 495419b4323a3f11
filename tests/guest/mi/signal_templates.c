/* SIGEXCP's two templates, byte by byte. */
#include "raw.h"
#include "story.h"

static TEMPLATE(attributes, 32);
static TEMPLATE(data, 65504);
static TEMPLATE(received, 65600);

static void prepare(int32_t size, int compare_length)
{
    memset(attributes, 0, sizeof attributes);
    put_pointer(attributes, mi_invocation(0));
    put(data, 4, size);
    data[8] = 0x70;
    data[9] = 0x01;
    put(data + 10, 2, compare_length);
}

static void signal_prepared(void)
{
    trap(SIGEXCP, attributes, data);
}

MI_PROGRAM(receive)
{
    data[48] ^= 0xFF;
    prepare_receiver(received, sizeof received, sizeof received);
    trap(RETEXCPD, received, 2);
    data[48] ^= 0xFF;
    note_id(NULL, (unsigned)received[8] << 8 | received[9]);
    mi_resume();
}

MI_PROGRAM(check_attributes, MI_ON(0x7001, RESUMED_BY("first")),
           MI_ON(0x7001, RESUMED_BY("second")), MI_ON(0x3801, MI_EXTERNAL(note_and_resume)))
{
    prepare(48, 0);
    memset(attributes + 20, 0xFF, 12);
    signal_prepared();
    check_story("first:7001", "SIG-1: the target is at 0, and the template ends at 20");

    put(attributes + 18, 2, 2);
    signal_prepared();
    attributes[16] = 0x20;
    signal_prepared();
    check_story("first:7001 second:7001", "SIG-1: the start at 18 counts only with option 20");

    for (int bit = 0x10; bit; bit >>= 1) {
        attributes[16] = (uint8_t)bit;
        signal_prepared();
    }
    check_story("3801 3801 3801 3801 3801", "SIG-1, INV-5: option bits 3 to 7 must be 0");

    attributes[16] = 0;
    attributes[17] = 1;
    signal_prepared();
    check_story("3801", "SIG-1, INV-5: byte 17 must be 0");

    static const int16_t starts[] = {0, -1, 4, 256 + 1, INT16_MIN, INT16_MAX};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        signal_to(mi_invocation(0), 0x7001, 0x20, starts[i]);
    check_story("3801 3801 3801 3801 3801 3801", "SIG-5: a start below 1 or past the count");
    note_condition(signal_to(mi_invocation(0), 0x7001, 0x20 | 0x40, 3));
    check_story("ignored", "SIG-1, SIG-5: the count itself is a good start, and 40 is no PDEH");
}

static void check_ranges(void)
{
    static const int32_t sizes[] = {47, 0, -1, 65504, 65536 + 48, INT32_MIN};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        prepare(sizes[i], 0);
        signal_prepared();
    }
    check_story("3801 3801 3801 3801 3801 3801", "SIG-2: a size outside 48 to 65,503");

    static const int lengths[] = {0, 32, 33, -1, 256};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        prepare(48, lengths[i]);
        signal_prepared();
    }
    check_story("7001 7001 3801 3801 3801", "SIG-2: the compare length is 0 to 32");
}

MI_PROGRAM(check_data, MI_ON(0x7001, MI_EXTERNAL(receive)), NOTE_ALL)
{
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)(i * 7 + i / 251 + 1);
    check_ranges();

    prepare(65503, 32);
    signal_prepared();
    check_story("7001", "SIG-2: the ID is at 8, and bytes 4 to 7 and 44 to 47 may hold anything");
    check(memcmp(received + 10, data + 10, 34) == 0, "SIG-2: the compare length and value");
    check(memcmp(received + 44, data + 44, 4) != 0, "SIG-2: bytes 44 to 47 are not the key");
    check(memcmp(received + 48, data + 48, 65503 - 48) == 0,
          "SIG-2: the largest data arrives whole, as it was when signalled");
    check_equal(get(received + 4, 4), 65504 + 46, "RET-2: bytes available for the largest data");

    int wrong_sizes = 0;
    for (int size = 0; size <= 300; size++) {
        prepare(48 + size, 0);
        signal_prepared();
        int padded = (size + 15) / 16 * 16;
        wrong_sizes += get(received + 4, 4) != 94U + padded ||
                       memcmp(received + 48, data + 48, size) != 0 ||
                       !is_filled(received + 48 + size, padded - size, 0) ||
                       !holds_pointer(received + 48 + padded, mi_invocation(0));
    }
    story[0] = 0;
    check_equal(wrong_sizes, 0, "SIG-2, RET-2: data of 0 to 300 bytes is padded with zeros");

    mi_signal(0x7001, MI_BYTES(data, 65503 - 48));
    mi_signal(0x7001, MI_BYTES(data, 65503 - 47));
    mi_signal(0x7001, MI_COMPARE("thirty-three bytes of comparison."));
    check_story("7001 3801 3801", "SIG-2: the short form has the same limits");
}

int main(void)
{
    mi_call(check_attributes);
    mi_call(check_data);
    return checks_done();
}
