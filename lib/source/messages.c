/*
 * QMHSNDPM and QMHSNDM, which send messages. An escape is an exception, and any other is printed.
 */
#include "source/source.h"

#include <mi/source.h>
#include <stdio.h>

#define ID_SIZE 7
#define TYPE_SIZE 10
#define ENTRY_SIZE 10
#define TEXT_MAX 32767

enum parameter {
    ID = 1,
    DATA = 3,
    DATA_LENGTH = 4,
    TYPE = 5,
    STACK_ENTRY = 6, /* these two are QMHSNDPM's */
    STACK_COUNT = 7,
};

void mirt_print_text(struct mirt_place text)
{
    int64_t length;
    mirt_triml(&length, text, MIRT_NULL);
    for (int64_t i = 0; i < length; i++) {
        char character[3];
        mi_text_from_ebcdic(character, sizeof character, &text.at[i], 1);
        fputs(text.at[i] == MI_EBCDIC_BLANK ? " " : character, stdout);
    }
    putchar('\n');
    fflush(stdout); /* a message has been sent, whatever becomes of its sender */
}

unsigned mirt_sendmsg(struct mirt_place text, int64_t length)
{
    if (text.space)
        TRY(mirt_within(&text, text.space, (int64_t)offset_of(text), length));
    else if (length < 0 || length > text.length) /* it is a constant */
        return MI_SPACE_ADDRESSING;
    mirt_print_text(part_of(text, 0, (size_t)length));
    return 0;
}

/* As a C string without its blanks, for which `text` has room. */
static unsigned read_word(char *text, int number, size_t length)
{
    struct mirt_place place;
    TRY(mirt_system_parameter(&place, number, (int64_t)length));
    for (size_t i = 0; i < length; i++)
        text[i] = place.at[i] == MI_EBCDIC_BLANK ? '\0' : (char)mi_from_ebcdic(place.at[i]);
    text[length] = '\0';
    return 0;
}

static bool is_printed(const char *type)
{
    static const char *const types[] = {"*INFO",   "*COMP", "*DIAG", "*STATUS",
                                        "*NOTIFY", "*INQ",  "*RQS"};
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (strcmp(type, types[i]) == 0)
            return true;
    return false;
}

/* How far before this invocation the newest one of that MI source program is, or 0. */
static int distance_to(const char *program)
{
    for (int distance = 1; distance < (int)mi_invocation(0).place; distance++) {
        const struct mirt_frame *frame = frame_of(mi_invocation(-distance));
        if (frame && strcmp(frame->program->name, program) == 0)
            return distance;
    }
    return 0;
}

/* The entry is a program's name, or begins with * for the program that called this one. */
static struct system_failure escape(const char *id, struct mirt_place data)
{
    char entry[ENTRY_SIZE + 1];
    struct mirt_place count;
    TRY_SYSTEM(read_word(entry, STACK_ENTRY, 1));
    if (entry[0] != '*')
        TRY_SYSTEM(read_word(entry, STACK_ENTRY, ENTRY_SIZE));
    int distance = entry[0] == '*' ? 1 : distance_to(entry);
    TRY_SYSTEM(mirt_system_parameter(&count, STACK_COUNT, sizeof(int32_t)));
    int64_t further = mirt_get_int32(count.at);
    if (!distance)
        return FAILURE("CPF2479");
    if (further < 0 || distance + further > mi_invocation(0).place)
        return FAILURE("CPF24A3");
    return strlen(id) == ID_SIZE && mirt_send_escape(id, -distance - (int)further, data)
               ? SUCCESS
               : FAILURE("CPF2499");
}

/* There are no message files, so a message that has an ID is printed as that and its data. */
static struct system_failure send(int key_number, bool may_escape)
{
    static uint32_t last_key;
    char id[ID_SIZE + 1], type[TYPE_SIZE + 1];
    struct mirt_place data, key;
    TRY_SYSTEM(read_word(id, ID, ID_SIZE));
    TRY_SYSTEM(read_word(type, TYPE, TYPE_SIZE));
    TRY_SYSTEM(mirt_system_parameter(&data, DATA_LENGTH, sizeof(int32_t)));
    int64_t length = mirt_get_int32(data.at);
    if (length < 0 || length > TEXT_MAX)
        return FAILURE("CPF24B6");
    TRY_SYSTEM(mirt_system_parameter(&data, DATA, length));
    if (may_escape && strcmp(type, "*ESCAPE") == 0)
        return escape(id, data);
    if (!is_printed(type))
        return FAILURE("CPF24B3");

    TRY_SYSTEM(mirt_system_parameter(&key, key_number, sizeof last_key));
    if (id[0] && strcmp(id, "CPF9897") != 0 && strcmp(id, "CPF9898") != 0)
        printf("%s%s", id, length ? " " : "");
    mirt_print_text(data);
    mirt_put_uint32(key.at, ++last_key);
    mirt_clear_tags(key);
    return SUCCESS;
}

static struct system_failure send_to_program(void)
{
    return send(8, true);
}

static struct system_failure send_to_queue(void)
{
    return send(9, false);
}

SYSTEM_PROGRAM(QMHSNDPM, 9, 14)
{
    mirt_run_system_program(send_to_program, 9);
}

SYSTEM_PROGRAM(QMHSNDM, 10, 11)
{
    mirt_run_system_program(send_to_queue, 10);
}
