/*
 * The few programs of IBM's system that Remi has, how a program finds them through the process
 * communication object (PCO), and how they take parameters and tell of failure.
 */
#include "source/source.h"

#include <stdlib.h>

#define PCO_SIZE 512
#define LIBRARY_OFFSET 64 /* of the system pointer to QTEMP */
#define TABLE_SLOTS 8192
#define ERROR_CODE_SIZE 16
#define MESSAGE_ID_SIZE 7
#define PREFIX_SIZE 3

#define SYSTEM_PROGRAM(program, least, most, slot)                                      \
    {                                                                                   \
        {#program, program, .least_arguments = (least), .most_arguments = (most)}, slot \
    }

/* clang-format off */
struct system_program mirt_system_programs[] = {
    SYSTEM_PROGRAM(QMHSNDM,  10, 11, 4267),
    SYSTEM_PROGRAM(QMHSNDPM,  9, 14, 4268),
    SYSTEM_PROGRAM(QUSCRTUS,  6, 11, 5390),
    SYSTEM_PROGRAM(QUSDLTUS,  2,  2, 5394),
    SYSTEM_PROGRAM(QUSPTRUS,  2,  3, 5395),
    {.slot = 0},
};
/* clang-format on */

static void put_pointer(struct mirt_object *space, size_t offset, struct pointer pointer)
{
    mirt_write_pointer(MIRT_IN(space, space->bytes, offset, sizeof pointer), pointer);
}

/* In the system entry point table, a program that Remi lacks has a name that is never found. */
static bool make_pco(struct mirt_object *pco)
{
    static const struct mirt_name missing = {TYPE_PROGRAM, 0, {0}},
                                  library = {TYPE_CONTEXT, 0, {0}};
    static struct mirt_object table;
    if (!mirt_resize(&table, TABLE_SLOTS * sizeof(struct pointer)) || !mirt_resize(pco, PCO_SIZE))
        return false;
    for (size_t slot = 0; slot < TABLE_SLOTS; slot++)
        put_pointer(&table, slot * sizeof(struct pointer),
                    (struct pointer){SYSTEM_POINTER, .detail = true,
                                     .object = (uint32_t)(uintptr_t)&missing});
    for (const struct system_program *system = mirt_system_programs; system->slot; system++)
        put_pointer(&table, system->slot * sizeof(struct pointer),
                    pointer_into(&system->program.self, SYSTEM_POINTER, 0));
    put_pointer(pco, 0, pointer_into(&table, SPACE_POINTER, 0));
    put_pointer(pco, LIBRARY_OFFSET, pointer_into(mirt_find_object(&library), SYSTEM_POINTER, 0));
    return true;
}

unsigned mirt_in_pco(struct mirt_place *place, int64_t offset, int64_t length)
{
    static struct mirt_object pco;
    if (!pco.size && !make_pco(&pco))
        return MI_MACHINE_STORAGE;
    return mirt_within(place, (uint32_t)(uintptr_t)&pco, offset, length);
}

unsigned mirt_system_parameter(struct mirt_place *place, int number, int64_t length)
{
    struct pointer address = mirt_argument(number);
    if (address.kind == NO_POINTER)
        return MI_PARAMETER_REFERENCE;
    TRY(mirt_follow(place, address, 0, MIRT_POINTER_SIZE));
    return mirt_based(place, *place, 0, length);
}

/* An escape message is an exception: CPF9898 has the ID 9898 and the compare value CPF. */
bool mirt_send_escape(const char *id, int offset, struct mirt_place data)
{
    char digits[MESSAGE_ID_SIZE - PREFIX_SIZE + 1] = "";
    memcpy(digits, id + PREFIX_SIZE, sizeof digits - 1);
    if (strspn(digits, "0123456789ABCDEF") != sizeof digits - 1)
        return false;
    struct mi_signal signal = {.id = (uint16_t)strtoul(digits, NULL, 16),
                               .offset = offset,
                               .compare = id,
                               .compare_length = PREFIX_SIZE,
                               .data = data.at,
                               .size = data.length};
    mi_signal_with(&signal);
    return true;
}

/*
 * The error code has the bytes provided, the bytes available and a message's ID. With none
 * provided, the message is sent as an escape.
 */
static unsigned run(struct system_failure (*body)(void), int error_code_number)
{
    struct mirt_place code;
    int64_t provided = 0;
    if (error_code_number <= mi_argument_count()) {
        TRY(mirt_system_parameter(&code, error_code_number, sizeof(int32_t)));
        provided = mirt_get_int32(code.at);
    }
    bool is_usable = provided >= MI_RECEIVER_MIN;
    struct system_failure failure =
        is_usable || !provided ? body() : (struct system_failure){0, "CPF3CF1"};
    TRY(failure.exception);
    if (!is_usable) {
        if (failure.message_id)
            mirt_send_escape(failure.message_id, -1, MIRT_NULL);
        return 0;
    }

    uint8_t answer[ERROR_CODE_SIZE] = {0};
    size_t size = failure.message_id ? smaller((size_t)provided, sizeof answer) : MI_RECEIVER_MIN;
    mirt_put_int32(answer + sizeof(int32_t), failure.message_id ? sizeof answer : 0);
    for (size_t i = 0; failure.message_id && i < MESSAGE_ID_SIZE; i++)
        answer[MI_RECEIVER_MIN + i] = mi_to_ebcdic((uint8_t)failure.message_id[i]);
    TRY(mirt_system_parameter(&code, error_code_number, (int64_t)size));
    mirt_write_bytes(part_of(code, sizeof(int32_t), size - sizeof(int32_t)),
                     answer + sizeof(int32_t));
    return 0;
}

void mirt_run_system_program(struct system_failure (*body)(void), int error_code_number)
{
    while (mi_raise_(run(body, error_code_number)))
        continue;
}
