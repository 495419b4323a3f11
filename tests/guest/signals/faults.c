/* An exception that nothing else takes goes to the handler of its C signal.
 * remi-options: -D_GNU_SOURCE
 * remi-levels: -O0 -O2 */
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <threads.h>
#include <vax.h>

#include "../mi/story.h"
#include "catch.h"

static sigjmp_buf back;
static siginfo_t seen;
static _Alignas(VAX_PAGE_SIZE) volatile char page[VAX_PAGE_SIZE];
static VAX_DATA(EXECUTIVE) volatile int secret;

static void jump_back(int number, siginfo_t *information, void *context)
{
    (void)context;
    seen = *information;
    note_id(NULL, mi_exception_id());
    siglongjmp(back, number);
}

static int signal_from(void (*function)(void))
{
    int number = sigsetjmp(back, 1);
    if (number == 0)
        function();
    return number;
}

static void divide(void)
{
    divide_by_zero();
}

static void overflow(void)
{
    int8_t sum;
    mi_add(&sum, 100, 100);
}

static void write_page_zero(void)
{
    __asm__ volatile("movb $1, 8" ::: "memory");
}

static void write_page(void)
{
    page[5] = 'x';
}

static void read_secret(void)
{
    (void)secret;
}

static void read_unmapped(void)
{
    (void)*(volatile char *)0x7000000000;
}

static void run_reserved(void)
{
    __asm__ volatile("ud2");
}

static void break_here(void)
{
    __asm__ volatile("int3");
}

static void use_up_stack(void)
{
    __asm__ volatile("1: sub $4096, %%rsp\npush %%rax\njmp 1b" ::: "memory");
}

static void check_kinds(void)
{
    static const struct {
        void (*function)(void);
        const char *id;
        int number, code;
        const volatile void *address; /* if not null */
    } kinds[] = {
        {divide, "0C0B", SIGFPE, FPE_INTDIV, NULL},
        {overflow, "0C0A", SIGFPE, FPE_INTOVF, NULL},
        {write_page_zero, "2401", SIGSEGV, SEGV_MAPERR, (void *)8},
        {read_unmapped, "0601", SIGSEGV, SEGV_MAPERR, (void *)0x7000000000},
        {write_page, "4402", SIGSEGV, SEGV_ACCERR, &page[5]},
        {read_secret, "4401", SIGSEGV, SEGV_ACCERR, &secret},
        {use_up_stack, "2C1D", SIGSEGV, SEGV_MAPERR, NULL},
        {use_up_stack, "2C1D", SIGSEGV, SEGV_MAPERR, NULL},
        {break_here, "602C", SIGTRAP, TRAP_BRKPT, NULL},
        {run_reserved, "6010", SIGILL, ILL_ILLOPC, NULL},
    };
    vax_set_protection(page, sizeof page, VAX_UR);
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        catch_signal(kinds[i].number, jump_back, 0);
        if (signal_from(kinds[i].function) != kinds[i].number || seen.si_signo != kinds[i].number ||
            seen.si_code != kinds[i].code || (kinds[i].address && seen.si_addr != kinds[i].address))
            note("with the wrong signal or siginfo");
        check_story(kinds[i].id, "SIG-19: an exception has its signal, code and address");
    }
    check_equal(*(const uint16_t *)seen.si_addr, 0x0B0F, "SIGILL's address is the instruction's");
}

static void open_page(int number, siginfo_t *information, void *context)
{
    (void)information, (void)context;
    note(is_blocked(number) ? "blocked" : "open");
    note(is_blocked(SIGUSR1) ? "masked" : "unmasked");
    vax_set_protection(page, sizeof page, VAX_UW);
}

static void note_signal(int number, siginfo_t *information, void *context)
{
    (void)information, (void)context;
    note_number("signal", number);
}

static void skip_and_set_result(int number, siginfo_t *information, void *context)
{
    (void)number, (void)information;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    registers[REG_RIP] += 2;
    registers[REG_RAX] = registers[REG_RCX] + 1;
}

static void check_returning(void)
{
    struct sigaction action = {.sa_sigaction = open_page, .sa_flags = SA_SIGINFO};
    sigaddset(&action.sa_mask, SIGUSR1);
    sigaction(SIGSEGV, &action, NULL);
    write_page();
    check(page[5] == 'x' && !is_blocked(SIGSEGV) && !is_blocked(SIGUSR1),
          "SIG-19: a handler that returns has the instruction retried");
    check_story("blocked masked", "it runs with its signal and its mask blocked");
    catch_signal(SIGSEGV, open_page, SA_NODEFER | SA_RESETHAND);
    vax_set_protection(page, sizeof page, VAX_UR);
    write_page();
    note(signal(SIGSEGV, SIG_DFL) == SIG_DFL ? "reset" : "kept");
    check_story("open unmasked reset", "SA_NODEFER and SA_RESETHAND are obeyed");

    catch_signal(SIGTRAP, note_signal, 0);
    catch_signal(SIGFPE, note_signal, 0);
    break_here();
    note_condition(mi_signal(MI_ZERO_DIVIDE));
    check_story("signal=5 signal=8 handled", "SIG-19: a breakpoint or a SIGEXCP is not repeated");

    long result = 0;
    catch_signal(SIGILL, skip_and_set_result, 0);
    __asm__ volatile("ud2" : "+a"(result) : "c"(41L) : "memory");
    check_equal(result, 42, "a handler may change the registers in its context");
}

MI_PROGRAM(described, MI_ON(MI_ZERO_DIVIDE, RESUMED_BY("description")))
{
    divide_by_zero();
}

MI_PROGRAM(resignalling_pdeh)
{
    note("PDEH");
    mi_resignal();
}

MI_PROGRAM(faulting_pdeh)
{
    run_reserved();
}

MI_PROGRAM(with_an_exit)
{
    mi_set_exit(note_argument, "exit");
    divide_by_zero();
}

static void call_with_an_exit(void)
{
    mi_call(with_an_exit);
}

VAX_SERVICE(EXECUTIVE, service)
{
    mi_set_exit(note_argument, "inner exit");
    read_unmapped();
    return 0;
}

static void call_service(void)
{
    vax_chme(0);
}

MI_PROTECTED_GROUP(vault);

MI_PROGRAM_IN(vault, guarded)
{
    divide_by_zero();
}

static void call_protected(void)
{
    mi_call(guarded);
}

static void check_order(void)
{
    catch_signal(SIGFPE, jump_back, 0);
    catch_signal(SIGILL, jump_back, 0);
    catch_signal(SIGSEGV, jump_back, 0);
    check_call(described, "description:0C0B", "SIG-19: a description comes first");
    mi_set_pdeh(noting_pdeh);
    signal_from(divide);
    check_story("PDEH:0C0B", "SIG-19: and then the PDEH");
    mi_set_pdeh(resignalling_pdeh);
    signal_from(divide);
    check_story("PDEH 0C0B", "SIG-19: which may resignal to the signal's handler");
    mi_set_pdeh(faulting_pdeh);
    signal_from(divide);
    check_story("6010", "SIG-19: the PDEH's own fault goes there too");
    mi_set_pdeh(NULL);

    signal_from(call_with_an_exit);
    check_story("0C0B exit", "siglongjmp cancels the invocations that it leaves");
    signal_from(call_service);
    note(seen.si_addr ? "address" : "no address");
    check_story("inner exit 0601 no address", "SIG-19: an inner mode's fault recurs at the CHMx");
    signal_from(call_protected);
    check_story("0C0B", "a handler may jump out of a protected group");
}

static void jump_plainly(int number)
{
    longjmp(back, number); /* NOLINT(bugprone-signal-handler,cert-sig30-c) */
}

static bool is_blocked_after_jump(bool saves_mask)
{
    if (!sigsetjmp(back, saves_mask))
        divide();
    story[0] = '\0';
    return is_blocked(SIGFPE);
}

static void check_jumps(void)
{
    check(!is_blocked_after_jump(true), "siglongjmp restores a mask that was saved");
    check(is_blocked_after_jump(false), "and only then");
    set_blocked(SIGFPE, false);

    static volatile int faults;
    signal(SIGSEGV, jump_plainly);
    (void)setjmp(back);
    if (++faults < 1000)
        write_page_zero();
    check(!is_blocked(SIGSEGV), "a handler that `signal` set may longjmp again and again");

    static const char *volatile bad_text = (const char *)8;
    catch_signal(SIGSEGV, jump_back, 0);
    if (!sigsetjmp(back, 1))
        fputs(bad_text, stderr);
    if (!sigsetjmp(back, 1))
        fwrite(bad_text, 1, 1, stdout);
    check_story("2401 2401", "a fault in stdio can be left");
}

static int fault_on_a_thread(void *unused)
{
    (void)unused;
    bool has_lock = ftrylockfile(stdout) == 0;
    funlockfile(stdout);
    return has_lock ? signal_from(divide) : 0;
}

static _Alignas(16) char other_stack[SIGSTKSZ];

static void note_stack(int number, siginfo_t *information, void *context)
{
    stack_t now;
    sigaltstack(NULL, &now);
    bool is_there = (uintptr_t)&now - (uintptr_t)other_stack < sizeof other_stack;
    note(is_there && now.ss_flags == SS_ONSTACK ? "there" : "elsewhere");
    jump_back(number, information, context);
}

static void check_stacks(void)
{
    thrd_t thread;
    int number = 0;
    if (thrd_create(&thread, fault_on_a_thread, NULL) == thrd_success)
        (void)thrd_join(thread, &number);
    note_number("signal", number);
    check_story("0C0B signal=8", "its lock is released, and each thread takes its own faults");

    sigaltstack(&(stack_t){.ss_sp = other_stack, .ss_size = sizeof other_stack}, NULL);
    catch_signal(SIGSEGV, note_stack, SA_ONSTACK);
    signal_from(use_up_stack);
    catch_signal(SIGSEGV, note_stack, 0);
    signal_from(write_page_zero);
    check_story("there 2C1D elsewhere 2401", "SA_ONSTACK chooses the stack that sigaltstack gave");
}

static __attribute__((constructor)) void fault_before_main(void)
{
    catch_signal(SIGSEGV, open_page, 0);
    vax_set_protection(page, sizeof page, VAX_UR);
    page[0] = 'c';
    story[0] = '\0';
}

int main(void)
{
    check_equal(page[0], 'c', "a constructor's fault can be retried");
    check_kinds();
    check_returning();
    check_order();
    check_jumps();
    check_stacks();
    return checks_done();
}
