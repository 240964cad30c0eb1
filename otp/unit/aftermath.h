/* After a failure: says what state the chip is in, and what to do next. */
#pragma once

#include "otp/unit/work.h"

/* Makes the failed site safe, looks at it once more, and writes the record's advice. */
void aftermath_advise(struct unit_run *run, const struct work *work);
/* `other_vcom` is the code with which the chip would have matched, or -1. */
void aftermath_explain_mismatch(struct unit_run *run, const struct work *work, int32_t other_vcom);
