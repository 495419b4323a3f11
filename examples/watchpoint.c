/*
 * A software watchpoint: who changes `balance`? Its page is made read-only, so a store there
 * faults. The handler opens the page, and sets T in the interrupted PSL so that the store is
 * followed by a trace fault. That one's handler looks at the value, and closes the page again.
 */
#include <mi.h>
#include <stdio.h>
#include <vax.h>

static _Alignas(VAX_PAGE_SIZE) volatile struct {
    long balance, deposits;
    char rest[VAX_PAGE_SIZE - 2 * sizeof(long)];
} account;

static long last_balance;

static void set_trace_bit(bool is_set)
{
    struct mi_registers registers = mi_registers();
    registers.psl = is_set ? registers.psl | PSL_T : registers.psl & ~PSL_T;
    mi_set_registers(&registers);
}

MI_PROGRAM(before_store)
{
    if ((uintptr_t)mi_exception().address - (uintptr_t)&account >= sizeof account)
        mi_resignal();
    vax_set_protection(&account, sizeof account, VAX_UW);
    set_trace_bit(true);
    mi_retry();
}

MI_PROGRAM(after_store)
{
    if (account.balance != last_balance)
        printf("balance: %ld -> %ld\n", last_balance, account.balance);
    last_balance = account.balance;
    vax_set_protection(&account, sizeof account, VAX_UR);
    set_trace_bit(false);
    mi_resume();
}

static void deposit(long amount)
{
    account.deposits++;
    account.balance += amount;
}

MI_MAIN(MI_ON(MI_LITERAL_CHANGED, MI_EXTERNAL(before_store)),
        MI_ON(MI_TRACE, MI_EXTERNAL(after_store)))
{
    vax_set_protection(&account, sizeof account, VAX_UR);
    deposit(100);
    deposit(0);
    deposit(-30);
    printf("%ld deposits leave %ld\n", account.deposits, account.balance);
    return 0;
}
