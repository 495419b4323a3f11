/* C calls MI, which calls C, and each handles the other's exception. */
#include <mi/source.h>
#include <stdio.h>

void HALF(void);

MI_PROGRAM(audit)
{
    char name[16];
    long amount = mi_from_packed(mi_source_argument(2, MI_PACKED_SIZE(7)), 7);
    printf("%s %ld\n", mi_text_from_ebcdic(name, sizeof name, mi_source_argument(1, 8), 8), amount);
    if (amount > 10000)
        mi_signal(0x7001, MI_TO_CALLER, MI_COMPARE("AUDIT"));
}
MI_SOURCE_NAME(AUDIT, audit);

MI_PROGRAM(note)
{
    printf("%04X\n", mi_exception_id());
    mi_resume();
}

static void halve(long value, long divisor)
{
    char amount[MI_PACKED_SIZE(7)], name[8], by[1];
    mi_to_packed(amount, 7, value);
    mi_to_packed(by, 1, divisor);
    mi_text_to_ebcdic(name, sizeof name, "Zoë");
    mi_source_call(HALF, MI_SOURCE_DATA(amount), MI_SOURCE_DATA(name), MI_SOURCE_DATA(by));
    printf("= %ld\n", (long)mi_from_packed(amount, 7));
}

MI_MAIN(MI_ON(MI_ANY, MI_EXTERNAL(note)))
{
    halve(1255, 2);
    halve(20000, 2);
    halve(100, 10);
    mi_source_call(HALF);
    return 0;
}
