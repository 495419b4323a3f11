/*
 * A record store in the manner of VMS. The user program calls a supervisor service, which calls an
 * executive one. The executive owns the records, and probes every buffer that it is handed.
 *
 *     remi run examples/record_store.c
 */
#include <stdio.h>
#include <string.h>
#include <vax.h>

enum operation {
    PUT,
    GET
};

enum status {
    NORMAL,
    ACCESS_VIOLATION,
    NO_SUCH_RECORD,
    BAD_OPERATION
};

enum {
    RECORDS = 8,
    RECORD_SIZE = 32
};

VAX_DATA(EXECUTIVE) static char store[RECORDS][RECORD_SIZE];
VAX_DATA(SUPERVISOR) static char audit[RECORD_SIZE + 1];

/*
 * vax_chme(operation, record number, buffer, the mode that owns the buffer)
 *
 * A probe uses the less privileged of the mode given and the caller's, so a caller that lies about
 * the owner gains nothing.
 */
VAX_SERVICE(EXECUTIVE, record_service)
{
    size_t number = frame->arguments[0];
    char *buffer = (char *)frame->arguments[1];
    int owner = (int)frame->arguments[2];
    if (number >= RECORDS)
        return NO_SUCH_RECORD;
    switch (frame->code) {
    case PUT:
        if (!vax_prober(owner, buffer, RECORD_SIZE))
            return ACCESS_VIOLATION;
        memcpy(store[number], buffer, RECORD_SIZE);
        return NORMAL;
    case GET:
        if (!vax_probew(owner, buffer, RECORD_SIZE))
            return ACCESS_VIOLATION;
        memcpy(buffer, store[number], RECORD_SIZE);
        return NORMAL;
    default:
        return BAD_OPERATION;
    }
}

/* vax_chms(operation, record number, buffer). It keeps a copy of the last record that was put. */
VAX_SERVICE(SUPERVISOR, audited_service)
{
    int caller = PSL_PREVIOUS(vax_psl());
    long status = vax_chme(frame->code, frame->arguments[0], frame->arguments[1], caller);
    if (status == NORMAL && frame->code == PUT) {
        vax_chme(GET, frame->arguments[0], audit, VAX_SUPERVISOR);
        vax_printf("supervisor: audited \"%s\"\n", audit);
    }
    return status;
}

static void show(const char *request, long status)
{
    static const char *const names[] = {"normal", "access violation", "no such record",
                                        "bad operation"};
    printf("%s: %s\n", request, names[status]);
    fflush(stdout); /* vax_printf has no buffer, and would overtake this */
}

MI_MAIN(MI_ON(MI_PROTECTION, MI_BRANCH(0)))
{
    char record[RECORD_SIZE] = "VAX-11/780", copy[RECORD_SIZE] = "";
    show("put record 3", vax_chms(PUT, 3, record));
    show("get record 3", vax_chms(GET, 3, copy));
    printf("record 3 is \"%s\"\n", copy);

    show("get record 99", vax_chms(GET, 99, copy));
    show("get into the supervisor's data", vax_chms(GET, 3, audit));
    show("put from the store, posing as the executive", vax_chme(PUT, 0, store[3], VAX_EXECUTIVE));

    if (mi_branch_point(0)) {
        printf("reading the store directly: exception %04X\n", mi_exception_id());
        return 0;
    }
    return *(volatile char *)store[3];
}
