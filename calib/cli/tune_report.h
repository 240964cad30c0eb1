/* The report of `tune`. */
#pragma once

#include "calib/tune/job.h"

void tune_report_text(const struct tune_job *job, FILE *out);
/* `source` is NULL when the limits were not met. */
json_t *tune_report_json(const struct tune_job *job, const char *source);
