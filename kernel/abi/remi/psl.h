/* The VAX's architected numbers: modes, the PSL, page protection, vectors and registers. */
#ifndef REMI_PSL_H
#define REMI_PSL_H

/* A lower number is more privileged. */
#define VAX_KERNEL 0
#define VAX_EXECUTIVE 1
#define VAX_SUPERVISOR 2
#define VAX_USER 3
#define VAX_MODES 4

#define PSL_C 0x00000001
#define PSL_V 0x00000002
#define PSL_Z 0x00000004
#define PSL_N 0x00000008
#define PSL_T 0x00000010
#define PSL_IV 0x00000020
#define PSL_FU 0x00000040
#define PSL_DV 0x00000080
#define PSL_IPL_MASK 0x001F0000
#define PSL_PREVIOUS_MASK 0x00C00000
#define PSL_MODE_MASK 0x03000000
#define PSL_IS 0x04000000
#define PSL_FPD 0x08000000
#define PSL_TP 0x40000000
#define PSL_CM 0x80000000
#define PSL_OUTER_BITS 0x000000FF /* those that any mode may set for itself: DV down to C */
#define PSL_MUST_BE_ZERO 0x3020FF00

#define PSL_IPL(psl) (((psl) >> 16) & 31)
#define PSL_PREVIOUS(psl) (((psl) >> 22) & 3)
#define PSL_MODE(psl) (((psl) >> 24) & 3)
#define PSL_MAKE(mode, previous, ipl) ((mode) << 24 | (previous) << 22 | (ipl) << 16)

/*
 * The upper half of a stacked PSL's 8-byte slot holds what x86 adds: the flags that a VAX lacks,
 * each 32 places above its own in RFLAGS, and the red zone. REI ignores its other bits.
 */
#define PSL_SLOT_PF 0x0000000400000000
#define PSL_SLOT_AF 0x0000001000000000
#define PSL_SLOT_DF 0x0000040000000000
#define PSL_SLOT_NT 0x0000400000000000
#define PSL_SLOT_AC 0x0004000000000000
#define PSL_SLOT_ID 0x0020000000000000
#define PSL_SLOT_RED_ZONE 0x8000000000000000 /* REI pops 128 more bytes */

#define VAX_IPL_AST 2
#define VAX_IPL_RESCHEDULE 3
#define VAX_IPL_SOFTWARE_MAX 15
#define VAX_IPL_DEVICE 20
#define VAX_IPL_CLOCK 24
#define VAX_IPL_MAX 31
#define VAX_NO_AST 4 /* ASTLVL when no AST can be delivered */

/* Page protection codes. Code 1 is reserved. */
#define VAX_NA 0
#define VAX_KW 2
#define VAX_KR 3
#define VAX_UW 4
#define VAX_EW 5
#define VAX_ERKW 6
#define VAX_ER 7
#define VAX_SW 8
#define VAX_SREW 9
#define VAX_SRKW 10
#define VAX_SR 11
#define VAX_URSW 12
#define VAX_UREW 13
#define VAX_URKW 14
#define VAX_UR 15
#define VAX_EXECUTE 16 /* added to a code: the owner and outer modes may run what they may read */
#define VAX_PAGE_SIZE 4096

/* Offsets in the system control block. */
#define SCB_MACHINE_CHECK 0x04
#define SCB_KERNEL_STACK 0x08
#define SCB_PRIVILEGED_INSTRUCTION 0x10
#define SCB_RESERVED_OPERAND 0x18
#define SCB_ACCESS_VIOLATION 0x20
#define SCB_TRANSLATION 0x24
#define SCB_TRACE 0x28
#define SCB_BREAKPOINT 0x2C
#define SCB_ARITHMETIC 0x34
#define SCB_CHM(mode) (0x40 + 4 * (mode))
#define SCB_SOFTWARE(level) (0x80 + 4 * (level))
#define SCB_CLOCK 0xC0
#define SCB_CONSOLE 0xF8
#define SCB_SIZE 0x100

/* How a vector's handler is entered. */
#define VAX_VECTOR_INTERRUPT_STACK 1 /* on the interrupt stack, not the thread's kernel stack */
#define VAX_VECTOR_RAW 2             /* straight at its first instruction; it ends with REI */

/* Processor registers, for MTPR and MFPR. */
#define VAX_KSP 0
#define VAX_ESP 1
#define VAX_SSP 2
#define VAX_USP 3
#define VAX_ISP 4
#define VAX_IPL 18
#define VAX_ASTLVL 19
#define VAX_SIRR 20
#define VAX_SISR 21

#endif
