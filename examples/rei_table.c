/*
 * Asks the machine what REI does. Each line of input holds two PSLs in hex, "CURRENT POPPED". The
 * answer is the PSL where the REI lands, or `fault`.
 *
 *     echo 001F0000 03C00009 | remi run --privileged examples/rei_table.c
 *
 * Every PSL that a VAX can have is one REI away from IPL 31 on the interrupt stack. So each trial
 * goes there by a software interrupt, enters CURRENT by one REI, and pops POPPED with a second. It
 * ends in an exception, whose branch point cancels whatever the trial left behind.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vax.h>

/* No PSL has all its bits set. */
#define NOT_REACHED UINT32_MAX

enum {
    TRIAL_LEVEL = 1
};

static uint32_t current, popped;
static volatile uint32_t psl_read[2]; /* before the second REI, and where it lands */

/*
 * ESI is POPPED and EBX points to psl_read. No instruction here changes a condition code. From
 * `pop_frame` on, the same bytes mean the same in 64-bit code and in the 32-bit code of CM.
 */
extern const char trial_64[], trial_32[];
/* clang-format off */
__asm__(".pushsection .text\n"
        ".macro read_psl offset\n"
        "    mov $" VAX_TEXT(TRAP_MOVPSL) ", %eax\n"
        "    " VAX_TRAP
        "    mov %eax, \\offset(%rbx)\n"
        ".endm\n"
        ".code32\n"
        "trial_32:\n"
        "    lea -128(%esp), %esp\n"
        "    push $0; push %esi; push $0; push $landing\n"
        "    jmp pop_frame\n"
        ".code64\n"
        "trial_64:\n"
        "    lea -128(%rsp), %rsp\n"
        "    push %rsi; push $landing\n"
        "pop_frame:\n"
        "    read_psl 0\n"
        "    " VAX_REI
        "landing:\n"
        "    read_psl 4\n"
        "    int3\n"
        ".popsection");
/* clang-format on */

VAX_HANDLER(enter_current, MI_ON(MI_ANY, MI_RESIGNAL))
{
    vax_set_ipl(VAX_IPL_MAX);
    __asm__ volatile("push %0\npush %1\n" VAX_REI
                     :
                     : "r"((uint64_t)current), "r"(current & PSL_CM ? trial_32 : trial_64),
                       "S"((uint64_t)popped), "b"(psl_read)
                     : "memory");
}

VAX_SERVICE(KERNEL, run_trial, MI_ON(MI_IDS(MI_BREAKPOINT, MI_RESERVED_OPERAND), MI_BRANCH(0)))
{
    psl_read[0] = psl_read[1] = NOT_REACHED;
    vax_set_vector(SCB_SOFTWARE(TRIAL_LEVEL), enter_current, VAX_VECTOR_INTERRUPT_STACK);
    if (!mi_branch_point(0))
        vax_request_interrupt(TRIAL_LEVEL);
    return 0;
}

static const char *skip_spaces(const char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    return text;
}

/* Takes up to eight hex digits, with or without 0x, and the spaces after them. */
static bool take_psl(const char **text, uint32_t *psl)
{
    const char *digits = *text + (strncasecmp(*text, "0x", 2) == 0 ? 2 : 0);
    size_t count = strspn(digits, "0123456789abcdefABCDEF");
    if (count == 0 || count > 8 || (digits[count] && !isspace((unsigned char)digits[count])))
        return false;
    *psl = (uint32_t)strtoul(digits, NULL, 16);
    *text = skip_spaces(digits + count);
    return true;
}

/* Prints the answer to one line, or returns what is wrong with it. */
static const char *answer(const char *text, const char *end)
{
    if (!take_psl(&text, &current) || !take_psl(&text, &popped) || text != end)
        return "expected two PSLs of up to 8 hex digits, such as 001F0000 03C00000";
    if ((current | popped) & (PSL_T | PSL_TP))
        return "T and TP must be clear, since a trace fault would come before the PSL is read";
    vax_chmk(0);
    if (psl_read[0] != current)
        return "no VAX can have this CURRENT: REI refuses it even from IPL 31 on the interrupt "
               "stack";
    if (psl_read[1] == NOT_REACHED)
        puts("fault");
    else
        printf("%08X\n", (unsigned)psl_read[1]);
    return NULL;
}

int main(void)
{
    char *line = NULL;
    size_t capacity = 0;
    long length;
    for (long number = 1; (length = __getline(&line, &capacity, stdin)) > 0; number++) {
        const char *text = skip_spaces(line), *end = line + length;
        const char *problem = text == end ? NULL : answer(text, end);
        if (problem) {
            fflush(stdout);
            fprintf(stderr, "rei_table: line %ld: %s\n", number, problem);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
