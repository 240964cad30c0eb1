/* Between a setting and its bytes. See chip/layout.h for the flat form. */
#pragma once

#include "base/buf.h"
#include "formats/model/setting.h"

/* Writes layout->flat_size bytes. The first layout->setting_size are the waveform setting. */
void flat_encode(const struct setting *setting, uint8_t flat[MAX_FLAT_BYTES]);

/* Fills an initialised setting from the bytes marked in `known`. What the fields do not account
 * for goes to `setting->dead`, so that encoding gives the same bytes. */
void flat_decode(const uint8_t flat[MAX_FLAT_BYTES], const bool known[MAX_FLAT_BYTES],
                 struct setting *setting);

/* Reads layout->setting_size bytes into an initialised setting. */
void setting_from_stored(const uint8_t *bytes, struct setting *setting);

/* Whether the setting gives all that its stored form holds. If not, and `missing` is not NULL, the
 * names of what it lacks are appended there: "vgh, vcom". */
bool setting_is_complete(const struct setting *setting, struct buf *missing);
/* Whether it has no rate, and needs one. */
bool setting_lacks_rate(const struct setting *setting);
/* The dead bytes that `plain`, which is `setting` normalized, needs to encode as `setting` does. */
void flat_dead_bytes(const struct setting *setting, const struct setting *plain,
                     struct dead_bytes *dead);
