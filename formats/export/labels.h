/* Says in words what a setting's bytes are, for the comments beside them. */
#pragma once

#include "base/buf.h"
#include "formats/model/setting.h"

/* The fields that some bytes hold. Each member is a set, with a bit for each value. */
struct contents {
    uint32_t kinds; /* enum field_kind */
    uint32_t lanes;
    uint32_t groups;
    uint32_t knobs;
};

void contents_add(struct contents *to, struct contents more);
/* `bytes` starts as zeros. */
void contents_of_flat(const struct layout *layout, struct contents bytes[MAX_FLAT_BYTES]);
/* Of a register that is not part of the LUT. */
struct contents contents_of_register(const struct chip *chip, uint8_t command);

/* Neighbouring bytes that belong on one row get the same label. */
void label_contents(const struct setting *setting, struct contents contents, struct buf *label);
