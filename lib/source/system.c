/*
 * The few programs of IBM's system that Remi has, and how a program finds them: by name, or through
 * the process communication object (PCO).
 */
#include "source/source.h"

#define PCO_SIZE 512
#define LIBRARY_OFFSET 64    /* of the system pointer to QTEMP */
#define WORK_AREA_OFFSET 192 /* of a space pointer to room that any program may use */
#define WORK_AREA_SIZE 4096
#define TABLE_SLOTS 8192

static const struct system_program {
    struct mirt_program *program;
    unsigned slot; /* in the system entry point table */
} system_programs[] = {
    {&mirt_QMHSNDM, 4267},  {&mirt_QMHSNDPM, 4268}, {&mirt_QUSCRTUS, 5390},
    {&mirt_QUSDLTUS, 5394}, {&mirt_QUSPTRUS, 5395}, {NULL, 0},
};

/*
 * Constructors call this, and the first call brings in the system's own. A name finds the latest
 * program that has it, so a user's takes the place of the system's, but not in the table.
 */
void mirt_register(struct mirt_program *program)
{
    if (!system_programs[0].program->self.program) {
        mi_set_machine_compare(MI_MACHINE_COMPARE_EITHER);
        for (const struct system_program *system = system_programs; system->slot; system++)
            mirt_add_program(system->program);
    }
    mirt_add_program(program);
}

static void put_pointer(struct mirt_object *space, size_t offset, struct mirt_pointer pointer)
{
    mirt_write_pointer(MIRT_IN(space, space->bytes, offset, sizeof pointer), pointer);
}

/* In the system entry point table, a program that Remi lacks has a name that is never found. */
static bool make_pco(struct mirt_object *pco)
{
    static const struct mirt_name missing = {TYPE_PROGRAM, 0, {0}},
                                  library = {TYPE_CONTEXT, 0, {0}};
    static struct mirt_object table, work_area;
    if (!mirt_resize(&table, TABLE_SLOTS * sizeof(struct mirt_pointer)) ||
        !mirt_resize(&work_area, WORK_AREA_SIZE) || !mirt_resize(pco, PCO_SIZE))
        return false;
    for (size_t slot = 0; slot < TABLE_SLOTS; slot++)
        put_pointer(&table, slot * sizeof(struct mirt_pointer),
                    (struct mirt_pointer){MIRT_SYSTEM_POINTER, .detail = true,
                                          .object = (uint32_t)(uintptr_t)&missing});
    for (const struct system_program *system = system_programs; system->slot; system++)
        put_pointer(&table, system->slot * sizeof(struct mirt_pointer),
                    mirt_pointer_into(&system->program->self, MIRT_SYSTEM_POINTER, 0));
    put_pointer(pco, 0, mirt_pointer_into(&table, MIRT_SPACE_POINTER, 0));
    put_pointer(pco, LIBRARY_OFFSET,
                mirt_pointer_into(mirt_find_object(&library), MIRT_SYSTEM_POINTER, 0));
    put_pointer(pco, WORK_AREA_OFFSET, mirt_pointer_into(&work_area, MIRT_SPACE_POINTER, 0));
    return true;
}

unsigned mirt_in_pco(struct mirt_place *place, int64_t offset, int64_t length)
{
    static struct mirt_object pco;
    if (!pco.size && !make_pco(&pco))
        return MI_MACHINE_STORAGE;
    return mirt_within(place, (uint32_t)(uintptr_t)&pco, offset, length);
}
