/* What newlib and the programs that use it must agree on. A change here rebuilds newlib. */
#ifndef _SYS__PORT_H
#define _SYS__PORT_H

#define _POSIX_TIMERS 1
#define _POSIX_MONOTONIC_CLOCK 200112L
#define _POSIX_THREAD_SAFE_FUNCTIONS 1

#define _READ_WRITE_RETURN_TYPE _ssize_t
#define _CLOCKS_PER_SEC_ 1000000
#define __FILENAME_MAX__ 4096

/* struct tm has these two members. */
#define __TM_GMTOFF tm_gmtoff
#define __TM_ZONE tm_zone

#ifndef __ASSEMBLER__

/* Wide enough for the host's numbers, so that two files never seem to be one. */
#define __machine_dev_t_defined
#define __machine_ino_t_defined
typedef unsigned long __dev_t;
typedef unsigned long __ino_t;

/* Each thread's state is thread-local data, so finding it takes no call. */
#define __DYNAMIC_REENT__
#define __getreent() (&__remi_reent)
extern __thread struct _reent __remi_reent __attribute__((__tls_model__("local-exec")));

#endif
#endif
