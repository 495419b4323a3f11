/*
 * The contract between the machine and the kernel. With context.h and inline.h, it is all
 * that code outside arch/ may include from here.
 *
 * The kernel runs to completion: it is entered with interrupts off on an empty stack, and no
 * program runs until it has left. Waiting is a state of a thread, not of a kernel stack.
 */
#ifndef ARCH_ARCH_H
#define ARCH_ARCH_H

#include "arch/context.h"
#include <stddef.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)

/*
 * A HOT function is compiled with all that it calls inlined into it, except what is APART or COLD.
 */
#define HOT __attribute__((flatten, noinline))
#define APART __attribute__((noinline))
#define COLD __attribute__((cold, noinline))

#define PAGE_SIZE ((size_t)VAX_PAGE_SIZE)

/* Programs live below this. The last page of the lower half stays out, for SYSRET's sake. */
#define ARCH_PROGRAM_LIMIT 0x00007FFFFFFFF000UL
#define ARCH_KERNEL_HALF 0xFFFF800000000000UL

/* Addresses that the kernel may map as it likes, seen from every root. */
#define ARCH_KERNEL_AREA 0xFFFFFF8000000000UL
#define ARCH_KERNEL_AREA_SIZE (256UL << 30)

/* Why the processor stopped a program. The layers above decide which exception each one is. */
enum arch_cause {
    ARCH_ZERO_DIVISOR,
    ARCH_INTEGER_OVERFLOW,
    ARCH_OUT_OF_BOUNDS,
    ARCH_FLOAT_INVALID,
    ARCH_FLOAT_ZERO_DIVISOR,
    ARCH_FLOAT_OVERFLOW,
    ARCH_FLOAT_UNDERFLOW,
    ARCH_FLOAT_INEXACT,
    ARCH_BAD_INSTRUCTION, /* a privileged or undefined one */
    ARCH_BAD_OPERAND,
    ARCH_INNER_32_BIT, /* an inner mode went to 32-bit code */
    ARCH_BREAKPOINT,
    ARCH_UNKNOWN_ADDRESS, /* one that cannot exist, and that the instruction does not name */
    /* These come with an address. */
    ARCH_MISALIGNED,
    ARCH_CANNOT_READ,
    ARCH_CANNOT_WRITE,
    ARCH_CANNOT_EXECUTE,
    ARCH_CANNOT_EXIST,
    ARCH_CAUSES,
};

/*
 * What went wrong, in the terms of the layers above. arch/ only asks whether the ID is 0: nothing.
 */
struct fault {
    uint16_t id;     /* enum mi_exception_id */
    uint8_t vector;  /* the SCB offset, if the VAX machine raises it */
    uint8_t access;  /* enum mi_access */
    uint32_t reason; /* enum mi_reason */
    uintptr_t address;
};

/* All the ways in which the machine calls upward. */
struct arch_kernel {
    void (*exception)(enum arch_cause, uintptr_t address);
    void (*refusal)(struct fault); /* what a trap's handler returned, if that was a fault */
    void (*gate)(unsigned number); /* REI and CHMx */
    void (*interrupt)(unsigned ipl);
    void (*leave)(void); /* must end with arch_select_mode */
    void (*crash)(const char *what, uintptr_t address, const struct arch_context *where);
    bool (*read_program)(unsigned mode, void *to, uintptr_t from, size_t size);
    void *(*allocate_table)(void);
    void (*free_table)(void *);
};

extern struct arch_kernel arch_kernel;

/* Start-up. boot.S calls kernel_main, which gives its argument to arch_start_machine. */

struct arch_range {
    char *start, *end;
};

struct arch_boot {
    struct arch_range memory[8]; /* free for use, apart from `image` and the host channel */
    unsigned memory_count;
    struct arch_range image; /* -initrd, or GRUB's module */
    char command_line[2048];
    const char *problem;       /* with what the loader was given, or null */
    bool has_firmware_console; /* the firmware has been printing on the serial port */
};

void arch_start_machine(uint64_t loader_information, struct arch_boot *boot);
void *arch_physical_memory(uintptr_t address);
_Noreturn void arch_leave(void);
_Noreturn void arch_power_off(void);

/* Traps. */

typedef struct fault arch_trap_handler(uintptr_t a, uintptr_t b, uintptr_t c);

void arch_set_trap(unsigned number, arch_trap_handler *handler);

/*
 * A shortcut is tried before a trap's handler, in user mode with T clear, and saves the cost of the
 * registers that it has no use for. It either does all that the handler would or changes nothing.
 */
struct arch_call {
    uintptr_t stub, sp;
};

/* The second word takes the place of operand `c`, so it is `c` when there is none to give. */
struct arch_answer {
    long first;
    uintptr_t second;
};

/* A shortcut saves the registers that it uses, so that its caller in assembly need not. */
#define ARCH_KEEPS_REGISTERS __attribute__((no_caller_saved_registers))

/* Answers, or gives a negative first word. */
typedef ARCH_KEEPS_REGISTERS struct arch_answer arch_query_shortcut(uintptr_t a, uintptr_t b,
                                                                    uintptr_t c);
/* Returns arch_leave_to of the older context that it made current, or null. */
typedef ARCH_KEEPS_REGISTERS struct arch_context *arch_return_shortcut(uintptr_t a);
/* Makes a blank context current and returns the stub that is to call function `a` there, or 0. */
typedef ARCH_KEEPS_REGISTERS struct arch_call arch_call_shortcut(uintptr_t a, uintptr_t b);

void arch_set_query_shortcut(unsigned number, arch_query_shortcut *shortcut);
void arch_set_return_shortcut(unsigned number, arch_return_shortcut *shortcut);
void arch_set_call_shortcut(unsigned number, arch_call_shortcut *shortcut);

/* Sets the ring, the page tables and the two vetoes for the context that is about to run. */
void arch_select_mode(unsigned mode, void *root, bool allows_shortcuts);

/* Paging. A root maps the program's half of the address space; the kernel's half is shared. */

enum arch_right {
    ARCH_READ = 1,
    ARCH_WRITE = 2,
    ARCH_EXECUTE = 4,
    ARCH_RING_3 = 8,
};

/* An entry with no rights still remembers its page and its tag, which is 7 bits for the caller. */
struct arch_mapping {
    void *page;
    unsigned rights, tag;
};

void *arch_kernel_root(void);
void *arch_create_root(void);
void arch_destroy_root(void *root); /* with nothing mapped */
bool arch_map(void *root, uintptr_t address, struct arch_mapping mapping);
struct arch_mapping arch_lookup(void *root, uintptr_t address);
/* Frees the tables that become empty. Gives each page to `release`, if any, and counts them. */
size_t arch_unmap(void *root, uintptr_t start, uintptr_t end, void (*release)(void *page));

/* What a thread keeps in the processor besides its context. */

struct arch_fpu {
    _Alignas(16) uint8_t bytes[512];
};

struct arch_thread {
    struct arch_fpu fpu;
    uintptr_t local_storage;
    uint16_t selectors[4];
};

void arch_initialize_thread(struct arch_thread *thread);
void arch_save_thread(struct arch_thread *thread);
void arch_load_thread(const struct arch_thread *thread);
void arch_set_local_storage(struct arch_thread *running, uintptr_t address);
void arch_reset_fpu(void);

/* The interrupt stack. It has a guard page below it. */

struct arch_range arch_interrupt_stack(void);
void arch_call_on_stack(void (*function)(void), uintptr_t sp);

/* Devices. */

/* Returns the ticks of arch_ticks in a second. QEMU's timer has a known rate, which saves time. */
uint64_t arch_start_timer(bool is_qemu, bool ticks_are_nanoseconds);
void arch_set_timer(uint64_t nanoseconds); /* one interrupt at VAX_IPL_CLOCK, or none for 0 */
uint32_t arch_pause_timer(void);
void arch_continue_timer(uint32_t paused);
uint64_t arch_calendar_seconds(void); /* since 1970, or 0 if the machine has no calendar */

void arch_serial_put(uint8_t byte);
int arch_serial_get(void);   /* -1 if nothing has come; arrivals interrupt at VAX_IPL_DEVICE */
void arch_serial_poll(void); /* takes what has come, without waiting for its interrupt */

void arch_wait_for_interrupt(void);

/* The kernel's own code, for backtraces. */

struct arch_symbol {
    const char *name;
    uintptr_t offset;
};

struct arch_symbol arch_find_symbol(uintptr_t address); /* with a null name if it is not code */
bool arch_is_return_address(uintptr_t address);
struct arch_range
arch_stack_above(uintptr_t sp); /* empty if it is on none of the kernel's stacks */
void arch_capture_context(struct arch_context *context);

/* string.S */
void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);

#endif
