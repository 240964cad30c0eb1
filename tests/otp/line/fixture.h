/* What the tests of the line share. */
#pragma once

#include "tests/otp/ledger/query.h"

#define RUN "epd-otp run job.ini --commit --accept-inferred"
#define SIM "programmer = sim:units/{serial}.sim,vcom=-1.8"
#define ONE_STATION "[station 1]\n" SIM "\n"
/* A shell function: waits, for a minute at most, until a command succeeds. */
#define AWAIT \
    "await() { n=0; until \"$@\" >/dev/null 2>&1; do sleep 0.01; n=$((n + 1));" \
    " [ $n -lt 6000 ] || exit 99; done; }; "

/* Writes panel.lut, and a job.ini for it whose [job] section goes on with `rest`. Its ledger is
 * l.db. */
void write_job(const char *rest);
/* Whether that simulated panel differs from a blank one. */
bool is_burned(const char *serial);
