/* The PSL that an interrupt, an exception and CHMx each start with. Other bits are clear. */
#ifndef VAX_ENTRY_H
#define VAX_ENTRY_H

#include "vax/thread.h"

/* Once on the interrupt stack, everything nests there. */
static inline uint32_t vax_interrupt_psl(uint32_t old, unsigned level, bool on_interrupt_stack)
{
    return PSL_MAKE(VAX_KERNEL, VAX_KERNEL, level) | (on_interrupt_stack ? PSL_IS : old & PSL_IS);
}

/* The interrupt stack cannot be used at IPL 0, so a vector that asks for it gets the highest. */
static inline uint32_t vax_exception_psl(uint32_t old, bool on_interrupt_stack)
{
    if (on_interrupt_stack)
        return PSL_MAKE(VAX_KERNEL, PSL_MODE(old), VAX_IPL_MAX) | PSL_IS;
    return PSL_MAKE(VAX_KERNEL, PSL_MODE(old), PSL_IPL(old)) | (old & PSL_IS);
}

static inline uint32_t vax_chm_psl(uint32_t old, unsigned target)
{
    return PSL_MAKE((uint32_t)smaller(target, PSL_MODE(old)), PSL_MODE(old), PSL_IPL(old));
}

#endif
