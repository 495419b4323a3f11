/* QUSCRTUS, QUSPTRUS and QUSDLTUS, which make, find and destroy a space by its name. */
#include "source/source.h"

#define USER_SPACE_SUBTYPE 0x34
#define NAME_SIZE 10 /* the library's name follows, and is ignored */

static unsigned read_name(struct mirt_name *name)
{
    struct mirt_place text;
    TRY(mirt_system_parameter(&text, 1, NAME_SIZE));
    *name = mirt_make_name(TYPE_SPACE, USER_SPACE_SUBTYPE, "");
    memcpy(name->text, text.at, NAME_SIZE);
    return 0;
}

static struct system_failure create(void)
{
    enum {
        SIZE = 3,
        FILL = 4,
        REPLACE = 7
    };
    struct mirt_name name, yes = mirt_make_name(0, 0, "*YES");
    struct mirt_place size, fill, replace = MIRT_NULL;
    TRY_SYSTEM(read_name(&name));
    TRY_SYSTEM(mirt_system_parameter(&size, SIZE, sizeof(int32_t)));
    TRY_SYSTEM(mirt_system_parameter(&fill, FILL, 1));
    if (mi_argument_count() >= REPLACE)
        TRY_SYSTEM(mirt_system_parameter(&replace, REPLACE, sizeof "*YES" - 1));
    if (mirt_get_int32(size.at) < 1 || mirt_get_int32(size.at) > SPACE_BYTES_MAX)
        return FAILURE("CPF3C2C");

    struct mirt_object *old = mirt_find_object(&name);
    if (old && (!replace.at || memcmp(replace.at, yes.text, replace.length) != 0))
        return FAILURE("CPF9870");
    TRY_SYSTEM(mirt_create_space(&name, (size_t)mirt_get_int32(size.at), *fill.at)
                   ? 0
                   : MI_MACHINE_STORAGE);
    if (old)
        mirt_destroy_space(old);
    return SUCCESS;
}

static struct system_failure find(void)
{
    struct mirt_name name;
    struct mirt_place receiver;
    TRY_SYSTEM(read_name(&name));
    TRY_SYSTEM(mirt_system_parameter(&receiver, 2, MIRT_POINTER_SIZE));
    const struct mirt_object *space = mirt_find_object(&name);
    if (!space)
        return FAILURE("CPF9801");
    TRY_SYSTEM(mirt_write_pointer(receiver, mirt_pointer_into(space, MIRT_SPACE_POINTER, 0)));
    return SUCCESS;
}

static struct system_failure destroy(void)
{
    struct mirt_name name;
    TRY_SYSTEM(read_name(&name));
    struct mirt_object *space = mirt_find_object(&name);
    if (!space)
        return FAILURE("CPF2105");
    mirt_destroy_space(space);
    return SUCCESS;
}

SYSTEM_PROGRAM(QUSCRTUS, 6, 11)
{
    mirt_run_system_program(create, 8);
}

SYSTEM_PROGRAM(QUSPTRUS, 2, 3)
{
    mirt_run_system_program(find, 3);
}

SYSTEM_PROGRAM(QUSDLTUS, 2, 2)
{
    mirt_run_system_program(destroy, 2);
}
