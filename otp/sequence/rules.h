/* The guards that hold for every sequence, whoever wrote it. */
#pragma once

#include "otp/sequence/sequence.h"

bool block_obeys_rules(const struct chip *chip, bool internal_vpp, enum block block,
                       const struct action_list *actions, struct diags *diags);
