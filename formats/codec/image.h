/* Between a document's bands and the OTP image. */
#pragma once

#include "base/buf.h"
#include "formats/model/document.h"

#define OTP_BANK_KEY 0xA5
/* In the first default, the panel setting: set when the slots are laid out for black and white. */
#define OTP_PSR_BW_BIT 0x10

/* Writes chip->otp->size bytes. Bytes that nothing sets, and the factory area, stay blank. Fails
 * when a waveform lacks a rail or rate that the image must hold. */
bool image_encode(const struct document *document, uint8_t image[MAX_IMAGE_BYTES],
                  struct diags *diags);

/* Adds a waveform for each slot in use, and the bands. `colors` is taken where the image does not
 * say. `modes` has a bit a slot, set for display mode 2, or is NULL when they are not known. */
void image_decode(const struct chip *chip, enum colors colors, const uint8_t *image,
                  const uint64_t *modes, struct place place, struct document *document);

size_t image_slot_offset(const struct chip *chip, const struct otp *otp, const struct band *band);
/* Says what a byte outside the bands' slots is for. Returns where the source gave it. */
struct place image_describe_byte(const struct chip *chip, const struct otp *otp, size_t offset,
                                 struct buf *out);

#define BAND_ANY_SLOT UINT8_MAX
/* Gives a slot to each band that has BAND_ANY_SLOT, and checks that the chip can hold them all. */
bool otp_settle_bands(const struct chip *chip, struct otp *otp, struct diags *diags);

/* A bit a slot, set for display mode 2. */
uint64_t otp_mode_bits(const struct otp *otp);
/* The band that the chip picks, or NULL. */
const struct band *otp_band_at(const struct otp_map *map, const struct otp *otp, double celsius,
                               uint8_t mode);

/* What an open end stands for, and the finest step. */
double otp_lowest_c(const struct otp_map *map);
double otp_highest_c(const struct otp_map *map);
double otp_step_c(const struct otp_map *map);
/* How many user bytes that bank holds. */
size_t otp_user_capacity(const struct otp_map *map, uint8_t bank);

struct band_text {
    char text[48];
};

/* As the language writes it: "10C..20C", "..10C". */
struct band_text band_text(const struct otp_map *map, const struct band *band);
