/*
 * What a linked program tells the loader. An image is a static x86-64 ELF executable, loaded
 * between REMI_IMAGE_START and REMI_IMAGE_END, with a note that holds struct remi_image.
 */
#ifndef REMI_IMAGE_H
#define REMI_IMAGE_H

#define REMI_NOTE_NAME "Remi"
#define REMI_NOTE_TYPE 0x696D6572
#define REMI_IMAGE_VERSION 1

#define REMI_IMAGE_START 0x00400000
#define REMI_IMAGE_END 0x80000000

/* Bits 20 and 21 of a segment's flags count the modes inward: 0 is user, 3 kernel. */
#define REMI_SEGMENT_RANK_SHIFT 20

#define MI_DESCRIPTIONS_MAX 255
#define MI_PROGRAMS_MAX 16384

/* struct mi_description.handler_kind */
#define MI_HANDLER_NONE 0
#define MI_HANDLER_EXTERNAL 1
#define MI_HANDLER_INTERNAL 2
#define MI_HANDLER_BRANCH_POINT 3

/* Added to an enum mi_description_state, since 0 stands for "handle". */
#define MI_STATE_GIVEN 1

/* struct mi_program_record.flags */
#define MI_PROGRAM_BOUND 0x01
#define MI_PROGRAM_RAW 0x02                   /* as VAX_VECTOR_RAW, for a CHMx handler */
#define MI_PROGRAM_CHM(mode) (0x10 << (mode)) /* it handles that mode's CHMx */

#ifndef __ASSEMBLER__

#include <remi/templates.h>

struct mi_description {
    const uint16_t *ids;
    void (*handler)(void);
    const volatile void *user_data;
    uint16_t id_count;
    uint8_t state;
    uint8_t handler_kind;
    uint8_t branch_point;
    uint8_t no_data;
    uint16_t compare_length;
    char compare[MI_COMPARE_MAX] MI_NO_ZERO_BYTE;
};
_Static_assert(sizeof(struct mi_description) == 64, "mi_description");

struct mi_group {
    uint64_t is_protected;
};

/* One for each program, in the section "mi_programs". */
struct mi_program_record {
    mi_program entry;
    const struct mi_description *descriptions;
    const struct mi_group *group; /* null for the default group */
    uint32_t description_count;
    uint32_t flags;
} __attribute__((aligned(32)));
_Static_assert(sizeof(struct mi_program_record) == 32, "mi_program_record");

/*
 * The library's code that the kernel starts. It runs with a 16-byte aligned stack pointer, except
 * for the two vector entries. The kernel writes no return address: these stubs make the C call.
 * The ELF entry point starts the first thread's base entry as (strings, size, argument count),
 * where `strings` is the arguments and then the environment, each ended by a zero byte.
 */
struct remi_image {
    uint64_t version;
    uint64_t programs, programs_end; /* struct mi_program_record[] */
    uint64_t enter;                  /* call RAX, then RTX 0 */
    uint64_t enter_first;   /* call RAX(RDI, RSI, RDX), store EAX at (R8), then that same RTX 0 */
    uint64_t returned;      /* the address after that RTX */
    uint64_t enter_chm;     /* the stack holds the function and the last 4 words of a vax_frame */
    uint64_t enter_vector;  /* likewise, for an interrupt or exception */
    uint64_t start_thread;  /* a new thread's base entry: (the word given to TRAP_THREAD_START) */
    uint64_t finish;        /* the base entry, once all is cancelled: (enum remi_ending, status) */
    uint64_t release_locks; /* a program: drop library locks until argument 1 of them are held */

    /*
     * An image may lack this. It is `enter` for a CALLX whose whole argument list, at RSI, is
     * readable.
     */
    uint64_t enter_with_list;
};

#endif
#endif
