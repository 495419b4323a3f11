/*
 * The two things that cut a run short: a fatal signal and the timeout. Neither disturbs the
 * command's own output, so a trace or report stays whole. Only a marked wait is interrupted.
 */
#ifndef QEMU_HOST_CAUGHT_SIGNALS_H
#define QEMU_HOST_CAUGHT_SIGNALS_H

#include <stdbool.h>
#include <sys/types.h>

/* From now on a fatal signal is only noted. Ctrl-C is left alone if it belongs to a debugger. */
void signals_catch(bool leaves_interrupt);

/* Ctrl-Z then stops this process too, until the command is continued. 0 names none. */
void signals_stop_together(pid_t process);

void signals_start_timeout(double seconds);

/* The fatal signal that came, or 0. */
int signals_fatal(void);

/* 0 before the timeout; then 1, and one more with each second. */
int signals_overdue(void);

/* Between these two, a blocked system call fails with EINTR once the run has been cut short. */
void signals_begin_wait(void);
void signals_end_wait(void);

/* Dies of the fatal signal, if one came, so that the parent sees what a native program shows. */
void signals_pass_on(void);

#endif
