/*
 * One program, built for the host's glibc and for Remi, makes the same cases from a seed and prints
 * a line for each: its group, its input and its result, with tabs between. compare.py reads both.
 * Inputs are made from integers alone, so that they do not depend on what is being tested.
 */
#ifndef TESTS_GLIBC_CASES_H
#define TESTS_GLIBC_CASES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define ONE_OF(...) one_of((const char *const[]){__VA_ARGS__, NULL})

uint64_t any_bits(void);
int between(int least, int most);
const char *one_of(const char *const *list);

/* A number that the type of this size holds exactly. Many are at the edges of something. */
long double any_number(size_t size);

/* Chooses a rounding mode, mostly to nearest, and returns its name. end_case undoes it. */
const char *any_rounding(void);

void append(char *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Also clears errno. */
void begin_case(const char *group, const char *format, ...) __attribute__((format(printf, 2, 3)));
void end_case(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The two libraries number their errors differently. */
const char *error_name(void);

/* A number's exact bits, as text that lasts for a few calls. All NaNs look alike. */
const char *bits_of(long double x);

void make_text_cases(int rounds);
void make_math_cases(int rounds);
void make_time_cases(int rounds, bool has_database);
void make_pattern_cases(int rounds);

#endif
