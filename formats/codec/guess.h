/* Works out from a table's bytes whether it is laid out for black and white or for red. */
#pragma once

#include "formats/codec/registers.h"

enum guess {
    GUESS_SAME, /* the chip has one layout, so there is nothing to work out */
    GUESS_BW,
    GUESS_BWR,
    GUESS_EITHER, /* both read sensibly, and the chip tells its tables apart by register */
    GUESS_UNSETTLED,
};

enum guess guess_from_registers(const struct chip *chip, const struct registers *registers);
/* `bytes` is a stored waveform setting. */
enum guess guess_from_stored(const struct chip *chip, const uint8_t *bytes);
