/*
 * Private to arch/: the processor's own numbers, the instructions that C lacks, and what the files
 * here offer each other.
 */
#ifndef ARCH_X86_H
#define ARCH_X86_H

#define KERNEL_BASE 0xFFFFFFFF80000000

/* SYSCALL and SYSRET fix this order. */
#define SELECTOR_KERNEL_CODE 0x08
#define SELECTOR_KERNEL_DATA 0x10
#define SELECTOR_CODE_32 0x1B
#define SELECTOR_DATA 0x23
#define SELECTOR_CODE 0x2B
#define SELECTOR_TSS 0x30

#define CR0_PE 0x00000001
#define CR0_MP 0x00000002
#define CR0_NE 0x00000020
#define CR0_WP 0x00010000
#define CR0_AM 0x00040000
#define CR0_PG 0x80000000
#define CR0_RUNNING (CR0_PE | CR0_MP | CR0_NE | CR0_WP | CR0_AM | CR0_PG)

#define CR4_PAE 0x000020
#define CR4_OSFXSR 0x000200
#define CR4_OSXMMEXCPT 0x000400
#define CR4_SMEP 0x100000
#define CR4_SMAP 0x200000

#define MSR_APIC_BASE 0x1B
#define MSR_SYSENTER_CS 0x174
#define MSR_EFER 0xC0000080
#define MSR_STAR 0xC0000081
#define MSR_LSTAR 0xC0000082
#define MSR_CSTAR 0xC0000083
#define MSR_FMASK 0xC0000084
#define MSR_FS_BASE 0xC0000100

#define EFER_SCE 0x001
#define EFER_LME 0x100
#define EFER_NXE 0x800

#define PTE_PRESENT 0x01
#define PTE_WRITE 0x02
#define PTE_USER 0x04
#define PTE_UNCACHED 0x18
#define PTE_LARGE 0x80
#define PTE_NO_EXECUTE 0x8000000000000000

#define VECTOR_DIVIDE 0
#define VECTOR_DEBUG 1
#define VECTOR_NMI 2
#define VECTOR_BREAKPOINT 3
#define VECTOR_OVERFLOW 4
#define VECTOR_BOUND 5
#define VECTOR_INVALID_OPCODE 6
#define VECTOR_FPU_UNAVAILABLE 7
#define VECTOR_DOUBLE_FAULT 8
#define VECTOR_NOT_PRESENT 11
#define VECTOR_STACK_SEGMENT 12
#define VECTOR_PROTECTION 13
#define VECTOR_PAGE 14
#define VECTOR_X87 16
#define VECTOR_ALIGNMENT 17
#define VECTOR_MACHINE_CHECK 18
#define VECTOR_SSE 19
#define VECTOR_FIRST_INTERRUPT 32
#define VECTOR_TIMER 0x30
#define VECTOR_SERIAL 0x40
#define VECTOR_SPURIOUS 0xFF
#define VECTORS 256
#define VECTORS_WITH_ERROR_CODE 0x60227D00 /* one bit each */
#define VECTOR_STUB_SIZE 16

#ifndef __ASSEMBLER__

#include "arch/arch.h"
#include "arch/decode/decode.h"

/* From linker.ld. */
extern char kernel_text[], kernel_constants[], kernel_data[], kernel_end[];

static inline void *x86_virtual(uint64_t physical)
{
    return (void *)(physical + KERNEL_BASE);
}

static inline uint64_t x86_physical(const void *address)
{
    return (uint64_t)address - KERNEL_BASE;
}

static inline uint8_t x86_in(uint16_t port)
{
    uint8_t value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port) : "memory");
    return value;
}

static inline void x86_out(uint16_t port, uint8_t value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port) : "memory");
}

static inline uint64_t x86_read_msr(uint32_t number)
{
    uint32_t low, high;
    __asm__ volatile("rdmsr" : "=a"(low), "=d"(high) : "c"(number));
    return (uint64_t)high << 32 | low;
}

static inline void x86_write_msr(uint32_t number, uint64_t value)
{
    __asm__ volatile("wrmsr" : : "c"(number), "a"((uint32_t)value), "d"((uint32_t)(value >> 32)));
}

/* For control and segment registers: X86_READ(cr2), X86_WRITE(ds, selector). */
#define X86_READ(name)                                          \
    __extension__({                                             \
        uint64_t value_;                                        \
        __asm__ volatile("mov %%" #name ", %0" : "=r"(value_)); \
        value_;                                                 \
    })
#define X86_WRITE(name, value) \
    __asm__ volatile("mov %0, %%" #name : : "r"((uint64_t)(value)) : "memory")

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

/* What the hardware and a vector's stub leave on the stack. */
struct x86_frame {
    uint64_t vector, error, pc, code_selector, flags, sp, stack_selector;
};

extern arch_trap_handler *x86_trap_handlers[];
extern const void *x86_trap_entries[], *x86_shortcuts[];

/* What entry.S calls. For the first two, a program was stopped; for the third, the kernel was. */
void x86_fault(unsigned vector, uint64_t error, uint16_t code_selector);
void x86_dispatch(unsigned vector, uint64_t error, uint16_t code_selector);
void x86_dispatch_in_kernel(struct arch_context *registers, struct x86_frame *frame);

/* Start-up. */
void x86_load_descriptors(const char *vector_stubs);
void x86_read_loader_information(uint64_t information, struct arch_boot *boot);
void x86_start_paging(void);
void *x86_map_device(uint64_t physical);
void x86_start_apic(void);
bool x86_start_serial(void); /* true if the firmware had set the port up for itself */

struct arch_range x86_stack(enum x86_stack stack);
void x86_allow_32_bit_code(bool is_allowed);
void x86_load_root(void *root);
void x86_end_interrupt(void);
void x86_drain_serial(void);

/* The instruction that a context is at, and its operands. */
struct x86_instruction x86_fetch(const struct arch_context *context); /* of length 0 if it cannot */
bool x86_has_memory_operand(const struct x86_instruction *instruction);
uintptr_t x86_operand_address(const struct arch_context *context,
                              const struct x86_instruction *instruction);
uint64_t x86_operand_value(const struct arch_context *context,
                           const struct x86_instruction *instruction, unsigned bits);

/* Floating point. */
enum arch_cause x86_classify_sse(void);
enum arch_cause x86_classify_x87(void);
void x86_begin_completion(struct arch_context *context);
void x86_save_unsaved_fpu(void);
void x86_forget_unsaved_fpu(void);

#endif
#endif
