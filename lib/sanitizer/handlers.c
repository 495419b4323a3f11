/*
 * What gcc calls when a check of -fsanitize=undefined fails. Each raises the MI exception that
 * fits.
 *
 * Each ends in a tail call, so the caller that the exception is raised in is the program. They have
 * no state, so every mode may use them. A handler declares only the operands that it reads.
 */
#include <remi/exceptions.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wmissing-prototypes" /* gcc alone calls them */

void __remi_raise_in_caller(enum mi_exception_id id, uintptr_t address, enum mi_access access);

/* These records are gcc's, in the layout of LLVM's sanitizer library. */
struct place {
    const char *file;
    uint32_t line, column;
};

struct type {
    uint16_t is_float;
    uint16_t form; /* of an integer: twice the logarithm of its bits, plus 1 if it is signed */
};

struct division {
    struct place place;
    const struct type *type;
};

struct use_of_pointer {
    struct place place;
    const struct type *type;
    uint8_t alignment_logarithm;
    uint8_t kind;
};

#define USE_LOAD 0
#define USE_STORE 1
#define FORM_128_BITS 14

#define RAISES(check, id)                              \
    void __ubsan_handle_##check(void)                  \
    {                                                  \
        __remi_raise_in_caller(id, 0, MI_ACCESS_NONE); \
    }

RAISES(add_overflow, MI_SIZE)
RAISES(sub_overflow, MI_SIZE)
RAISES(mul_overflow, MI_SIZE)
RAISES(negate_overflow, MI_SIZE)
RAISES(shift_out_of_bounds, MI_SIZE)
RAISES(float_cast_overflow, MI_SIZE)
RAISES(out_of_bounds, MI_RANGE)
RAISES(vla_bound_not_positive, MI_RANGE)
RAISES(load_invalid_value, MI_RANGE)
RAISES(invalid_builtin, MI_RANGE)
RAISES(nonnull_arg, MI_POINTER_DOES_NOT_EXIST)
RAISES(nonnull_return_v1, MI_POINTER_DOES_NOT_EXIST)

/* An operand that is wider than a pointer is passed by its address. */
static bool is_zero(const struct type *type, uintptr_t operand)
{
    return type->form < FORM_128_BITS ? operand == 0 : *(const __int128 *)operand == 0;
}

/* The divisor was zero, or the lowest integer was divided by -1. */
void __ubsan_handle_divrem_overflow(const struct division *division, uintptr_t dividend,
                                    uintptr_t divisor)
{
    (void)dividend;
    const struct type *type = division->type;
    enum mi_exception_id id = MI_FLOAT_ZERO_DIVIDE;
    if (!type->is_float)
        id = is_zero(type, divisor) ? MI_ZERO_DIVIDE : MI_SIZE;
    __remi_raise_in_caller(id, 0, MI_ACCESS_NONE);
}

/* The pointer was null, or misaligned, or its object has no room for the type. */
void __ubsan_handle_type_mismatch_v1(const struct use_of_pointer *use, uintptr_t pointer)
{
    enum mi_access access = use->kind == USE_LOAD    ? MI_ACCESS_READ
                            : use->kind == USE_STORE ? MI_ACCESS_WRITE
                                                     : MI_ACCESS_NONE;
    bool is_misaligned = pointer % ((uintptr_t)1 << use->alignment_logarithm) != 0;
    enum mi_exception_id id = !pointer        ? MI_POINTER_DOES_NOT_EXIST
                              : is_misaligned ? MI_BOUNDARY_ALIGNMENT
                                              : MI_RANGE;
    __remi_raise_in_caller(id, pointer, access);
}

/* Arithmetic on a pointer went round the address space. */
void __ubsan_handle_pointer_overflow(const struct place *place, uintptr_t base, uintptr_t result)
{
    (void)place;
    __remi_raise_in_caller(base ? MI_RANGE : MI_POINTER_DOES_NOT_EXIST, result, MI_ACCESS_NONE);
}

/* No code follows the call, so this one cannot return. It raises what __builtin_trap does. */
void __ubsan_handle_builtin_unreachable(void)
{
    __asm__ volatile("ud2");
    abort();
}
