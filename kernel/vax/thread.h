/* What a VAX keeps for each thread, and the saved stack pointers. */
#ifndef VAX_THREAD_H
#define VAX_THREAD_H

#include "base/list.h"

struct vax_thread {
    void *const *roots;      /* the process's page tables, by mode */
    uintptr_t sp[VAX_MODES]; /* that of the stack in use is stale: the context has it */
    struct list asts[VAX_MODES];
    uint8_t asts_disabled, asts_running, asts_held; /* a bit for each mode */
    uint8_t ast_level;                              /* ASTLVL */
    uint32_t software_requests; /* its SISR, apart from rescheduling, while it is not running */
};

/* What code keeps when the machine starts other code on its behalf. */
#define PSL_SURROUNDINGS (PSL_MODE_MASK | PSL_PREVIOUS_MASK | PSL_IPL_MASK | PSL_IS)

static inline unsigned vax_current_mode(void)
{
    return PSL_MODE(this_cpu()->context->psl);
}

static inline unsigned vax_less_privileged(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

static inline bool vax_same_stack(uint32_t a, uint32_t b)
{
    return !((a ^ b) & (PSL_IS | PSL_MODE_MASK));
}

/* Where the stack pointer of the stack that this PSL runs on is saved. */
static inline uintptr_t *vax_saved_sp(uint32_t psl)
{
    return psl & PSL_IS ? &this_cpu()->interrupt_sp : &this_cpu()->thread->sp[PSL_MODE(psl)];
}

/* The true stack pointer of that stack, be it the one in use or another. */
static inline uintptr_t vax_sp(uint32_t psl)
{
    const struct arch_context *context = this_cpu()->context;
    return vax_same_stack(context->psl, psl) ? arch_sp(context) : *vax_saved_sp(psl);
}

#endif
