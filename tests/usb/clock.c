/* The monotonic clock and sleeping, made virtual. Time passes only in sleeps and USB transfers, so
 * a ten-second wait costs nothing and every run gives the same figures. */
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "tests/usb/standin.h"

#define SECOND (1000 * MS)

static int64_t now = SECOND;

int64_t host_time(void)
{
    return now;
}

void host_wait_until(int64_t time)
{
    if (time > now)
        now = time;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (clock != CLOCK_MONOTONIC)
        return (int)syscall(SYS_clock_gettime, clock, time);
    *time = (struct timespec){host_time() / SECOND, host_time() % SECOND / NS};
    return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left)
{
    (void)left;
    if (clock != CLOCK_MONOTONIC)
        standin_misused("only sleeps on the monotonic clock are modelled");
    int64_t start = flags & TIMER_ABSTIME ? 0 : host_time();
    host_wait_until(start + time->tv_sec * SECOND + time->tv_nsec * NS);
    return 0;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
