/*
 * POSIX's signals, in place of newlib's header, whose siginfo_t has no address and whose struct
 * sigaction cannot ask for one. The numbers are newlib's, since strsignal is.
 */
#ifndef _SYS_SIGNAL_H
#define _SYS_SIGNAL_H

#include <sys/_sigset.h>
#include <sys/_timespec.h>
#include <sys/cdefs.h>
#include <sys/types.h>

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGIOT SIGABRT
#define SIGEMT 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGBUS 10
#define SIGSEGV 11
#define SIGSYS 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIGURG 16
#define SIGSTOP 17
#define SIGTSTP 18
#define SIGCONT 19
#define SIGCHLD 20
#define SIGCLD SIGCHLD
#define SIGTTIN 21
#define SIGTTOU 22
#define SIGIO 23
#define SIGPOLL SIGIO
#define SIGXCPU 24
#define SIGXFSZ 25
#define SIGVTALRM 26
#define SIGPROF 27
#define SIGWINCH 28
#define SIGLOST 29
#define SIGUSR1 30
#define SIGUSR2 31
#define NSIG 32

/* Signal n is bit n. */
#ifndef _SIGSET_T_DECLARED
#define _SIGSET_T_DECLARED
typedef __sigset_t sigset_t;
#endif

typedef void (*_sig_func_ptr)(int);

#if __POSIX_VISIBLE

#define SIG_SETMASK 0
#define SIG_BLOCK 1
#define SIG_UNBLOCK 2

#define SA_NOCLDSTOP 0x01
#define SA_SIGINFO 0x02
#define SA_ONSTACK 0x04
#define SA_RESTART 0x08
#define SA_NODEFER 0x10
#define SA_RESETHAND 0x20
#define __SA_BY_SIGNAL 0x4000 /* the function `signal` set this action */

/* si_code: for a signal that was sent, */
#define SI_USER 1
#define SI_QUEUE 2
#define SI_TIMER 3
#define SI_ASYNCIO 4
#define SI_MESGQ 5

/* and for one that stands for an exception. */
#define FPE_INTDIV 0x11
#define FPE_INTOVF 0x12
#define FPE_FLTDIV 0x13
#define FPE_FLTOVF 0x14
#define FPE_FLTUND 0x15
#define FPE_FLTRES 0x16
#define FPE_FLTINV 0x17
#define FPE_FLTSUB 0x18
#define ILL_ILLOPC 0x21
#define ILL_ILLOPN 0x22
#define ILL_ILLADR 0x23
#define ILL_ILLTRP 0x24
#define ILL_PRVOPC 0x25
#define ILL_PRVREG 0x26
#define ILL_COPROC 0x27
#define ILL_BADSTK 0x28
#define SEGV_MAPERR 0x31
#define SEGV_ACCERR 0x32
#define TRAP_BRKPT 0x41
#define TRAP_TRACE 0x42
#define BUS_ADRALN 0x51
#define BUS_ADRERR 0x52
#define BUS_OBJERR 0x53

#define SIGEV_NONE 1
#define SIGEV_SIGNAL 2
#define SIGEV_THREAD 3

#define MINSIGSTKSZ 2048
#define SIGSTKSZ 8192
#define SS_ONSTACK 1
#define SS_DISABLE 2

union sigval {
    int sival_int;
    void *sival_ptr;
};

struct sigevent {
    int sigev_notify;
    int sigev_signo;
    union sigval sigev_value;
};

typedef struct {
    int si_signo;
    int si_code;
    union sigval si_value;
    void *si_addr; /* what could not be reached, for SIGSEGV; otherwise the instruction */
    int si_errno;
    int si_status;
    pid_t si_pid;
    uid_t si_uid;
} siginfo_t;

struct sigaction {
    __extension__ union {
        _sig_func_ptr sa_handler;
        void (*sa_sigaction)(int, siginfo_t *, void *); /* with SA_SIGINFO */
    };
    sigset_t sa_mask;
    int sa_flags;
};

typedef struct sigaltstack {
    void *ss_sp;
    int ss_flags;
    size_t ss_size;
} stack_t;

__BEGIN_DECLS

int kill(pid_t, int);
int sigaction(int, const struct sigaction *__restrict, struct sigaction *__restrict);
int sigaltstack(const stack_t *__restrict, stack_t *__restrict);

int sigemptyset(sigset_t *);
int sigfillset(sigset_t *);
int sigaddset(sigset_t *, int);
int sigdelset(sigset_t *, int);
int sigismember(const sigset_t *, int);

int sigprocmask(int, const sigset_t *__restrict, sigset_t *__restrict);
int sigpending(sigset_t *);
int sigsuspend(const sigset_t *);
int sigwait(const sigset_t *__restrict, int *__restrict);
int sigwaitinfo(const sigset_t *__restrict, siginfo_t *__restrict);
int sigtimedwait(const sigset_t *__restrict, siginfo_t *__restrict,
                 const struct timespec *__restrict);

#if __POSIX_VISIBLE >= 199506
int pthread_kill(pthread_t, int);
int pthread_sigmask(int, const sigset_t *__restrict, sigset_t *__restrict);
#endif

__END_DECLS

#if __XSI_VISIBLE >= 4 || __POSIX_VISIBLE >= 200809
#include <sys/ucontext.h>
#endif

#endif

/* Programs take the two headers to be one. */
#include <signal.h>

#endif
