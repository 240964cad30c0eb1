/* The procedures: each takes one unit from reset to a safe state, and fills a record. They keep no
 * global state and install no signal handler. Whatever happens, VPP is off when they return, unless
 * the link has died, and then the record says so. Why a unit failed is in the record; `diags` gets
 * only warnings and notes. */
#pragma once

#include <stdatomic.h>

#include "otp/link/link.h"
#include "otp/unit/plan.h"

/* Any member may be zero. */
struct unit_request {
    /* In place of the image's user ID: at most chip->otp->user_bytes. */
    const uint8_t *user;
    size_t user_size;
    /* Once it is true the unit stops at the next safe point, unless a burn has begun: then the
     * unit is finished and verified. */
    const atomic_bool *stop;
    /* Called once, with the record so far, before the first irreversible command. Returning false,
     * with an error, refuses the unit. */
    bool (*before_burn)(void *context, const struct record *record, struct diags *diags);
    /* Called a few times a second during a long wait. `expected_ms` is 0 when it is not known. */
    void (*progress)(void *context, const char *what, double waited_ms, double expected_ms);
    void *context;
};

/* Identify, self-checks, temperature, blank check, VCOM, stage, burn, verify. */
void unit_burn(const struct plan *plan, const struct unit_request *request, struct link *link,
               struct record *record, struct diags *diags);
/* Compares the chips with the plan's image, and burns nothing. */
void unit_verify(const struct plan *plan, const struct unit_request *request, struct link *link,
                 struct record *record, struct diags *diags);
/* Identify, self-checks, temperature and VCOM, which is stored if the plan commits. The plan's
 * document, if it has one, gives only the rails and LUT to sense under. */
void unit_vcom(const struct plan *plan, const struct unit_request *request, struct link *link,
               struct record *record, struct diags *diags);
/* All that can be learnt without changing a chip. */
void unit_info(const struct plan *plan, const struct unit_request *request, struct link *link,
               struct record *record, struct diags *diags);
