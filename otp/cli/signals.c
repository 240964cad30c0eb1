#include "otp/cli/signals.h"

#include <signal.h>

#include "base/program.h"

static atomic_bool stop_asked;
static struct link *guarded_link;
static const bool *guarded_burned;

static void handle(const int *numbers, size_t count, void (*handler)(int), unsigned flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = (int)flags};
    for (size_t i = 0; i < count; i++)
        sigaction(numbers[i], &action, NULL);
}

static void ask_to_stop(int number)
{
    (void)number;
    stop_asked = true;
}

const atomic_bool *signals_catch(void)
{
    static const int enders[] = {SIGINT,  SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1,
                                 SIGUSR2, SIGXCPU, SIGPWR, SIGIO,   SIGPROF, SIGVTALRM};
    /* A program that is stopped would leave VPP on for as long. */
    static const int ignored[] = {SIGPIPE, SIGXFSZ, SIGTSTP, SIGTTIN, SIGTTOU};
    handle(enders, COUNT_OF(enders), ask_to_stop, SA_RESTART);
    for (int number = SIGRTMIN; number <= SIGRTMAX; number++)
        handle(&number, 1, ask_to_stop, SA_RESTART);
    handle(ignored, COUNT_OF(ignored), SIG_IGN, 0);
    return &stop_asked;
}

static int make_safe(void)
{
    /* Taken first, so that a second failure in here does not try again. */
    struct link *link = guarded_link;
    guarded_link = NULL;
    const bool burned = guarded_burned && *guarded_burned;
    struct diags diags = {0};
    if (link && link->vpp_unsafe && !link->ops->set_vpp(link, false, &diags))
        fputs("epd-otp: VPP may still be on: switch its supply off now\n", stderr);
    else if (link && burned)
        link->ops->reset(link, &diags); /* which ends a programming voltage that the chip makes */
    diags_free(&diags);
    return burned ? EXIT_BURN_FAILED : EXIT_HARDWARE;
}

/* libusb is not safe in a handler, but the program is lost anyway, and VPP left on harms a panel.
 */
static void on_crash(int number)
{
    make_safe();
    raise(number);
}

void signals_guard(struct link *link, const bool *burned)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};
    guarded_link = link;
    guarded_burned = burned;
    mem_on_exhausted(link ? make_safe : NULL);
    handle(crashes, COUNT_OF(crashes), link ? on_crash : SIG_DFL, SA_RESETHAND);
}
