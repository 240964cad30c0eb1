/* UC8179's OTP: two banks, of which the first with its key is live. */
#pragma once

#include "otp/driver/driver.h"

/* Fails unless the chip's revision and status are a UC8179's. Returns the status. */
uint8_t uc8179_answers(struct unit_run *run);

void uc8179_survey(struct unit_run *run, struct work *work);
void uc8179_compare(const struct unit_run *run, struct work *work);
void uc8179_admit(struct unit_run *run, struct work *work);
void uc8179_burn(struct unit_run *run, struct work *work);
void uc8179_confirm(struct unit_run *run, struct work *work);
