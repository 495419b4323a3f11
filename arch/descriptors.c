/* The processor's tables of segments (GDT), of stacks (TSS) and of vectors (IDT). */
#include "arch/x86.h"
#include <remi/traps.h>

#define DESCRIPTOR_PRESENT (1UL << 47)
#define DESCRIPTOR_RING_3 (3UL << 45)
#define DESCRIPTOR_TSS (9UL << 40)
#define DESCRIPTOR_INTERRUPT_GATE (14UL << 40)

static uint64_t gdt[8] = {
    [SELECTOR_KERNEL_CODE / 8] = 0x00AF9B000000FFFF,
    [SELECTOR_KERNEL_DATA / 8] = 0x00CF93000000FFFF,
    [SELECTOR_CODE_32 / 8] = 0x00CFFB000000FFFF,
    [SELECTOR_DATA / 8] = 0x00CFF3000000FFFF,
    [SELECTOR_CODE / 8] = 0x00AFFB000000FFFF,
};

static uint64_t idt[VECTORS][2];

static struct __attribute__((packed)) {
    uint32_t reserved;
    uint64_t ring_stacks[4];
    uint64_t ist[7];
    uint16_t reserved_too[5];
    uint16_t port_map; /* past the end: no port is open to ring 3 */
} tss = {.port_map = sizeof tss};

struct __attribute__((packed)) table_pointer {
    uint16_t limit;
    const void *base;
};

static enum x86_stack landing_stack(unsigned vector)
{
    switch (vector) {
    case VECTOR_DEBUG: /* MOV SS can delay it to the first instruction of another entry */
        return STACK_LANDING_DEBUG;
    case VECTOR_NMI:
        return STACK_LANDING_NMI;
    case VECTOR_DOUBLE_FAULT:
    case VECTOR_MACHINE_CHECK:
        return STACK_LANDING_FATAL;
    default:
        return STACK_LANDING;
    }
}

static bool is_open_to_programs(unsigned vector)
{
    return vector == VECTOR_BREAKPOINT || vector == VECTOR_OVERFLOW || vector == GATE_TRAP ||
           vector == GATE_REI || (vector >= GATE_CHMK && vector <= GATE_CHMU);
}

static void set_gate(unsigned vector, uint64_t entry)
{
    uint64_t ist = landing_stack(vector) - STACK_LANDING + 1;
    idt[vector][0] = (entry & 0xFFFF) | SELECTOR_KERNEL_CODE << 16 | ist << 32 |
                     DESCRIPTOR_INTERRUPT_GATE | DESCRIPTOR_PRESENT | (entry >> 16 & 0xFFFF) << 48 |
                     (is_open_to_programs(vector) ? DESCRIPTOR_RING_3 : 0);
    idt[vector][1] = entry >> 32;
}

void x86_load_descriptors(const char *vector_stubs)
{
    for (enum x86_stack stack = STACK_LANDING; stack < STACKS; stack++)
        tss.ist[stack - STACK_LANDING] = (uint64_t)x86_stack(stack).end;
    uint64_t base = (uint64_t)&tss;
    gdt[SELECTOR_TSS / 8] = (sizeof tss - 1) | (base & 0xFFFFFF) << 16 | DESCRIPTOR_TSS |
                            DESCRIPTOR_PRESENT | (base >> 24 & 0xFF) << 56;
    gdt[SELECTOR_TSS / 8 + 1] = base >> 32;
    for (size_t vector = 0; vector < VECTORS; vector++)
        set_gate(vector, (uint64_t)&vector_stubs[vector * VECTOR_STUB_SIZE]);

    struct table_pointer segments = {sizeof gdt - 1, gdt}, gates = {sizeof idt - 1, idt};
    __asm__ volatile("lgdt %0\nlidt %1\nltr %w2\nlldt %w3"
                     :
                     : "m"(segments), "m"(gates), "r"(SELECTOR_TSS), "r"(0)
                     : "memory");
    X86_WRITE(ss, SELECTOR_KERNEL_DATA);
}

void x86_allow_32_bit_code(bool is_allowed)
{
    uint64_t *segment = &gdt[SELECTOR_CODE_32 / 8];
    *segment = is_allowed ? *segment | DESCRIPTOR_PRESENT : *segment & ~DESCRIPTOR_PRESENT;
}
