/* What a line does with one unit: the procedures, and the rules that only a line has. */
#pragma once

#include "otp/line/setup.h"
#include "otp/unit/unit.h"

/* What the ledger knows of an earlier burn of the same serial. */
struct earlier_burn {
    int64_t attempt_id; /* 0 when there was none */
    double vcom_v;
    double vcom_stored_v;
};

struct treatment {
    bool confirms_earlier; /* the earlier burn was found whole, so no other was tried */
    bool vpp_unsafe;       /* the programmer died with VPP on */
};

/* Opens the programmer, fills `record` and closes it. */
struct treatment treat_unit(const struct setup *setup, const struct ticket *ticket,
                            struct earlier_burn earlier, const struct unit_request *request,
                            struct record *record, struct diags *diags);

/* Rejects the unit in `record` when a chip is outside the job's limits, or did not say. */
bool judge_temperature(const struct job *job, struct record *record);

/* Gives the record another outcome and reason, and no advice. */
void record_overrule(struct record *record, enum unit_outcome outcome, const char *cause,
                     const char *format, ...) PRINTF_LIKE(4, 5);
