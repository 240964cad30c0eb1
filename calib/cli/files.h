#pragma once

#include "base/args.h"

/* Refuses an operand that is named twice, and an output that would replace an input, another output
 * or a ledger. Readings take hours to make, and a slip of the shell's completion must not lose
 * them. */
bool check_files(const struct args *args, struct diags *diags);
