/* Plays scenarios on the host build, by doing what the image's code would do at each PC. */
#include "core/thread.h"
#include "kernels.h"
#include "machine/machine.h"
#include "stage/image.h"
#include "stage/player.h"
#include <err.h>

/* More instructions than any scenario has. */
#define PATIENCE 100000

static struct arch_context *const cpu = &machine_registers;

/* Where a service's function returns to. It stands for the second half of the library's stub. */
static uintptr_t after_service(void)
{
    return machine_stubs()->enter_chm + 2;
}

void *player_memory(uintptr_t address)
{
    char *byte;
    if (space_touch(current_space(), address, VAX_KERNEL, MI_ACCESS_WRITE, &byte).id)
        errx(1, "the host build gave an activity no stack at %#lx", address);
    return byte;
}

struct remi_pair player_trap(unsigned number, uintptr_t a, uintptr_t b)
{
    uintptr_t pc = cpu->pc;
    cpu->rax = number;
    arch_set_arguments(cpu, a, b, 0, 0);
    machine_trap();
    cpu->pc = pc;
    return (struct remi_pair){cpu->rax, cpu->rdx};
}

static void obey(const struct order *order)
{
    arch_start(cpu, order->site, order->rsp, order->rax);
    arch_set_arguments(cpu, order->rdi, order->rsi, order->rdx, 0);
    cpu->rbx = order->rbx;
    cpu->rbp = order->rbp;
    cpu->r15 = order->turn;
}

/* The player needs its desk within one page, whose host address it can use. */
static void call(uintptr_t function, uintptr_t return_address)
{
    unsigned role = 0;
    while (role < NO_PROGRAM && image_stage()->roles[role] != function)
        role++;
    cpu->rsp = round_down(cpu->rsp - DESK_SIZE, DESK_SIZE);
    obey(player_enter(role, cpu->rsp, cpu->rbx, return_address));
}

static void go_on(uint64_t result)
{
    obey(player_continue((unsigned)cpu->r15, result));
}

/* False unless the PC is at the start of a site. */
static bool run_site(uintptr_t site)
{
    switch (site) {
    case SITE_TRAP:
        machine_trap();
        break;
    case SITE_CHM ... SITE_CHM + VAX_USER:
        machine_gate(GATE_CHMK + site - SITE_CHM);
        break;
    case SITE_REI:
        machine_gate(GATE_REI);
        break;
    case SITE_DIVIDE:
        machine_fault(ARCH_ZERO_DIVISOR, 0);
        break;
    case SITE_READ:
    case SITE_WRITE:
        if (machine_touch(cpu->rdi, site == SITE_READ ? MI_ACCESS_READ : MI_ACCESS_WRITE))
            cpu->pc += 2;
        break;
    case SITE_JUMP:
        cpu->pc = cpu->rdi;
        break;
    case SITE_ILLEGAL:
        machine_fault(ARCH_BAD_INSTRUCTION, 0);
        break;
    case SITE_BREAKPOINT:
        cpu->pc++;
        machine_fault(ARCH_BREAKPOINT, 0);
        break;
    case SITE_RETURN:
        cpu->rsp += DESK_SIZE;
        cpu->pc = cpu->rdx;
        break;
    case SITE_RETURN_POINT:
        go_on(cpu->rax + AT_RETURN_POINT);
        break;
    case SITE_TARGET ... SITE_TARGET + 1:
        go_on(cpu->rax + (site - SITE_TARGET + 1) * AT_TARGET);
        break;
    case SITE_OUTWARD:
        cpu->rsp = arch_stack_below(cpu->rsp);
        call(image_stage()->roles[OUTWARD_FUNCTION], image_stage()->sites[SITE_RETURNED]);
        break;
    default:
        return false;
    }
    return true;
}

/* A service's stub keeps the caller's R15 and the address of the kernel's frame on its stack. */
static void enter_service(void)
{
    uintptr_t function = *(uintptr_t *)player_memory(cpu->rsp);
    cpu->rbx = cpu->rsp;
    *(uint64_t *)player_memory(cpu->rbx) = cpu->r15;
    call(function, after_service());
}

static void leave_service(void)
{
    cpu->r15 = *(uint64_t *)player_memory(cpu->rbx);
    cpu->rsp = cpu->rbx + 3 * sizeof(uint64_t); /* past the function, code and address */
    machine_gate(GATE_REI);
}

static void run_instruction(void)
{
    const struct stage *stage = image_stage();
    const struct remi_image *stubs = machine_stubs();
    uintptr_t offset = cpu->pc - stage->sites[0];
    if (offset < SITE_RETURNED * SITE_SPACING) {
        if (offset % SITE_SPACING || !run_site(offset / SITE_SPACING))
            go_on(cpu->rax);
    } else if (cpu->pc == stubs->enter || cpu->pc == stubs->enter_first ||
               cpu->pc == stubs->enter_with_list) {
        call(cpu->rax, stage->sites[SITE_RETURNED]);
    } else if (cpu->pc == stage->sites[SITE_RETURNED]) {
        cpu->rax = TRAP_RTX;
        cpu->rdi = 0;
        machine_trap();
    } else if (cpu->pc == stubs->enter_chm) {
        enter_service();
    } else if (cpu->pc == after_service()) {
        leave_service();
    } else if (machine_touch(cpu->pc, MI_ACCESS_EXECUTE)) {
        errx(1, "the host build went to %#lx, where no activity was", cpu->pc);
    }
}

/* The base entry's part. If the kernel stops the process first, the transcript has no end. */
static void play_in_process(const struct scenario *scenario)
{
    player_begin(image_stage(), scenario, 0);
    uintptr_t after_first = cpu->pc + 2, finish = machine_stubs()->finish;
    cpu->rax = TRAP_FIRST_PROGRAM;
    arch_set_arguments(cpu, image_stage()->roles[scenario->first_program], NOT_A_LIST, NOT_A_LIST,
                       0);
    machine_trap();
    for (int left = PATIENCE; left && !machine_is_idle(); left--) {
        if (cpu->pc == finish || cpu->pc == after_first) {
            player_finish(cpu->pc == finish ? cpu->rdi : BY_RETURN,
                          cpu->pc == finish ? cpu->rsi : 0,
                          round_down(cpu->rsp - DESK_SIZE, DESK_SIZE));
            break;
        }
        run_instruction();
    }
    if (!machine_is_idle())
        player_trap(TRAP_PROCESS_STOP, 0, 0);
}

static size_t play(const struct scenario *scenarios, size_t count, struct transcript *transcripts)
{
    (void)count;
    if (!memory_counts.total_pages)
        machine_boot((struct arch_range){image_start, image_end});
    struct memory_counts before = memory_counts;
    if (!machine_start_process())
        errx(1, "the host build refused the image");
    play_in_process(scenarios);
    if (memory_counts.objects != before.objects || memory_counts.free_pages != before.free_pages)
        note(&player_transcript, LEAKED, memory_counts.objects - before.objects, 0,
             before.free_pages - memory_counts.free_pages);
    memcpy(transcripts, &player_transcript, transcript_size(&player_transcript));
    return 1;
}

const struct kernel host_kernel = {"host build", play};
