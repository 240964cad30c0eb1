/* Which lengths each chip takes, and what to say of a wrong one. */
#pragma once

#include "formats/codec/registers.h"

enum bytes_kind {
    BYTES_NONE,
    BYTES_LUT, /* the LUT registers end to end */
    BYTES_SETTING,
    BYTES_IMAGE,
};

/* What a run of that many bytes is on this chip with these colours. */
enum bytes_kind bytes_kind(const struct chip *chip, enum colors colors, size_t size);
/* Cuts BYTES_LUT into its registers. */
void split_lut(const struct layout *layout, const uint8_t *bytes, size_t size,
               struct registers *registers);

/* Whether the chip takes a run of that many bytes as a LUT, a setting or an image. */
bool chip_takes_size(const struct chip *chip, size_t size);
/* Whether the chip takes these LUT registers at these lengths. */
bool chip_takes_registers(const struct chip *chip, const struct registers *registers);

/* Whether a LUT register is sent more than the layout uses, other than zeros. */
bool register_has_surplus(const struct layout *layout, const struct register_write *write);

/* These give an error tagged "length". `chip` may be NULL in the first. */
bool report_wrong_size(const struct chip *chip, size_t size, struct place place,
                       struct diags *diags);
bool check_register_lengths(const struct chip *chip, enum colors colors,
                            const struct registers *registers, struct place place,
                            struct diags *diags);
