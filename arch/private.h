/* What the files of arch/ offer each other. */
#ifndef ARCH_PRIVATE_H
#define ARCH_PRIVATE_H

#include "arch/arch.h"
#include "arch/decode/decode.h"
#include "arch/x86.h"

/* Where the devices' registers are mapped: just past the kernel's area. */
#define DEVICE_AREA (ARCH_KERNEL_AREA + ARCH_KERNEL_AREA_SIZE)

enum x86_stack {
    STACK_TRAP,
    STACK_INTERRUPT,
    /* The hardware lands on these, and they are left at once: IST stacks do not nest. */
    STACK_LANDING,
    STACK_LANDING_DEBUG,
    STACK_LANDING_NMI,
    STACK_LANDING_FATAL,
    STACKS,
};

/* stacks.c */
struct arch_range x86_stack(enum x86_stack stack);

/* descriptors.c */
void x86_load_descriptors(const char *vector_stubs);

/* paging.c */
void x86_start_paging(void);
void x86_load_root(void *root);
void *x86_map_device(uint64_t physical);

/* loader_information.c */
void x86_read_loader_information(uint64_t information, struct arch_boot *boot);

/* apic.c and serial.c */
void x86_start_apic(void);
void x86_end_interrupt(void);
bool x86_start_serial(void); /* true if the firmware had set the port up for itself */

/* operands.c */
bool x86_fetch(const struct arch_context *context, struct x86_instruction *instruction);
bool x86_has_memory_operand(const struct x86_instruction *instruction);
uintptr_t x86_operand_address(const struct arch_context *context,
                              const struct x86_instruction *instruction);

static inline uint64_t x86_register(const struct arch_context *context, unsigned number)
{
    uint64_t value;
    __builtin_memcpy(&value, (const char *)context + sizeof value * number, sizeof value);
    return value;
}

/* divide.c */
uint16_t x86_classify_divide(struct arch_context *context);
void x86_complete_divide(struct arch_context *context);

/* float.c */
uint16_t x86_classify_sse(void);
uint16_t x86_classify_x87(void);
void x86_begin_completion(struct arch_context *context);
void x86_finish_completion(struct arch_context *context);

/* lazy_fpu.c */
void x86_save_unsaved_fpu(void);
void x86_forget_unsaved_fpu(void);

/* faults.c */
struct fault x86_classify_fault(struct arch_context *context, unsigned vector, uint64_t error);

#endif
