/* A program goes to, or names, an address that it cannot have. It faults; the kernel does not. */
#include "modes.h"
#include <errno.h>

#define LAST_PAGE (NON_CANONICAL - VAX_PAGE_SIZE)

static _Alignas(VAX_PAGE_SIZE) char pages[2][VAX_PAGE_SIZE];

ASSEMBLY(jump_to, "jmp *%rdi");
ASSEMBLY(load_from, "mov (%rdi), %rax");

static void rei_to(uintptr_t pc)
{
    __asm__ volatile("push %0\npush %1\n" VAX_REI : : "r"((uint64_t)vax_psl()), "r"(pc));
}

MI_PROGRAM(return_to_first_point)
{
    mi_rtx(1);
}

static void return_to(uintptr_t pc)
{
    mi_callx(return_to_first_point, NULL, (const void *)(const uintptr_t[]){1, pc});
}

static void set_branch_point(uintptr_t pc)
{
    remi_trap2(TRAP_BRANCH_POINT, 0, pc);
}

static void set_pdeh(uintptr_t pc)
{
    mi_set_pdeh((mi_program)pc);
}

MI_PROGRAM(has_wild_handler, MI_ON(0x7001, MI_INTERNAL((mi_program)NON_CANONICAL)),
           MI_ON(MI_ANY, MI_RESIGNAL))
{
    mi_signal(0x7001);
}

static void call(uintptr_t program)
{
    mi_call((mi_program)program);
}

static void check_destinations(void)
{
    check_raises(jump_to, NON_CANONICAL, MI_SPACE_ADDRESSING, "a jump to a non-canonical address");
    check_raises(rei_to, NON_CANONICAL, MI_SPACE_ADDRESSING, "REI to a non-canonical address");
    check(caught.address == (void *)NON_CANONICAL && caught.pc == (void *)NON_CANONICAL &&
              caught.access == MI_ACCESS_EXECUTE,
          in_mode("it is refused before any IRET, at that address"));
    check_raises(return_to, NON_CANONICAL, MI_SPACE_ADDRESSING, "a non-canonical return point");
    check(caught.pc == (void *)NON_CANONICAL, in_mode("it is refused before any SYSRET"));
    check_raises(rei_to, KERNEL_CODE, MI_PROTECTION, "REI into the kernel");
    check_raises(load_from, KERNEL_CODE, MI_PROTECTION, "a load from the kernel");
    check_raises(set_branch_point, NON_CANONICAL, MI_SCALAR_INVALID,
                 "a non-canonical branch point");
    check_raises(set_pdeh, NON_CANONICAL, MI_OBJECT_NOT_FOUND, "a non-canonical PDEH");
    check_raises(call, has_wild_handler, MI_SPACE_ADDRESSING, "a non-canonical internal handler");
}

static void check_last_page(void)
{
    check_equal(vax_set_protection((void *)LAST_PAGE, VAX_PAGE_SIZE, VAX_UW | VAX_EXECUTE), -EFAULT,
                in_mode("the last page of the lower half cannot be mapped"));
    check_equal(remi_trap1(TRAP_MOVE_BREAK, LAST_PAGE), -ENOMEM,
                in_mode("nor can the heap reach it"));
    check_raises(rei_to, NON_CANONICAL - 2, MI_SPACE_ADDRESSING, "so no SYSCALL runs at its end");
}

static void signal_with_data_at(uintptr_t data)
{
    mi_sigexcp(&(struct mi_signal_attributes){.target = mi_invocation(0)}, (void *)data);
}

static void materialize_stack_at(uintptr_t receiver)
{
    mi_matinvs((void *)receiver);
}

static void check_crossing_templates(void)
{
    struct mi_exception_header *last = (void *)(pages[1] - sizeof *last), before;
    memset(last, 0x55, sizeof *last);
    last->size = 4000;
    last->compare_length = 0;
    before = *last;
    check_raises(signal_with_data_at, last, MI_PROTECTION, "data that runs into a closed page");
    check_raises(signal_with_data_at, pages[1] - 16, MI_PROTECTION, "a header that does");
    check_raises(materialize_stack_at, last, MI_PROTECTION, "a receiver that does");
    check(memcmp(&before, last, sizeof before) == 0, in_mode("nothing of it is written"));

    char *end = (char *)remi_trap1(TRAP_MOVE_BREAK, 0);
    last = (void *)(end + (-(uintptr_t)end & (VAX_PAGE_SIZE - 1)) + VAX_PAGE_SIZE - sizeof *last);
    remi_trap1(TRAP_MOVE_BREAK, (uintptr_t)((char *)(last + 1) - end));
    *last = before;
    check_raises(materialize_stack_at, last, MI_SPACE_ADDRESSING, "one that runs off the heap");
    check(memcmp(&before, last, sizeof before) == 0, in_mode("nothing of that is written"));
    check_raises(materialize_stack_at, KERNEL_CODE, MI_PROTECTION, "a receiver in the kernel");
    check_raises(signal_with_data_at, KERNEL_CODE, MI_PROTECTION, "a template in the kernel");
}

MI_PROGRAM(body)
{
    check_destinations();
    check_last_page();
    check_crossing_templates();
}

int main(void)
{
    vax_set_protection(pages[1], VAX_PAGE_SIZE, VAX_NA);
    in_each_mode(body);
    return checks_done();
}
