/* What the parts of the stress program share. main.c says how it works. */
#ifndef STRESS_H
#define STRESS_H

#include <remi.h>
#include <vax.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PICK(...) \
    (((const uintptr_t[]){__VA_ARGS__})[below(COUNT_OF(((const uintptr_t[]){__VA_ARGS__})))])

#define PAGE ((size_t)VAX_PAGE_SIZE)
#define ARENA_PAGES 4
#define NON_CANONICAL 0x0000800000000000UL

/* random.c */
extern char *arena; /* ARENA_PAGES for templates and wild pointers, between two closed pages */
extern const void *forbidden; /* executive data, which the outer modes are to aim at */

void seed_random(uint64_t seed);
uint64_t random_word(void);
uintptr_t below(uintptr_t limit);
uintptr_t wild_value(void);

/* traps.c */
extern long first_worker; /* threads with lower IDs must be left in peace */

void random_trap(void);
long harmless_trap_number(void);

/* instructions.c */
void prepare_instructions(void); /* once in each mode */
void random_instructions(void);

/* actors.c */
enum service {
    SERVICE_PLAY,
    SERVICE_PREPARE = 0x5E2701,
    SERVICE_SET_REAPER,
    SERVICE_CHECK_SECRET,
};

#define SECRET 0x5EC2E7C0DE5EC2E7UL

extern volatile uint32_t acts_done, workers_left;

uintptr_t random_program(void);
void run_worker(void);
void last_resort(void);

/* main.c */
_Noreturn void end_child(void);

#endif
