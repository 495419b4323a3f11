/* Prints the rows that docs/reference/exception-ids.md must have. */
#include <mi.h>
#include <stdio.h>

#define PRINT_ROW(constant, id, name, is_raised)                                            \
    printf("| %04X | %s | `%s` | %s | %s |\n", id, mi_message_id(id).text, #constant, name, \
           (is_raised) ? "yes" : "never");

int main(void)
{
    MI_EXCEPTIONS(PRINT_ROW)
    return 0;
}
