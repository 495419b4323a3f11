/*
 * From the boot loader to C. QEMU's PVH boot and GRUB's Multiboot2 both start here in 32-bit
 * protected mode with paging off, and with the address of what they have to tell in EBX.
 */
#include "arch/x86.h"

#define PHYSICAL(symbol) ((symbol) - KERNEL_BASE)
#define TABLE (PTE_PRESENT | PTE_WRITE)

#define MULTIBOOT_MAGIC 0xE85250D6
#define MULTIBOOT_TAG_ENTRY 3
#define PVH_NOTE_ENTRY 18

    .section .multiboot, "ax"
    .balign 8
1:  .long MULTIBOOT_MAGIC, 0, 2f - 1b, -(MULTIBOOT_MAGIC + (2f - 1b))
    .short MULTIBOOT_TAG_ENTRY, 0
    .long 12, PHYSICAL(boot_multiboot), 0
    .long 0, 8
2:

    .section .note.pvh, "a", @note
    .balign 4
    .long 4, 8, PVH_NOTE_ENTRY
    .asciz "Xen"
    .quad PHYSICAL(boot_pvh)

    .text
    .code32
    .globl boot_pvh
boot_pvh:
    xor %esi, %esi
    jmp 1f
boot_multiboot:
    mov $1, %esi

    /* Map 2 GiB in large pages at KERNEL_BASE, and the first of them where this code now runs. */
1:  mov $PHYSICAL(x86_directories), %edi
    mov $TABLE | PTE_LARGE, %eax
2:  mov %eax, (%edi)
    add $8, %edi
    add $2 << 20, %eax
    jns 2b
    movl $PHYSICAL(x86_directories) + TABLE, PHYSICAL(x86_kernel_half)
    movl $PHYSICAL(x86_directories) + TABLE, PHYSICAL(x86_kernel_half) + 510 * 8
    movl $PHYSICAL(x86_directories) + 4096 + TABLE, PHYSICAL(x86_kernel_half) + 511 * 8
    movl $PHYSICAL(x86_kernel_half) + TABLE, PHYSICAL(x86_kernel_root)
    movl $PHYSICAL(x86_kernel_half) + TABLE, PHYSICAL(x86_kernel_root) + 511 * 8

    mov $CR4_PAE | CR4_OSFXSR | CR4_OSXMMEXCPT, %eax
    mov %eax, %cr4
    mov $PHYSICAL(x86_kernel_root), %eax
    mov %eax, %cr3
    mov $MSR_EFER, %ecx
    mov $EFER_SCE | EFER_LME | EFER_NXE, %eax
    xor %edx, %edx
    wrmsr
    mov $CR0_RUNNING & ~CR0_WP, %eax
    mov %eax, %cr0
    lgdt PHYSICAL(boot_gdt_pointer)
    ljmp $SELECTOR_KERNEL_CODE, $PHYSICAL(1f)

    /* kernel_main's argument is the address, with bit 32 set for Multiboot2. */
    .code64
1:  mov %ebx, %edi
    shl $32, %rsi
    or %rsi, %rdi
    mov $boot_stack_top, %rsp
    push $0
    mov $kernel_main, %rax
    jmp *%rax

    .section .rodata
    .balign 8
boot_gdt:
    .quad 0, 0x00AF9B000000FFFF
boot_gdt_pointer:
    .short . - boot_gdt - 1
    .long PHYSICAL(boot_gdt)

    .bss
    .balign 16
    .skip 16384
boot_stack_top:
