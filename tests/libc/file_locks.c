/* File locks between a program's own processes, run by file_locks.t in an empty folder. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <remi.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <threads.h>
#include <unistd.h>

#include "check.h"

static int lock(int file, int command, short type, long start, long length)
{
    struct flock range = {.l_type = type, .l_start = start, .l_len = length};
    return fcntl(file, command, &range) == 0 ? 0 : errno;
}

static int try_flock(int file, int kind)
{
    return flock(file, kind | LOCK_NB) == 0 ? 0 : errno;
}

/* What a second process does with byte 15. Its status is the result. */
static int act_as_child(const char *verb)
{
    int file = open("file", O_RDWR);
    struct flock found = {.l_type = F_WRLCK};
    if (strcmp(verb, "read") == 0)
        return lock(file, F_SETLK, F_RDLCK, 15, 1);
    if (strcmp(verb, "write") == 0)
        return lock(file, F_SETLK, F_WRLCK, 15, 1);
    if (strcmp(verb, "wait") == 0)
        return lock(file, F_SETLKW, F_WRLCK, 15, 1) ? -1 : (int)lseek(file, 0, SEEK_END);
    if (strcmp(verb, "test") == 0)
        return lockf(file, F_TEST, 0) == 0 ? 0 : errno;
    fcntl(file, F_GETLK, &found);
    return found.l_type == F_UNLCK ? 0 : (int)(found.l_start + found.l_len);
}

static long start_child(const char *verb)
{
    return remi_start_process(NULL, (const char *[]){"child", verb, NULL}, 0);
}

static int status_of(long process)
{
    struct remi_process_end end = {.status = -1};
    remi_wait_process(process, &end);
    return end.status;
}

static int child(const char *verb)
{
    return status_of(start_child(verb));
}

static void check_record_locks(void)
{
    int file = open("file", O_RDWR | O_CREAT, 0600), reader = open("file", O_RDONLY);
    check_equal(lock(reader, F_SETLK, F_WRLCK, 0, 0), EBADF,
                "a write lock needs the right to write");
    check_equal(lock(reader, F_SETLK, F_RDLCK, 10, 10), 0, "a read lock does not");
    check(child("read") == 0 && child("write") == EAGAIN, "it lets another process only read");
    check_equal(lock(file, F_SETLK, F_WRLCK, 10, 10), 0, "a process's descriptors share its locks");
    check_equal(child("read"), EAGAIN, "a write lock keeps readers out");
    check_equal(child("find"), 20, "F_GETLK finds it");
    check(lock(file, F_SETLK, F_UNLCK, 15, 1) == 0 && child("write") == 0, "a part is unlocked");
    check_equal(lock(file, F_SETLK, F_WRLCK, 15, 1), 0, "the child's lock ended with it");
    close(reader);
    check_equal(child("find"), 0, "closing any descriptor of the file ends the locks");

    lseek(file, 30, SEEK_SET);
    check(lockf(file, F_TLOCK, 3) == 0 && child("find") == 33, "lockf starts at the position");
    check(child("test") == EACCES && lockf(file, F_TEST, 3) == 0, "F_TEST sees only others' locks");
    check(lockf(file, F_ULOCK, 3) == 0 && child("test") == 0, "F_ULOCK");
    check_equal(lock(file, F_SETLK, 77, 0, 0), EINVAL, "an unknown type is refused");
    check_equal(lock(file, F_SETLK, F_WRLCK, -1, 0), EINVAL, "and a start before the file's");
    check_equal(lock(99, F_SETLK, F_UNLCK, 0, 0), EBADF, "and a closed descriptor");

    lock(file, F_SETLK, F_WRLCK, 0, 0);
    long waiter = start_child("wait");
    usleep(100000);
    ftruncate(file, 42);
    close(file);
    check_equal(status_of(waiter), 42, "F_SETLKW waits, while the holder runs on");
}

static int wait_for_flock(void *file)
{
    return flock(*(int *)file, LOCK_EX);
}

static void check_whole_locks(void)
{
    int one = open("file", O_RDONLY), other = open("file", O_RDONLY), copy = dup(one), result = -1;
    check(try_flock(one, LOCK_SH) == 0 && try_flock(other, LOCK_SH) == 0, "flock shares");
    check_equal(try_flock(one, LOCK_EX), EWOULDBLOCK, "each opening of a file has its own");
    check(try_flock(other, LOCK_UN) == 0 && try_flock(one, LOCK_EX) == 0, "until it is unlocked");
    close(one);
    check_equal(try_flock(other, LOCK_SH), EWOULDBLOCK, "a copy of the descriptor keeps it");
    check_equal(try_flock(other, LOCK_SH | LOCK_EX), EINVAL, "it cannot be of both kinds");

    thrd_t waiter;
    thrd_create(&waiter, wait_for_flock, &other);
    usleep(10000);
    close(copy);
    check(thrd_join(waiter, &result) == thrd_success && result == 0,
          "a wait stops only its thread");
}

static int holder;
static volatile sig_atomic_t signals_handled, has_returned;

static void count_signal(int number)
{
    (void)number;
    signals_handled++;
}

/* It keeps on, since the first signals may come before the wait has begun. */
static void *signal_then_unlock(void *thread)
{
    while (!has_returned && signals_handled < 20) {
        pthread_kill(*(pthread_t *)thread, SIGUSR1);
        usleep(5000);
    }
    flock(holder, LOCK_UN);
    return NULL;
}

static int wait_among_signals(int flags)
{
    pthread_t self = pthread_self(), sender;
    int file = open("other", O_RDONLY | O_CREAT, 0600);
    holder = open("other", O_RDONLY);
    flock(holder, LOCK_EX);
    signals_handled = has_returned = 0;
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = count_signal, .sa_flags = flags}, NULL);
    pthread_create(&sender, NULL, signal_then_unlock, &self);
    int result = flock(file, LOCK_EX) == 0 ? 0 : errno;
    has_returned = true;
    pthread_join(sender, NULL);
    close(file);
    return result;
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return act_as_child(argv[1]);
    check_record_locks();
    check_whole_locks();
    check_equal(wait_among_signals(0), EINTR, "a signal's handler ends a wait for a lock");
    check_equal(wait_among_signals(SA_RESTART), 0, "unless it has SA_RESTART");
    return checks_done();
}
