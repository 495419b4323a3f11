/*
 * What an MI source program and the prompter tell each other between two steps, and how an event is
 * written. cue.mi declares the same bytes. Numbers have their high byte first.
 */
#ifndef MODEL_SOURCE_CUE_H
#define MODEL_SOURCE_CUE_H

#include "scenario.h"
#include <stdio.h>

#define SOURCE_PROGRAMS 6
#define HAS_ENTERED 99 /* in place of an operation; the result is then the role */
#define NO_ID 0xEEEE

struct cue {
    uint16_t operation, result; /* what has just happened */
    uint16_t name;              /* of the invocation */
    uint16_t label;             /* where in body.mi's STEPS to go next, from 1 */
    uint16_t number, program, aim;
    uint8_t flags[2], options[4];
    uint8_t compare[44];
    uint8_t signalled[MI_DATA_MIN + SPECIFIC_MAX + 4];
    uint8_t received[RECEIVER_SIZE];
};

/* `id` is that of the exception that the step has retrieved. */
static inline void write_event(FILE *file, unsigned name, unsigned operation, unsigned result,
                               unsigned id)
{
#define OPERATION_NAME(name) #name,
    static const char *const names[] = {OPERATIONS(OPERATION_NAME)};
    if (operation == HAS_ENTERED)
        fprintf(file, "%u enters role %u\n", name, result);
    else
        fprintf(file, "%u goes on after %s with %#x, holding %04X\n", name, names[operation],
                result, id);
}

#endif
