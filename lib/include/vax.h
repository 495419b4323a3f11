/*
 * The VAX's privilege architecture, for C: four modes, CHMx, REI, IPLs and ASTs.
 *
 * A MODE in the declarations is one of the words KERNEL, EXECUTIVE, SUPERVISOR and USER. Kernel
 * parts load only under --privileged. Code in an inner mode must not use stdio, the heap, errno or
 * thread-local data, which user mode can write; it prints with vax_printf.
 */
#ifndef VAX_H
#define VAX_H

#include <mi.h>
#include <remi/psl.h>

#ifndef __ASSEMBLER__

#include <remi/services.h>

/* Code that outer modes cannot read or run, and data that they cannot read or write. */
#define VAX_CODE(MODE) __attribute__((section(VAX_SECTION_##MODE##_ ".text"), noinline))
#define VAX_DATA(MODE) __attribute__((section(VAX_SECTION_##MODE##_ ".data")))

/* VAX_PROGRAM(MODE, name, description...) { body } is an MI program whose code is that mode's. */
#define VAX_PROGRAM(MODE, name, ...) \
    MI_DEFINE_(VAX_CODE(MODE) void name(void), name, NULL, 0, __VA_ARGS__)

/* What a handler in C finds on its stack. The REI that ends it loads all of this back. */
struct vax_frame {
    uint64_t r15, r14, r13, r12, r11, r10, r9, rbp, rbx, rax, rdi;
    uintptr_t arguments[4]; /* RSI, RDX, RCX and R8 */
    void (*handler)(void);
    long code;         /* CHMx's; an arithmetic exception's ID; a memory fault's enum mi_access */
    uintptr_t address; /* a memory fault's */
    uint64_t pc;
    uint32_t psl;
    uint32_t x86_flags; /* the upper half of the PSL's slot: see <remi/psl.h> */
};

/*
 * VAX_SERVICE(MODE, name, description...) { body } handles that mode's CHMx, as the function
 * `long name(struct vax_frame *frame)`. Its value is what the caller's vax_chmX returns.
 */
#define VAX_SERVICE(MODE, name, ...)                                                            \
    MI_DEFINE_(VAX_CODE(MODE) long name(struct vax_frame *frame __attribute__((unused))), name, \
               NULL, MI_PROGRAM_CHM(VAX_##MODE), __VA_ARGS__)

/* The same for a function in assembly, which finds the code, PC and PSL at SP and ends with REI. */
#define VAX_RAW_SERVICE(MODE, name, ...) \
    MI_RECORD_(name, NULL, MI_PROGRAM_CHM(VAX_##MODE) | MI_PROGRAM_RAW, __VA_ARGS__)

/* VAX_HANDLER(name, description...) { body } is `void name(struct vax_frame *)`, for a vector. */
#define VAX_HANDLER(name, ...)                                                                    \
    MI_DEFINE_(VAX_CODE(KERNEL) void name(struct vax_frame *frame __attribute__((unused))), name, \
               NULL, 0, __VA_ARGS__)

/* vax_chme(code, up to four arguments). Gives -1 if the service is cancelled and this resumed. */
#define vax_chmk(...) VAX_CHM_(GATE_CHMK, __VA_ARGS__, 0, 0, 0, 0)
#define vax_chme(...) VAX_CHM_(GATE_CHME, __VA_ARGS__, 0, 0, 0, 0)
#define vax_chms(...) VAX_CHM_(GATE_CHMS, __VA_ARGS__, 0, 0, 0, 0)
#define vax_chmu(...) VAX_CHM_(GATE_CHMU, __VA_ARGS__, 0, 0, 0, 0)

/*
 * Text for an asm statement: a constant's value, REI, and the trap whose number is in EAX. These
 * two work in 32-bit code as well. In a .S file, write `int $GATE_REI`.
 */
#define VAX_TEXT(constant) VAX_QUOTE_(constant)
#define VAX_QUOTE_(text) #text
#define VAX_REI "int $" VAX_TEXT(GATE_REI) "\n"
#define VAX_TRAP "int $" VAX_TEXT(GATE_TRAP) "\n"

/* MOVPSL */
REMI_INLINE uint32_t vax_psl(void)
{
    return (uint32_t)remi_trap0(TRAP_MOVPSL);
}

REMI_INLINE int vax_mode(void)
{
    return (int)PSL_MODE(vax_psl());
}

/* An REI to the next instruction. The new PSL must keep the mode and the stack. */
REMI_INLINE void vax_set_psl(uint32_t psl)
{
    __asm__ volatile("mov %%rsp, %%rdx\n"
                     "lea -128(%%rsp), %%rsp\n"
                     "push %0\n"
                     "push $1f\n" VAX_REI "1: mov %%rdx, %%rsp"
                     :
                     : "r"((uint64_t)psl)
                     : "rdx", "cc", "memory");
}

/* Sets or clears T. While it is set, each instruction is followed by exception 6028. */
REMI_INLINE void vax_single_step(bool on)
{
    vax_set_psl((vax_psl() & ~(uint32_t)PSL_T) | (on ? PSL_T : 0));
}

void vax_rei_outward_(int mode, void (*function)(void *), void *argument);

/*
 * Calls a function in an outer mode, by REI, at IPL 0 and in an invocation of its own. For this
 * mode it is a plain call, so that a service can call back into whichever mode called it.
 */
REMI_INLINE void vax_call_outward(int mode, void (*function)(void *), void *argument)
{
    if (mode == vax_mode())
        function(argument);
    else
        vax_rei_outward_(mode, function, argument);
}

/*
 * Calls 32-bit code, by an REI that sets CM: one argument on the stack, the result in EAX. It
 * raises 6018 in an inner mode, and 0603 on a stack above 4 GiB.
 */
uint32_t vax_call_32(const void *code, uint32_t argument);

/* PROBER and PROBEW: may the less privileged of `mode` and the previous mode do this? */
REMI_INLINE bool vax_prober(int mode, const volatile void *address, size_t size)
{
    return remi_trap3(TRAP_PROBER, (uintptr_t)mode, (uintptr_t)address, size);
}

REMI_INLINE bool vax_probew(int mode, const volatile void *address, size_t size)
{
    return remi_trap3(TRAP_PROBEW, (uintptr_t)mode, (uintptr_t)address, size);
}

/* Gives whole pages a protection code. Returns 0, or -EINVAL, -EFAULT, -EPERM or -ENOMEM. */
REMI_INLINE int vax_set_protection(const volatile void *address, size_t size, int code)
{
    return (int)remi_trap3(TRAP_SET_PROTECTION, (uintptr_t)address, size, (uintptr_t)code);
}

/* Queues an AST, now or from a timer. Returns the timer's number, 0, or a negative errno. */
REMI_INLINE long vax_request_ast(const struct vax_ast_request *request)
{
    return remi_trap1(TRAP_QUEUE_AST, (uintptr_t)request);
}

/* The program runs on this thread, in this mode, with the argument as its argument 1. */
REMI_INLINE int vax_queue_ast(mi_program program, uintptr_t argument)
{
    return (int)vax_request_ast(
        &(struct vax_ast_request){.program = program, .argument = argument});
}

/* The same after `delay` nanoseconds, and then `interval` after each run, unless that is 0. */
REMI_INLINE long vax_set_timer(uint64_t delay, uint64_t interval, mi_program program,
                               uintptr_t argument)
{
    return vax_request_ast(&(struct vax_ast_request){.program = program,
                                                     .argument = argument,
                                                     .delay = delay ? delay : 1,
                                                     .interval = interval});
}

/* Stops one of this thread's timers, and takes back its AST if that has not begun. */
REMI_INLINE int vax_cancel_timer(long timer)
{
    return (int)remi_trap1(TRAP_CANCEL_TIMER, (uintptr_t)timer);
}

/* For this thread and mode. Returns the setting before. */
REMI_INLINE bool vax_enable_asts(bool on)
{
    return remi_trap1(TRAP_ENABLE_ASTS, on);
}

/* The rest is for kernel mode. Elsewhere it raises 6010. */

REMI_INLINE uint64_t vax_mfpr(int processor_register)
{
    return (uint64_t)remi_trap1(TRAP_MFPR, (uintptr_t)processor_register);
}

REMI_INLINE void vax_mtpr(int processor_register, uint64_t value)
{
    remi_trap2(TRAP_MTPR, (uintptr_t)processor_register, value);
}

/* Returns the IPL before. */
REMI_INLINE int vax_set_ipl(int level)
{
    int old = (int)vax_mfpr(VAX_IPL);
    vax_mtpr(VAX_IPL, (uint64_t)level);
    return old;
}

REMI_INLINE void vax_request_interrupt(int level)
{
    vax_mtpr(VAX_SIRR, (uint64_t)level);
}

/* Points one of this process's vectors at a VAX_HANDLER, or with null back at the kernel's own. */
REMI_INLINE void vax_set_vector(int scb_offset, void (*handler)(struct vax_frame *), int flags)
{
    remi_trap3(TRAP_SET_VECTOR, (uintptr_t)scb_offset, (uintptr_t)handler, (uintptr_t)flags);
}

/*
 * Writes to standard output at once, from any mode, using no library state. It knows %d, %u, %x,
 * %X, %p, %c and %s, with a width, the 0 and - flags, and the sizes l, ll and z.
 */
void vax_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define VAX_SECTION_KERNEL_ ".vax.kernel"
#define VAX_SECTION_EXECUTIVE_ ".vax.executive"
#define VAX_SECTION_SUPERVISOR_ ".vax.supervisor"
#define VAX_SECTION_USER_ ""

#define VAX_CHM_(gate, code, a, b, c, d, ...)                                                \
    __extension__({                                                                          \
        long vax_result_ = -1, vax_code_ = (code);                                           \
        uintptr_t vax_a_ = (uintptr_t)(a), vax_b_ = (uintptr_t)(b), vax_c_ = (uintptr_t)(c); \
        register uintptr_t vax_d_ __asm__("r8") = (uintptr_t)(d);                            \
        __asm__ volatile("int %[vector]"                                                     \
                         : "+a"(vax_result_), "+D"(vax_code_), "+S"(vax_a_), "+d"(vax_b_),   \
                           "+c"(vax_c_), "+r"(vax_d_)                                        \
                         : [vector] "i"(gate)                                                \
                         : "cc", "memory");                                                  \
        vax_result_;                                                                         \
    })

#endif
#endif
