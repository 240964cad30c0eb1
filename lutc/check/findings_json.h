/* Findings as JSON, the same in every verb that reports them. */
#pragma once

#include "base/json.h"
#include "lutc/check/check.h"

/* A new array with an object for each finding that is waived, or for each that is not. */
json_t *findings_json(const struct findings *findings, bool waived);
