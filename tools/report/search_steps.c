/* Prints each description that the search tried, and those that it never reached. */
#include "report/search_steps.h"

#include "mi_names.h"
#include "qemu/host/text.h"
#include "report/names.h"

#include <stdlib.h>

static void print_invocation(FILE *stream, uint32_t image, const struct report_step *step)
{
    if (step->program)
        names_print_program(stream, image, step->program);
    else
        fputs(step->depth ? "the code that REI entered" : "the base entry", stream);
}

static void print_description(FILE *stream, uint32_t image, const struct report_step *step)
{
    char *name = mi_names_description(image, step->program, step->number);
    text_print(stream, "description %u%s%s (", step->number, name ? " " : "", name ? name : "");
    free(name);
    for (unsigned i = 0; i < step->id_count; i++) {
        fputs(i ? ", " : "", stream);
        if (step->ids[i] == MI_ANY)
            fputs("any ID", stream);
        else
            fprintf(stream, "%s%04X", step->ids[i] == MI_CLASS(step->ids[i]) ? "class " : "",
                    step->ids[i]);
    }
    if (step->compare_length) {
        fputs(", compare value ", stream);
        names_print_compare_value(stream, step->compare, step->compare_length);
    }
    fputc(')', stream);
}

static void print_step(FILE *stream, const struct report_exception *exception,
                       const struct report_step *step)
{
    fprintf(stream, "%5u  ", step->depth);
    print_invocation(stream, exception->image, step);
    if (step->number) {
        fputs(", ", stream);
        print_description(stream, exception->image, step);
    }
    fprintf(stream, ": %s", names_label(FIELD_VERDICT, step->verdict));
    if (step->verdict == VERDICT_COMPARE_DIFFERS) {
        fputs("; the exception's is ", stream);
        names_print_compare_value(stream, exception->compare, exception->compare_length);
    }
    fputc('\n', stream);
}

static void print_advice(FILE *stream, uint32_t image, const struct report_step *unreached,
                         const struct report_step *last_reached)
{
    fputs("\nIn ", stream);
    print_invocation(stream, image, unreached);
    fputs(", ", stream);
    print_description(stream, image, unreached);
    fputs(" would match, but it was never reached:\n"
          "an exception moves on to a caller only when it is resignalled.\n",
          stream);
    if (!last_reached || !last_reached->program)
        return;
    fprintf(stream, "To pass it on, add %s to ",
            mi_names_is_source(image, last_reached->program) ? "DCL EXCM * EXCID(H'0000') RSG"
                                                             : "MI_ON(MI_ANY, MI_RESIGNAL)");
    print_invocation(stream, image, last_reached);
    fputs(last_reached->depth > unreached->depth + 1 ? " and to each program between.\n" : ".\n",
          stream);
}

static bool asks_for(const struct report_step *step, unsigned id)
{
    for (unsigned i = 0; i < step->id_count; i++)
        if (step->ids[i] == id || step->ids[i] == MI_CLASS(id))
            return true;
    return false;
}

const struct report_entry *search_print(FILE *stream, const struct report_exception *exception,
                                        bool has_hint, const struct report_entry *entry)
{
    const struct report_step *last_reached = NULL;
    for (; entry && entry->kind == REPORT_STEP; entry = entry->next) {
        if (!entry->step.is_reached) {
            if (!has_hint || asks_for(&entry->step, exception->id))
                print_advice(stream, exception->image, &entry->step, last_reached);
            continue;
        }
        if (!last_reached)
            fputs("\nThe search for a handler:\n", stream);
        print_step(stream, exception, &entry->step);
        last_reached = &entry->step;
    }
    return entry;
}
