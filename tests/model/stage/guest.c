/*
 * The image's own part on the booted kernel. It reads scenarios from standard input, plays each in
 * a thread of its own, and writes their transcripts to standard output.
 */
#include "stage/player.h"
#include <remi/files.h>
#include <string.h>
#include <vax.h>

#define EACH_ROLE(X) EACH_PLAIN_PROGRAM(X) X(24) X(25) X(26) X(27) X(28) X(29) X(30)
#define DECLARE_ROLE(number) void stage_role_##number(void);
#define ROLE_ADDRESS(number) (uintptr_t) stage_role_##number,
#define SITE_ADDRESS(number) (uintptr_t)(stage_sites + (number)*SITE_SPACING)
#define FIVE_SITES(first)                                                      \
    SITE_ADDRESS(first), SITE_ADDRESS((first) + 1), SITE_ADDRESS((first) + 2), \
        SITE_ADDRESS((first) + 3), SITE_ADDRESS((first) + 4)

EACH_ROLE(DECLARE_ROLE)
extern const char stage_sites[], __remi_returned[];

_Noreturn void guest_start(void);
_Noreturn void guest_play(void);
_Noreturn void guest_finish(unsigned ending, unsigned status);

/* image.c writes a pool into these two before the image is run. */
static const struct mi_program_record records[PROGRAMS]
    __attribute__((section("mi_programs"), used));
VAX_DATA(EXECUTIVE) static _Alignas(16) char executive_data[16] = {1};
static const struct stage stage = {
    .read_only = {RECEIVER_SIZE},
    .magic = STAGE_MAGIC,
    .self = (uintptr_t)&stage,
    .records = (uintptr_t)records,
    .executive_data = (uintptr_t)executive_data,
    .roles = {EACH_ROLE(ROLE_ADDRESS)},
    .sites = {FIVE_SITES(0), FIVE_SITES(5), FIVE_SITES(10), SITE_ADDRESS(15), SITE_ADDRESS(16),
              (uintptr_t)(__remi_returned - 2)},
    .arguments = {{0}, {1, ARGUMENT_VALUE(1, 1)}, {2, ARGUMENT_VALUE(2, 1), ARGUMENT_VALUE(2, 2)}},
    .returns = {RETURN_POINTS, SITE_ADDRESS(SITE_RETURN_POINT)},
    .groups = {[PROTECTED_GROUP] = {1}, [OTHER_PROTECTED_GROUP] = {1}},
};

/* Both are on the heap, so that the host build need not load them. */
static struct scenario *scenarios;
static char *output;
static size_t scenario_count, played, output_size;
static uint32_t last_key;

#define BATCH 64

void *player_memory(uintptr_t address)
{
    return (void *)address;
}

struct remi_pair player_trap(unsigned number, uintptr_t a, uintptr_t b)
{
    struct remi_pair pair = {number, 0};
    __asm__ volatile("syscall"
                     : "+a"(pair.first), "+d"(pair.second)
                     : "D"(a), "S"(b)
                     : REMI_TRAP_CLOBBERS);
    return pair;
}

static _Noreturn void stop(long status)
{
    for (;;)
        remi_trap1(TRAP_PROCESS_STOP, status);
}

static void flush(void)
{
    for (size_t done = 0; done < output_size;) {
        long count =
            remi_trap1(TRAP_FILE, (uintptr_t) & (struct remi_file_request){REMI_FILE_WRITE, 1,
                                                                           .in = output + done,
                                                                           output_size - done});
        if (count <= 0)
            stop(1);
        done += count;
    }
    output_size = 0;
}

/* Standard input is a file, so a read comes up short only at its end. */
static void read_scenarios(void)
{
    struct remi_file_request request = {REMI_FILE_READ, 0, .out = scenarios,
                                        BATCH * sizeof *scenarios};
    long count;
    do
        count = remi_trap1(TRAP_FILE, (uintptr_t)&request);
    while (count == -REMI_EINTR);
    if (count <= 0)
        stop(count != 0);
    scenario_count = count / sizeof *scenarios;
    played = 0;
}

void guest_start(void)
{
    scenarios = (void *)remi_trap1(TRAP_MOVE_BREAK, BATCH * sizeof *scenarios);
    output = (void *)remi_trap1(TRAP_MOVE_BREAK, BATCH * sizeof player_transcript);
    guest_play();
}

void guest_play(void)
{
    int status;
    if (played == scenario_count) {
        flush();
        read_scenarios();
    }
    const struct scenario *scenario = &scenarios[played++];
    player_begin(&stage, scenario, last_key);
    mi_first_program_(stage.roles[scenario->first_program], NOT_A_LIST, NOT_A_LIST, 0, &status);
    guest_finish(BY_RETURN, 0);
}

void guest_finish(unsigned ending, unsigned status)
{
    struct mi_message message;
    last_key = player_finish(ending, status, (uintptr_t)&message);
    memcpy(output + output_size, &player_transcript, transcript_size(&player_transcript));
    output_size += transcript_size(&player_transcript);
    if (ending == REMI_END_FAILURE) {
        flush();
        stop(status);
    }
    vax_chme(1);
    mi_set_machine_compare(MI_MACHINE_COMPARE_ZEROS);
    if (remi_trap1(TRAP_THREAD_START, 0) < 0)
        stop(1);
    for (;;)
        remi_trap0(TRAP_THREAD_STOP);
}
