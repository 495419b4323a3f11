/*
 * Arithmetic and indexing that raise machine exceptions, at any optimisation level.
 *
 * As in MI, the first operand is the receiver: mi_add(&total, total, price). Resuming after a size
 * or inexact exception stores the truncated or rounded result; after any other it stores nothing.
 * A retry evaluates the operands again, so a handler can mend them.
 */
#ifndef MI_CHECKED_H
#define MI_CHECKED_H

#include <remi/exceptions.h>
#include <remi/trap.h>
#include <stdbool.h>
#include <stddef.h>

/* Integers of any type up to 64 bits. 0C0A if the exact result does not fit the receiver. */
#define mi_add(receiver, a, b) MI_CHECK_(receiver, MI_SIZE_IF_(__builtin_add_overflow, a, b))
#define mi_subtract(receiver, a, b) MI_CHECK_(receiver, MI_SIZE_IF_(__builtin_sub_overflow, a, b))
#define mi_multiply(receiver, a, b) MI_CHECK_(receiver, MI_SIZE_IF_(__builtin_mul_overflow, a, b))

/* These raise 0C0B too. */
#define mi_divide(receiver, a, b) MI_DIVIDE_(receiver, a, /, b)
#define mi_remainder(receiver, a, b) MI_DIVIDE_(receiver, a, %, b)

/* The index, if it is from 0 to count - 1. Otherwise 0603, and resuming gives 0. */
#define mi_index(index, count)                                        \
    __extension__({                                                   \
        size_t mi_index_, mi_count_;                                  \
        do                                                            \
            mi_index_ = (size_t)(index), mi_count_ = (size_t)(count); \
        while (mi_raise_(mi_index_ < mi_count_ ? 0 : MI_RANGE));      \
        mi_index_ < mi_count_ ? mi_index_ : 0;                        \
    })

/* An element of a C array, checked against the array's own size. */
#define MI_AT(array, index) ((array)[mi_index(index, sizeof(array) / sizeof((array)[0]))])

/*
 * For a float or double receiver, computed in its type. They raise 0C06, 0C07, 0C09 and 0C0E
 * always, and 0C0D once it is enabled.
 */
#define mi_float_add(receiver, a, b) MI_FLOAT_(receiver, a, '+', b)
#define mi_float_subtract(receiver, a, b) MI_FLOAT_(receiver, a, '-', b)
#define mi_float_multiply(receiver, a, b) MI_FLOAT_(receiver, a, '*', b)
#define mi_float_divide(receiver, a, b) MI_FLOAT_(receiver, a, '/', b)

/*
 * Between any two of those types. An integer receiver drops the fraction, as in C, and raises 0C0A
 * if the rest does not fit, or 0C09 for an infinity or a NaN.
 */
#define mi_copy(receiver, value)                                                             \
    MI_CHECK_(receiver, __builtin_choose_expr(MI_IS_FLOAT_(mi_result_), MI_TO_FLOAT_(value), \
                                              MI_TO_INTEGER_(value)))

enum mi_float_exception {
    MI_ENABLE_INVALID = 0x01,
    MI_ENABLE_ZERO_DIVIDE = 0x04,
    MI_ENABLE_OVERFLOW = 0x08,
    MI_ENABLE_UNDERFLOW = 0x10,
    MI_ENABLE_INEXACT = 0x20,
};

/*
 * Enables exactly these exceptions for this thread's plain C arithmetic, where the machine raises
 * them. Returns those that were enabled before.
 */
unsigned mi_enable_float_exceptions(unsigned exceptions);

/* They compute *result and return the ID that the operation raises, or 0. */
unsigned mi_compute_float_(float *result, double a, char operation, double b);
unsigned mi_compute_double_(double *result, double a, char operation, double b);

/* The value without its fraction, in its low 64 bits. The bits above show if there was more. */
__extension__ unsigned mi_whole_part_(__int128 *whole, long double value);

/* Raises the exception, if there is one. True if the handler asked for a retry. */
REMI_INLINE bool mi_raise_(unsigned id)
{
    return __builtin_expect(id != 0, 0) && remi_trap1(TRAP_RAISE, id);
}

/* `check` computes mi_result_ and gives an ID or 0. The comma drops the receiver's qualifiers. */
#define MI_CHECK_(receiver, check)                                                       \
    do {                                                                                 \
        __typeof__(((void)0, *(receiver))) mi_result_ = 0;                               \
        _Static_assert(!MI_IS_FLOAT_(mi_result_) || sizeof mi_result_ <= sizeof(double), \
                       "a receiver cannot be a long double");                            \
        unsigned mi_id_;                                                                 \
        do                                                                               \
            mi_id_ = (check);                                                            \
        while (mi_raise_(mi_id_));                                                       \
        if (mi_id_ == 0 || mi_id_ == MI_SIZE || mi_id_ == MI_FLOAT_INEXACT)              \
            *(receiver) = mi_result_;                                                    \
    } while (0)

/* C checks both sides of a choice, so the side that is not taken is given a stand-in. */
#define MI_IS_FLOAT_(value) (__builtin_classify_type(value) == __builtin_classify_type(0.0))
#define MI_INTEGER_OR_(value, stand_in) __builtin_choose_expr(MI_IS_FLOAT_(value), stand_in, value)
#define MI_INTEGER_RESULT_ __builtin_choose_expr(MI_IS_FLOAT_(mi_result_), &mi_id_, &mi_result_)

#define MI_SIZE_IF_(overflows, a, b)                                                               \
    __extension__({                                                                                \
        __auto_type mi_first_ = +(a);                                                              \
        __auto_type mi_second_ = +(b);                                                             \
        _Static_assert(                                                                            \
            !MI_IS_FLOAT_(mi_result_) && !MI_IS_FLOAT_(mi_first_ + mi_second_),                    \
            "this takes integers; use mi_float_add and the like, or mi_copy to convert");          \
        overflows(MI_INTEGER_OR_(mi_first_, 0), MI_INTEGER_OR_(mi_second_, 0), MI_INTEGER_RESULT_) \
            ? MI_SIZE                                                                              \
            : 0;                                                                                   \
    })

#define MI_TO_INTEGER_(value)                                                                 \
    __extension__({                                                                           \
        __auto_type mi_value_ = +(value);                                                     \
        __int128 mi_whole_;                                                                   \
        unsigned mi_invalid_ =                                                                \
            MI_IS_FLOAT_(mi_value_) ? mi_whole_part_(&mi_whole_, (long double)mi_value_) : 0; \
        mi_invalid_ ? mi_invalid_                                                             \
        : __builtin_add_overflow(MI_INTEGER_OR_(mi_value_, mi_whole_), 0, MI_INTEGER_RESULT_) \
            ? MI_SIZE                                                                         \
            : 0;                                                                              \
    })

#define MI_TO_FLOAT_(value) MI_COMPUTE_((double)(value), '*', 1)

#define MI_DIVIDE_(receiver, a, operator, b)                                           \
    MI_CHECK_(receiver, __extension__({                                                \
                  __int128 mi_a_ = (a), mi_b_ = (b);                                   \
                  mi_b_ ? MI_SIZE_IF_(__builtin_add_overflow, mi_a_ operator mi_b_, 0) \
                        : MI_ZERO_DIVIDE;                                              \
              }))

/* clang-format off */
#define MI_COMPUTE_(a, operation, b) \
    _Generic(mi_result_, float: mi_compute_float_, default: mi_compute_double_)( \
        (void *)&mi_result_, a, operation, b)
/* clang-format on */

#define MI_FLOAT_(receiver, a, operation, b)                                             \
    MI_CHECK_(receiver, __extension__({                                                  \
                  _Static_assert(                                                        \
                      MI_IS_FLOAT_(mi_result_),                                          \
                      "this takes a float or double receiver; use mi_add and the like"); \
                  MI_COMPUTE_(a, operation, b);                                          \
              }))

#endif
