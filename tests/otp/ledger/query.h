/* A look at a ledger that does not go through the code under test. */
#pragma once

#include "tests/support/support.h"

/* Runs statements in the scratch folder. Returns a line a row, with '|' between the columns. */
const char *query(const char *path, const char *sql);
