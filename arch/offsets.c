/* Compiled to assembly, from which the build takes the lines of offsets.h for the .S files. */
#include "arch/arch.h"

#define DEFINE(name, value) __asm__ volatile("\n#define " #name " %c0" : : "i"(value))
#define CONTEXT(field) DEFINE(CONTEXT_##field, offsetof(struct arch_context, field))
#define CPU(field)                                                    \
    __asm__ volatile("\n#define CPU_" #field " (arch_boot_cpu + %c0)" \
                     :                                                \
                     : "i"(offsetof(struct cpu, field)))

void offsets(void);

void offsets(void)
{
    /* The general registers are at 8 times their number. */
    CONTEXT(rax);
    CONTEXT(rcx);
    CONTEXT(rdx);
    CONTEXT(rsp);
    CONTEXT(r11);
    CONTEXT(pc);
    CONTEXT(status);
    CONTEXT(flags);
    CONTEXT(is_32_bit);
    DEFINE(CONTEXT_SIZE, (sizeof(struct arch_context) + 15) / 16 * 16);
    CPU(context);
    CPU(trap_stack);
    CPU(program_sp);
    CPU(exit_veto);
    CPU(shortcut_veto);
    CPU(code_selector);
    CPU(data_selector);
    DEFINE(KERNEL_REFUSAL, offsetof(struct arch_kernel, refusal));
    DEFINE(KERNEL_LEAVE, offsetof(struct arch_kernel, leave));
    DEFINE(FLAGS_CLEAN, FLAGS_CLEAN);
    DEFINE(FLAGS_OF_PROGRAM, FLAGS_OF_PROGRAM);
}
