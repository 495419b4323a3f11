/*
 * What is ready when main begins.
 * remi-options: --env GREETING=a=b
 */
#include <mi.h>
#include <stdlib.h>

#include "check.h"

#if !defined(__remi__) || defined(__linux__) || defined(__GLIBC__) || defined(__PIE__)
#error "this is not Remi's compiler"
#endif

static char order[4];
static _Thread_local int given = 42;
static _Thread_local _Alignas(256) char zeroed[10000];

__attribute__((constructor)) static void last(void)
{
    order[strlen(order)] = 'c';
}

__attribute__((constructor(200))) static void second(void)
{
    order[strlen(order)] = 'b';
}

__attribute__((constructor(101))) static void first(void)
{
    order[strlen(order)] = given == 42 ? 'a' : '?';
}

int main(int argc, char **argv, char **environment)
{
    check_text(order, "abc", "constructors run by priority, with thread-local data ready");
    char *volatile address = zeroed;
    check_equal((uintptr_t)address % 256, 0, "thread-local data has its alignment");
    check(address[0] == 0 && address[sizeof zeroed - 1] == 0, "and starts as zeros");
    check(argc == 1 && argv[0][0] && !argv[1], "argv holds the program's name and a null");
    check(environment[0] && !environment[1], "the environment holds only what was asked for");
    const char *greeting = getenv("GREETING");
    check_text(greeting ? greeting : "", "a=b", "getenv finds it");
    check(setenv("OTHER", "1", 1) == 0 && getenv("OTHER") && getenv("GREETING"), "setenv adds");
    check_equal(mi_invocation_count((mi_program)main), 1, "a plain main is an invocation");
    return checks_done();
}
