/* What user mode observes, as records on standard output. ../secrets.t reads them. */
#include "secrets.h"
#include <remi/files.h>
#include <string.h>
#include <unistd.h>

#define SAVED_REGISTERS 16 /* by observe_registers, with the flags last and RAX before them */
#define FLOAT_STATE_SIZE 416
#define RECEIVER_SIZE 1024

static struct record {
    char label[8];
    uint64_t values[4];
    uint64_t ticks;
} records[4096];
_Static_assert(sizeof(struct record) == RECORD_SIZE, "record");

static uint32_t record_count;

void note(const char *label, uint64_t a, uint64_t b, uint64_t c, uint64_t d)
{
    uint32_t index = __atomic_fetch_add(&record_count, 1, __ATOMIC_RELAXED);
    if (index >= COUNT_OF(records))
        return;
    records[index] = (struct record){.values = {a, b, c, d}, .ticks = remi_ticks()};
    memcpy(records[index].label, label, strnlen(label, sizeof records[index].label));
}

void open_log(void)
{
    dup2(STDOUT_FILENO, LOG_DESCRIPTOR);
}

void flush_log(void)
{
    size_t count = record_count < COUNT_OF(records) ? record_count : COUNT_OF(records);
    struct remi_file_request request = {REMI_FILE_WRITE, LOG_DESCRIPTOR, .in = records,
                                        .in_size = count * RECORD_SIZE};
    remi_trap1(TRAP_FILE, (uintptr_t)&request);
    record_count = 0;
}

/* A change in any one word changes the result. */
uint64_t digest(const void *bytes, size_t size)
{
    uint64_t sum = 0;
    for (size_t at = 0; at < size; at += sizeof sum) {
        uint64_t word;
        __builtin_memcpy(&word, (const char *)bytes + at, sizeof word);
        sum = (sum ^ word) * 0x9E3779B97F4A7C15;
        sum ^= sum >> 32;
    }
    return sum;
}

void note_registers(const uint64_t *saved, const char *float_state);
void note_registers(const uint64_t *saved, const char *float_state)
{
    if (vax_mode() == VAX_USER)
        note("machine", saved[SAVED_REGISTERS - 2], saved[SAVED_REGISTERS - 1],
             digest(saved, SAVED_REGISTERS * sizeof *saved), digest(float_state, FLOAT_STATE_SIZE));
}

/* The receiver starts as whatever was left on the stack, so that is observed as well. */
static uint64_t digest_of_answer(long trap, uintptr_t operand)
{
    struct mi_exception_header receiver[RECEIVER_SIZE / MI_DATA_MIN];
    receiver[0].size = sizeof receiver;
    remi_trap2(trap, (uintptr_t)receiver, operand);
    return digest(receiver, sizeof receiver);
}

static void observe_exception(void)
{
    struct mi_handler_state state = mi_handler_state_();
    if (state.option == MI_FOR_EXTERNAL && state.resume_offset == 0)
        return; /* it holds none */
    struct mi_exception exception = mi_exception();
    note("caught", exception.id, (uintptr_t)exception.pc,
         digest_of_answer(TRAP_RETEXCPD, state.option),
         digest_of_answer(TRAP_FIND_MESSAGE, exception.key));
    char data[64] = "";
    size_t size = mi_exception_data(data, sizeof data);
    note("present", digest_of_answer(TRAP_RETEXCPD, MI_PRESENT_SUMMARY), size,
         digest(data, sizeof data), 0);
}

/* All that the kernel will tell an invocation of itself, its thread and its process. */
void observe_invocation(void)
{
    struct remi_statistics statistics = remi_statistics();
    struct mi_message newest = {0};
    static uint32_t next_key = 1;
    note("state", mi_invocation(0).value, vax_psl(), digest_of_answer(TRAP_MATINVS, 0),
         digest(&statistics, sizeof statistics));
    for (; remi_trap2(TRAP_FIND_MESSAGE, (uintptr_t)&newest, next_key); next_key++)
        note("logged", next_key, newest.id[0] << 8 | newest.id[1], newest.mode,
             digest(&newest, sizeof newest));
    observe_exception();
    if (remi_trap0(TRAP_ARGUMENT_COUNT))
        note("argument", remi_trap1(TRAP_ARGUMENT, 1), 0, 0, 0);
}
