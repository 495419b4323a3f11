/* POSIX's unnamed semaphores, for the threads of one process. */
#ifndef _REMI_SEMAPHORE_H
#define _REMI_SEMAPHORE_H

#include <sys/cdefs.h>
#include <time.h>

#define SEM_VALUE_MAX 0x7FFFFFFF

typedef struct {
    __uint32_t __word;
} sem_t;

__BEGIN_DECLS

int sem_init(sem_t *, int, unsigned);
int sem_destroy(sem_t *);
int sem_post(sem_t *);
int sem_wait(sem_t *);
int sem_trywait(sem_t *);
int sem_timedwait(sem_t *__restrict, const struct timespec *__restrict);
int sem_getvalue(sem_t *__restrict, int *__restrict);

__END_DECLS

#endif
