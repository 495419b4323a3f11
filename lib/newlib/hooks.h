/*
 * The functions of lib/ that newlib calls once edit.sh has been over it. Every file of newlib sees
 * this before its own first line, so it names only the compiler's types. A change rebuilds newlib.
 */
#ifndef LIB_NEWLIB_HOOKS_H
#define LIB_NEWLIB_HOOKS_H
#ifndef __ASSEMBLER__

struct _reent;
struct __sFILE;

/* What printf asks about a finite number, and is told. */
struct remi_digits {
    long double value;
    _Bool is_long;     /* it was passed as a long double */
    _Bool keeps_zeros; /* the # flag */
    int conversion;    /* one of aAeEfFgG */
    int precision;     /* -1 if %a has none */
    int unit;          /* bytes to a character: printf's or wprintf's */
    void *text;        /* has room for `length` characters, or else is replaced by `allocated` */
    int length;
    void *allocated; /* null or from malloc. printf frees it */
    int point;       /* how many digits come before the point. For %a, the exponent plus one */
};

/* Returns false if memory ran out. */
_Bool _remi_print_float(struct remi_digits *digits);

/* This stands where printf calls its own cvt, and so names that function's variables. */
#define REMI_PRINT_FLOAT()                                                                        \
    do {                                                                                          \
        struct remi_digits digits = {                                                             \
            _fpvalue, flags & LONGDBL, flags & ALT, ch, prec, sizeof *buf, buf, BUF, malloc_buf}; \
        if (!_remi_print_float(&digits)) {                                                        \
            ret = EOF;                                                                            \
            goto error;                                                                           \
        }                                                                                         \
        softsign = __builtin_signbitl(_fpvalue) != 0;                                             \
        cp = digits.text, ndig = digits.length, expt = digits.point;                              \
        malloc_buf = digits.allocated;                                                            \
    } while (0)

/* Where scanf or wscanf is to read a number, and where that goes. */
struct remi_field {
    struct _reent *reent;
    struct __sFILE *stream;
    __SIZE_TYPE__ width; /* 0 for any */
    __SIZE_TYPE__ size;  /* of the target's type */
    void *target;        /* null under the * flag */
    /* These differ between strings and files. Only the first two are set, or only the last two. */
    int (*refill)(struct _reent *, struct __sFILE *);
    int (*unget)(struct _reent *, int, struct __sFILE *);
    __WINT_TYPE__ (*get_wide)(struct _reent *, struct __sFILE *);
    __WINT_TYPE__ (*unget_wide)(struct _reent *, __WINT_TYPE__, struct __sFILE *);
};

/* Returns how many characters the number had, or 0 if there was none. */
__SIZE_TYPE__ _remi_scan_float(const struct remi_field *field);

/* This is the whole of scanf's case for floating point. It is given the field's functions. */
#define REMI_SCAN_FLOAT(...)                                                     \
    do {                                                                         \
        struct remi_field field = {rptr, fp, width, sizeof(float), __VA_ARGS__}; \
        if (flags & (LONG | LONGDBL))                                            \
            field.size = flags & LONG ? sizeof(double) : sizeof(long double);    \
        if (!(flags & SUPPRESS))                                                 \
            field.target = GET_ARG(N, ap, void *);                               \
        size_t length = _remi_scan_float(&field);                                \
        if (!length)                                                             \
            goto match_failure;                                                  \
        nread += length;                                                         \
        nassigned += !(flags & SUPPRESS);                                        \
    } while (0)

/* Whether the members of wscanf's %[...] include this one. A - between two makes a range. */
static inline _Bool _remi_is_in_set(__WCHAR_TYPE__ c, const __WCHAR_TYPE__ *at,
                                    const __WCHAR_TYPE__ *end)
{
    for (; at < end; at++) {
        __WCHAR_TYPE__ first = *at;
        if (end - at > 2 && at[1] == '-' && first <= at[2])
            at += 2;
        if (first <= c && c <= *at)
            return 1;
    }
    return 0;
}

/* Sets errno if there is no such locale. */
_Bool _remi_has_locale(const char *name);

/* The seconds east of UTC of the local time that a struct tm spells out. */
long _remi_local_offset(const void *time);

#define REMI_IS_HEX(c) ((unsigned)(c) - '0' < 10 || ((unsigned)(c) | ' ') - 'a' < 6)

#endif
#endif
