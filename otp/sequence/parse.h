/* Reads the text of a sequence. It knows the grammar, and nothing of what is safe. */
#pragma once

#include "otp/sequence/sequence.h"

/* Fills the blocks that the text gives; each of those has a place. Data goes in `arena`. */
bool sequence_parse(const struct source *source, const struct chip *chip, struct arena *arena,
                    struct action_list blocks[BLOCK_COUNT], struct diags *diags);
