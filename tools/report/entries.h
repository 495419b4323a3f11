/* One report, as the kernel sent it, with every length in it checked. */
#ifndef TOOLS_REPORT_ENTRIES_H
#define TOOLS_REPORT_ENTRIES_H

#include <remi/report.h>

struct report_entry {
    struct report_entry *next;
    enum report_record kind;
    union {
        struct report_heading heading;
        struct report_exception exception;
        struct report_step step;
        struct report_thread thread;
        struct report_invocation invocation;
    };
    size_t stack_size;
    uint8_t stack[];
};

struct report {
    struct report *next;
    uint32_t process;
    struct report_entry *first, *last; /* the first is the heading */
    size_t entries_lost;               /* for want of room */
};

#endif
