/*
 * POSIX's timers. Time is counted in instructions here, so the counts are exact.
 *
 * remi-options: --deterministic
 */
#include <check.h>
#include <errno.h>
#include <remi.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#define MILLISECOND 1000000L

static volatile int calls, last_value, last_code;

static void count(int number, siginfo_t *information, void *context)
{
    (void)number, (void)context;
    calls++;
    last_value = information->si_value.sival_int;
    last_code = information->si_code;
}

static timer_t make(int notify, int value)
{
    timer_t timer = 0;
    timer_create(CLOCK_MONOTONIC, &(struct sigevent){notify, SIGUSR1, {value}}, &timer);
    return timer;
}

static int arm(timer_t timer, long first, long interval)
{
    struct itimerspec setting = {.it_value.tv_nsec = first * MILLISECOND,
                                 .it_interval.tv_nsec = interval * MILLISECOND};
    return timer_settime(timer, 0, &setting, NULL);
}

static void sleep_through_signals(long milliseconds)
{
    struct timespec left = {.tv_nsec = milliseconds * MILLISECOND};
    while (nanosleep(&left, &left) != 0)
        continue;
}

static long milliseconds_left(timer_t timer)
{
    struct itimerspec setting;
    timer_gettime(timer, &setting);
    return (setting.it_value.tv_nsec + 5 * MILLISECOND) / (10 * MILLISECOND) * 10;
}

static void test_handlers(void)
{
    timer_t timer;
    timer_create(CLOCK_REALTIME, NULL, &timer);
    struct itimerspec at = {0};
    clock_gettime(CLOCK_REALTIME, &at.it_value);
    at.it_value.tv_sec++;
    timer_settime(timer, TIMER_ABSTIME, &at, NULL);
    sleep_through_signals(900);
    check(calls == 0 && milliseconds_left(timer) == 100, "an absolute time is not early");
    pause();
    check(calls == 1 && last_code == SI_TIMER && last_value == (int)timer,
          "by default a timer sends SIGALRM, with its ID");
    check_equal(milliseconds_left(timer), 0, "and is then disarmed");

    calls = 0;
    timer = make(SIGEV_SIGNAL, 7);
    arm(timer, 100, 100);
    sleep_through_signals(550);
    check(calls == 5 && last_value == 7, "an interval repeats it, with the value given");
    arm(timer, 0, 0);
    sleep_through_signals(300);
    check_equal(calls, 5, "a time of zero disarms it");
    arm(timer, 100, 0);
    timer_delete(timer);
    sleep_through_signals(300);
    check_equal(calls, 5, "and so does deleting it");
    (void)raise(SIGUSR1);
    check(calls == 6 && last_code == SI_USER, "another sender's signal is not called a timer's");
}

static void test_blocked(void)
{
    sigset_t set;
    siginfo_t first, second;
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    sigprocmask(SIG_BLOCK, &set, NULL);
    timer_t often = make(SIGEV_SIGNAL, 1), once = make(SIGEV_SIGNAL, 2);
    arm(often, 100, 100);
    arm(once, 150, 0);
    sleep_through_signals(450);
    sigwaitinfo(&set, &first);
    sigwaitinfo(&set, &second);
    check_equal(timer_getoverrun(often), 3, "what was due while it was pending counts as overruns");
    check(first.si_value.sival_int == 1 && second.si_value.sival_int == 2,
          "two timers with one signal are both heard");
    timer_delete(often);
}

static bool fails_with(int result, int error)
{
    return result == -1 && errno == error;
}

int main(void)
{
    struct sigaction action = {.sa_sigaction = count, .sa_flags = SA_SIGINFO};
    sigaction(SIGALRM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    test_handlers();

    timer_t timer = make(SIGEV_NONE, 0);
    arm(timer, 100, 300);
    sleep_through_signals(200);
    check(calls == 6 && milliseconds_left(timer) == 200, "a timer without a signal only counts");
    check(fails_with(arm(timer, 1000, 0), EINVAL), "a bad time is refused");
    timer_delete(timer);
    check(fails_with(timer_delete(timer), EINVAL) && fails_with(arm(0, 1, 0), EINVAL),
          "so is a timer that is not there");
    check(!make(99, 0) && fails_with(timer_create(99, NULL, &timer), EINVAL),
          "and an unknown clock or notification");

    test_blocked();
    sleep_through_signals(10);
    check_equal(remi_statistics().threads, 1, "no thread is left once nothing is armed");
    while (make(SIGEV_NONE, 0))
        continue;
    check_equal(errno, EAGAIN, "past the limit there is EAGAIN");
    return checks_done();
}
