/* Declaring MI programs and their exception descriptions. All of it is constant data. */
#ifndef MI_PROGRAMS_H
#define MI_PROGRAMS_H

#include <remi/exceptions.h>
#include <remi/image.h>
#include <remi/trap.h>

/*
 * MI_PROGRAM(name, description...) { body }
 *
 * Defines `void name(void)` as a program. To use one before its definition, declare it as you
 * would any function.
 */
#define MI_PROGRAM(name, ...) MI_PROGRAM_IN(NULL, name, __VA_ARGS__)
#define MI_BOUND_PROGRAM(name, ...) MI_BOUND_PROGRAM_IN(NULL, name, __VA_ARGS__)

/* The same in an activation group: MI_GROUP(ledger); MI_PROGRAM_IN(ledger, post) { ... } */
#define MI_GROUP(name) const struct mi_group name[1] = {{0}}
#define MI_PROTECTED_GROUP(name) const struct mi_group name[1] = {{1}}
#define MI_PROGRAM_IN(group, name, ...) MI_DEFINE_(void name(void), name, group, 0, __VA_ARGS__)
#define MI_BOUND_PROGRAM_IN(group, name, ...) \
    MI_DEFINE_(void name(void), name, group, MI_PROGRAM_BOUND, __VA_ARGS__)

/* MI_MAIN(description...) { body } is `int main(int argc, char **argv)` with descriptions. */
#define MI_MAIN(...)                                                                            \
    MI_DEFINE_(int main(int argc __attribute__((unused)), char **argv __attribute__((unused))), \
               main, NULL, 0, __VA_ARGS__)

/* Makes a program of a function that is declared already, such as one written in assembly. */
#define MI_DESCRIBE(name, ...) MI_RECORD_(name, NULL, 0, __VA_ARGS__)

/* One description: MI_ON(IDs, action, option...). The search tries them in the order given. */
#define MI_ON(id_list, ...)                                                  \
    {                                                                        \
        .ids = (const uint16_t[]){id_list},                                  \
        .id_count = sizeof((const uint16_t[]){id_list}) / sizeof(uint16_t) + \
                    MI_ACTION_FIRST_(__VA_ARGS__),                           \
        __VA_ARGS__                                                          \
    }
#define MI_IDS(...) __VA_ARGS__

/* Actions. Give a handler and one of the other four to have a handler that starts switched off. */
#define MI_EXTERNAL(program) .handler_kind = MI_HANDLER_EXTERNAL, .handler = (program)
#define MI_INTERNAL(function) .handler_kind = MI_HANDLER_INTERNAL, .handler = (function)
#define MI_BRANCH(number) .handler_kind = MI_HANDLER_BRANCH_POINT, .branch_point = (number)
#define MI_IGNORE .state = (MI_STATE_IGNORE | MI_STATE_GIVEN)
#define MI_DISABLE .state = (MI_STATE_DISABLE | MI_STATE_GIVEN)
#define MI_RESIGNAL .state = (MI_STATE_RESIGNAL | MI_STATE_GIVEN)
#define MI_DEFER .state = (MI_STATE_DEFER | MI_STATE_GIVEN)

/* Options. MI_COMPARE takes a string literal, and serves mi_signal too. */
#define MI_COMPARE(literal) .compare = "" literal, .compare_length = sizeof(literal) - 1
#define MI_USER_DATA(address) .user_data = (address)
#define MI_NO_DATA .no_data = 1

/*
 * Marks the place that MI_BRANCH(number) goes to, for a number from 0 to 255. Like setjmp, it
 * returns 0 now and 1 each time that it is branched to, and a local that is changed in between
 * must be volatile. It counts until the C function that passed it returns.
 */
int mi_branch_point(int number) __attribute__((returns_twice));
int mi_framed_branch_point_(int number, const void *frame) __attribute__((returns_twice));
#define mi_branch_point(number) mi_framed_branch_point_(number, __builtin_dwarf_cfa())

/* It is 0, but compiles only if what follows the IDs is a designator, as every action is. */
#define MI_ACTION_FIRST_(action, ...) MI_DESIGNATOR_ONLY_(action)
#define MI_DESIGNATOR_ONLY_(...) \
    (0 __VA_OPT__(*sizeof((struct mi_description[1][1]){[0][0] __VA_ARGS__})))

#define MI_RECORD_(name, in_group, with_flags, ...)                                            \
    static const struct mi_description mi_descriptions_##name[] = {{0}, __VA_ARGS__};          \
    _Static_assert(MI_DESCRIPTION_COUNT_(name) <= MI_DESCRIPTIONS_MAX,                         \
                   "a program may have at most 255 exception descriptions");                   \
    extern const struct mi_program_record mi_record_##name;                                    \
    const struct mi_program_record mi_record_##name                                            \
        __attribute__((section("mi_programs"), used)) = {(mi_program)(name),                   \
                                                         mi_descriptions_##name + 1, in_group, \
                                                         MI_DESCRIPTION_COUNT_(name), with_flags}

/* The array starts with a blank because C has no empty arrays. */
#define MI_DESCRIPTION_COUNT_(name) \
    (sizeof mi_descriptions_##name / sizeof(struct mi_description) - 1)

#define MI_DEFINE_(prototype, name, group, flags, ...) \
    prototype;                                         \
    MI_RECORD_(name, group, flags, __VA_ARGS__);       \
    prototype

#endif
