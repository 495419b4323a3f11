/*
 * Symbols for gdb alone. The guest never loads this file, and gdb reads its bytes from the disk.
 * It gives the Python commands the ABI's tables, so that they need no copy of them.
 */
#include "arch/context.h"
#include "arch/x86.h"
#include <remi/events.h>
#include <remi/templates.h>
#include <remi/traps.h>

struct remi_label {
    uint32_t value;
    char text[92];
};

#define LABEL(constant, value, text, ...) {(value), text},
/* clang-format off */
#define NAMED(prefix, name) {prefix##name, #name}
/* clang-format on */

const struct remi_label remi_exceptions[] = {MI_EXCEPTIONS(LABEL)};
const struct remi_label remi_mechanisms[] = {MI_MECHANISMS(LABEL)};
const struct remi_label remi_origins[] = {TRACE_ORIGINS(LABEL)};
const struct remi_label remi_handlers[] = {TRACE_HANDLERS(LABEL)};
const struct remi_label remi_modes[] = {NAMED(VAX_, KERNEL), NAMED(VAX_, EXECUTIVE),
                                        NAMED(VAX_, SUPERVISOR), NAMED(VAX_, USER)};
const struct remi_label remi_states[] = {NAMED(MI_STATE_, IGNORE), NAMED(MI_STATE_, DISABLE),
                                         NAMED(MI_STATE_, RESIGNAL), NAMED(MI_STATE_, DEFER),
                                         NAMED(MI_STATE_, HANDLE)};
const struct remi_label remi_psl_masks[] = {NAMED(PSL_, MODE_MASK), NAMED(PSL_, PREVIOUS_MASK),
                                            NAMED(PSL_, IPL_MASK),  NAMED(PSL_, CM),
                                            NAMED(PSL_, TP),        NAMED(PSL_, FPD),
                                            NAMED(PSL_, IS),        NAMED(PSL_, DV),
                                            NAMED(PSL_, FU),        NAMED(PSL_, IV),
                                            NAMED(PSL_, T),         NAMED(PSL_, N),
                                            NAMED(PSL_, Z),         NAMED(PSL_, V),
                                            NAMED(PSL_, C)};

/* The PSL's bits that live in x86's flags. */
const struct remi_label remi_x86_flags[] = {
    {FLAG_TF, "T"}, {FLAG_SF, "N"}, {FLAG_ZF, "Z"}, {FLAG_OF, "V"}, {FLAG_CF, "C"}};

/* The stops after which a context's PC has passed its instruction. */
const struct remi_label remi_stops[] = {NAMED(STOP_, BETWEEN), NAMED(STOP_, BREAKPOINT)};

/* The traps that do not come back to the next instruction; SIGEXCP's forms only as a resignal. */
const struct remi_label remi_one_way_traps[] = {NAMED(TRAP_, RTNEXCP),  NAMED(TRAP_, RTX),
                                                NAMED(TRAP_, XCTL),     NAMED(TRAP_, SIGEXCP),
                                                NAMED(TRAP_, SIGEXCPB), NAMED(TRAP_, SIGEXCPI)};

const struct mi_signal_attributes remi_resignal = {.options = MI_SIGNAL_RESIGNAL};
const uint64_t remi_rei_stub_offset = (uint64_t)GATE_REI * VECTOR_STUB_SIZE;
const uint64_t remi_physical_memory = KERNEL_BASE;

#define SAVED(name) \
    __asm__ volatile(".cfi_offset " #name ", %c0" : : "i"(offsetof(struct arch_context, name)))

void remi_crossing(void);

/*
 * gdb ends a backtrace that jumps to a lower stack, unless a signal frame lies at the jump, and an
 * unwinder in Python cannot make one. So it makes up a frame in this function, with the older
 * context's address in RBX and its instruction in RAX, and these rules do the rest.
 */
void remi_crossing(void)
{
    __asm__ volatile(".cfi_signal_frame\n.cfi_def_cfa rbx, 0\n.cfi_register rip, rax");
    SAVED(rax);
    SAVED(rcx);
    SAVED(rdx);
    SAVED(rbx);
    SAVED(rsp);
    SAVED(rbp);
    SAVED(rsi);
    SAVED(rdi);
    SAVED(r8);
    SAVED(r9);
    SAVED(r10);
    SAVED(r11);
    SAVED(r12);
    SAVED(r13);
    SAVED(r14);
    SAVED(r15);
    /* gdb looks up a caller's rules one byte before its PC. */
    __asm__ volatile("nop");
}
