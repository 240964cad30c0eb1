#include "tests/bench/support/bench.h"

#include <fcntl.h>
#include <gsl/gsl_statistics_double.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/buf.h"

static char scratch[] = "/tmp/lutkit-bench-XXXXXX";
static bool missed;

static _Noreturn void give_up(const char *what)
{
    fprintf(stderr, "bench: failed: %s\n", what);
    exit(2);
}

static void remove_scratch(void)
{
    char *command = mem_printf("rm -rf %s", scratch);
    if (system(command) != 0)
        fprintf(stderr, "bench: could not remove %s\n", scratch);
    free(command);
}

void bench_enter_scratch(void)
{
    if (!mkdtemp(scratch) || chdir(scratch) != 0)
        give_up("making a scratch folder");
    atexit(remove_scratch);
}

void bench_prepare(const char *format, ...)
{
    struct buf command = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&command, format, arguments);
    va_end(arguments);
    if (system(buf_text(&command)) != 0)
        give_up(buf_text(&command));
    buf_free(&command);
}

double bench_now_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static struct cost measure_once(const char *const *argv)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    const double start = bench_now_seconds();
    pid_t child = 0;
    int status = 0;
    struct rusage usage;
    if (posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ) != 0 ||
        wait4(child, &status, 0, &usage) < 0 || !WIFEXITED(status) || WEXITSTATUS(status) > 1)
        give_up(argv[0]);
    const double seconds = bench_now_seconds() - start;
    posix_spawn_file_actions_destroy(&actions);
    return (struct cost){seconds, (double)usage.ru_maxrss / 1024};
}

struct cost bench_measure(int runs, const char *const *argv)
{
    double *seconds = mem_alloc((size_t)runs, sizeof *seconds);
    struct cost cost = {0};
    for (int i = 0; i < runs; i++) {
        const struct cost once = measure_once(argv);
        seconds[i] = once.seconds;
        cost.peak_mb = once.peak_mb > cost.peak_mb ? once.peak_mb : cost.peak_mb;
    }
    cost.seconds = gsl_stats_median(seconds, 1, (size_t)runs);
    free(seconds);
    return cost;
}

static void report(const char *what, double figure, const char *bound, double target,
                   const char *unit, bool met)
{
    printf("%-6s %-62s %8.2f %-3s (%s %g)\n", met ? "ok" : "MISSED", what, figure, unit, bound,
           target);
    fflush(stdout);
    missed |= !met;
}

void bench_at_most(const char *what, double figure, double target, const char *unit)
{
    report(what, figure, "at most", target, unit, figure <= target);
}

void bench_at_least(const char *what, double figure, double target, const char *unit)
{
    report(what, figure, "at least", target, unit, figure >= target);
}

int bench_verdict(void)
{
    return missed;
}
