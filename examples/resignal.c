/*
 * An exception does not climb the stack by itself: each invocation has to pass it on. Here a real
 * divide fault is passed on by a description, then by a handler, and main takes it at last.
 */
#include <mi.h>
#include <stdio.h>

enum {
    GIVE_UP
};

MI_PROGRAM(average, MI_ON(MI_ANY, MI_RESIGNAL))
{
    printf("  the average sale is %ld\n", mi_integer_argument(1) / mi_integer_argument(2));
}

MI_PROGRAM(note_failure)
{
    printf("  noted %s, and passed it on\n", mi_message_id(mi_exception_id()).text);
    mi_resignal();
}

MI_PROGRAM(close_books)
{
    puts("  the report was cancelled, so its exit closes the books");
}

MI_PROGRAM(report, MI_ON(MI_SIZE, MI_IGNORE), MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(note_failure)))
{
    mi_set_exit(close_books);
    puts("Sunday's report: no sales");
    mi_call(average, 0, 0);
    puts("the report is complete");
}

MI_MAIN(MI_ON(MI_CLASS(MI_ZERO_DIVIDE), MI_BRANCH(GIVE_UP)))
{
    if (mi_branch_point(GIVE_UP)) {
        printf("main caught %s, and gave up on Sunday\n", mi_exception_name(mi_exception_id()));
        return 0;
    }
    mi_call(report);
    return 1;
}
