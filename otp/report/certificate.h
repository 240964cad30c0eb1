/* One unit's certificate: a printable HTML page. */
#pragma once

#include "base/buf.h"
#include "otp/ledger/attempt.h"

/* What `attempt` leaves empty is left off the page. */
void certificate_render(const struct attempt *attempt, struct buf *page);
