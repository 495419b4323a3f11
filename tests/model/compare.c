/* Plays a range of seeds on the model and on the kernel, compares them, and prints TAP. */
#include "generate.h"
#include "mismatch.h"
#include "stage/image.h"
#include <err.h>
#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USAGE "usage: compare host|booted FIRST_SEED COUNT, or compare host|booted SEED"

/* Every ID that the kernel can raise is meant to come up, but for those of limits and tracing. */
static const uint16_t out_of_reach[] = {MI_MACHINE_STORAGE, MI_STACK_OVERFLOW, MI_STORAGE_QUOTA,
                                        MI_TRACE};

/* Only the instructions of MI source raise these, in lib/source/. tests/source/ has their cases. */
static const uint16_t not_the_kernels[] = {MI_NO_SPACE,
                                           MI_ARGUMENT_LIST_LENGTH,
                                           MI_ARGUMENT_LIST_MODIFICATION,
                                           MI_CONVERSION,
                                           MI_DECIMAL_DATA,
                                           MI_DECIMAL_POINT_ALIGNMENT,
                                           MI_LENGTH_CONFORMANCE,
                                           MI_DUPLICATE_OBJECT,
                                           MI_OBJECT_DESTROYED,
                                           MI_POINTER_OBJECT_TYPE_INVALID,
                                           MI_BRANCH_TARGET_INVALID,
                                           MI_ACTIVATION_IN_USE,
                                           MI_SCALAR_TYPE_INVALID};

static struct model model;
static struct pool pool;
static struct scenario scenarios[SEEDS_IN_POOL];
static struct transcript expected[SEEDS_IN_POOL], seen[SEEDS_IN_POOL];

static uint64_t outcomes[OUTCOME_COUNT], machine_ids[UINT16_MAX + 1], signals, steps, events;
static uint64_t seed_in_play;
static int checks, failures;

static void check(bool passed, uint64_t count, const char *what, const char *name)
{
    printf("%sok %d - %9lu %s%s\n", passed ? "" : "not ", ++checks, count, what, name);
    failures += !passed;
}

static void tally(void)
{
    for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++)
        outcomes[outcome] += model.outcomes[outcome];
    for (int key = 1; key <= model.keys; key++)
        ++*(model.exceptions[key].is_machine ? &machine_ids[model.exceptions[key].id] : &signals);
    steps += model.turns;
    events += model.transcript.count;
}

static void check_id(uint16_t id, bool is_raised)
{
    char label[8];
    for (size_t i = 0; i < sizeof out_of_reach / sizeof out_of_reach[0]; i++)
        is_raised &= id != out_of_reach[i];
    for (size_t i = 0; i < sizeof not_the_kernels / sizeof not_the_kernels[0]; i++)
        is_raised &= id != not_the_kernels[i];
    snprintf(label, sizeof label, "%04X ", id);
    if (is_raised)
        check(machine_ids[id], machine_ids[id], label, mi_exception_name(id));
}

static void check_coverage(void)
{
#define CHECK_OUTCOME(name, text) check(outcomes[name], outcomes[name], text, "");
#define CHECK_ID(constant, id, name, is_raised) check_id(id, is_raised);
    OUTCOMES(CHECK_OUTCOME)
    check(signals, signals, "raised by SIGEXCP", "");
    MI_EXCEPTIONS(CHECK_ID)
}

/* No object outlives its scenario, so a small quarantine is enough, and it is much faster. */
const char *__asan_default_options(void)
{
    return "quarantine_size_mb=4:malloc_context_size=4";
}

static void name_seed(void)
{
    fprintf(stderr, "The host build died on seed %lu.\n", seed_in_play);
}

/* The seeds share a pool. Returns how many agreed before the first that did not. */
static size_t compare(const struct kernel *kernel, uint64_t first, size_t count)
{
    generate_pool(&pool, first);
    image_set_pool(&pool);
    for (size_t i = 0; i < count; i++) {
        generate_scenario(&scenarios[i], &model, image_stage(), &pool, first + i);
        if (model.is_undefined)
            errx(1, "seed %lu gave a scenario that has no meaning", first + i);
        memcpy(&expected[i], &model.transcript, transcript_size(&model.transcript));
        tally();
    }
    for (size_t i = 0, played = 0; i < count; i++) {
        seed_in_play = first + i;
        if (i == played)
            played += kernel->play(scenarios + i, count - i, seen + i);
        if (!transcripts_agree(&expected[i], &seen[i])) {
            printf("# The model and the %s disagree on seed %lu:\n", kernel->name, first + i);
            shrink_and_show(kernel, pool, scenarios[i]);
            return i;
        }
    }
    return count;
}

static uint64_t number_in(const char *text)
{
    char *end;
    uint64_t number = strtoull(text, &end, 10);
    if (end == text || *end || *text == '-')
        errx(2, "\"%s\" is not a number; " USAGE, text);
    return number;
}

int main(int argc, char **argv)
{
    if (argc < 3 || argc > 4 || (strcmp(argv[1], "host") != 0 && strcmp(argv[1], "booted") != 0))
        errx(2, USAGE);
    const struct kernel *kernel = strcmp(argv[1], "host") == 0 ? &host_kernel : &booted_kernel;
    uint64_t first = number_in(argv[2]), count = argc == 4 ? number_in(argv[3]) : 1, agreed = 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    __sanitizer_set_death_callback(name_seed);

    for (size_t part = 0, done = 0; done == part && agreed < count; agreed += done) {
        part = SEEDS_IN_POOL - (first + agreed) % SEEDS_IN_POOL;
        part = part < count - agreed ? part : count - agreed;
        done = compare(kernel, first + agreed, part);
    }
    check(agreed == count, agreed, "scenarios agree with the model on the ", kernel->name);
    if (agreed == count && argc == 3)
        show(&model, &seen[0]);
    if (agreed == count && argc == 4) {
        printf("# %lu steps, %lu events\n", steps, events);
        check_coverage();
    }
    printf("1..%d\n", checks);
    return failures != 0;
}
