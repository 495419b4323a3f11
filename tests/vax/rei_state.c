/*
 * Remi's half of the comparison in compare.py, which describes the experiment. Each line of input
 * is "CURRENT POPPED ASTLVL SISR" in hex.
 */
#include <stdio.h>
#include <vax.h>

enum {
    STACKS = VAX_ISP + 1,
    SLOTS = 2,
    TRIAL_LEVEL = 1,
    END_OF_TRIAL = 0x7001
};

static unsigned current, popped, ast_level, requests;
static uint64_t stacks[VAX_MODES][SLOTS];
static uintptr_t origins[STACKS];

static struct {
    int vector;
    long pc, slots_popped[STACKS];
    unsigned saved_psl, new_psl, requests;
} seen;

extern const char second_rei[], landing[];
/* clang-format off */
__asm__(".pushsection .text\n"
        "second_rei:\n"
        "    " VAX_REI
        "landing: nop; int3\n"
        ".popsection");
/* clang-format on */

static void observe(int vector, const struct vax_frame *frame)
{
    seen.new_psl = vax_psl() & ~0xFU;
    vax_set_ipl(VAX_IPL_MAX);
    seen.vector = vector ? vector : SCB_SOFTWARE((int)PSL_IPL(seen.new_psl));
    seen.pc = frame->pc == (uintptr_t)second_rei ? -1 : (const char *)frame->pc - landing;
    seen.saved_psl = frame->psl;
    seen.requests = (unsigned)vax_mfpr(VAX_SISR);
    for (int stack = 0; stack < STACKS; stack++) {
        uintptr_t sp = stack == VAX_ISP ? (uintptr_t)(frame + 1) + 128 : vax_mfpr(stack);
        seen.slots_popped[stack] = (long)(sp - origins[stack]) / 8;
    }
    vax_mtpr(VAX_SISR, 0);
    vax_mtpr(VAX_ASTLVL, VAX_NO_AST);
    mi_signal(END_OF_TRIAL);
}

#define OBSERVER(name, vector)                    \
    VAX_HANDLER(name, MI_ON(MI_ANY, MI_RESIGNAL)) \
    {                                             \
        observe(vector, frame);                   \
    }

OBSERVER(on_reserved_operand, SCB_RESERVED_OPERAND)
OBSERVER(on_trace, SCB_TRACE)
OBSERVER(on_breakpoint, SCB_BREAKPOINT)
OBSERVER(on_interrupt, 0)

static void set_vector(int offset, void (*handler)(struct vax_frame *))
{
    vax_set_vector(offset, handler, VAX_VECTOR_INTERRUPT_STACK);
}

VAX_HANDLER(begin, MI_ON(MI_ANY, MI_RESIGNAL))
{
    vax_set_ipl(VAX_IPL_MAX);
    set_vector(SCB_SOFTWARE(TRIAL_LEVEL), on_interrupt);
    for (int mode = 0; mode < VAX_MODES; mode++) {
        stacks[mode][0] = (uintptr_t)landing;
        stacks[mode][1] = popped;
        vax_mtpr(mode, origins[mode] = (uintptr_t)stacks[mode]);
    }
    vax_mtpr(VAX_ASTLVL, ast_level);
    vax_mtpr(VAX_SISR, requests);
    __asm__ volatile("push %1\npush $landing\nmov %%rsp, %0\npush %2\npush $second_rei\n" VAX_REI
                     : "=m"(origins[VAX_ISP])
                     : "r"((uint64_t)popped), "r"((uint64_t)current)
                     : "memory");
}

static void set_vectors(void)
{
    set_vector(SCB_RESERVED_OPERAND, on_reserved_operand);
    set_vector(SCB_TRACE, on_trace);
    set_vector(SCB_BREAKPOINT, on_breakpoint);
    for (int level = 1; level <= VAX_IPL_SOFTWARE_MAX; level++)
        if (level != VAX_IPL_RESCHEDULE)
            set_vector(SCB_SOFTWARE(level), level == TRIAL_LEVEL ? begin : on_interrupt);
}

VAX_SERVICE(KERNEL, run_trial, MI_ON(END_OF_TRIAL, MI_BRANCH(0)))
{
    static uintptr_t user_sp;
    user_sp = vax_mfpr(VAX_USP);
    set_vectors();
    if (!mi_branch_point(0))
        vax_request_interrupt(TRIAL_LEVEL);
    vax_mtpr(VAX_USP, user_sp);
    return 0;
}

int main(void)
{
    /* NOLINTNEXTLINE(cert-err34-c): compare.py writes these lines, and counts the answers. */
    while (scanf("%x %x %x %x", &current, &popped, &ast_level, &requests) == 4) {
        vax_chmk(0);
        printf("%02X %ld %08X %08X %04X", seen.vector, seen.pc, seen.saved_psl, seen.new_psl,
               seen.requests);
        for (int stack = 0; stack < STACKS; stack++)
            printf(" %ld", seen.slots_popped[stack]);
        putchar('\n');
    }
    return 0;
}
