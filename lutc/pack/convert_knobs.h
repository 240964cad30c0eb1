/* Rails, options and rates on another chip. */
#pragma once

#include "formats/model/document.h"
#include "formats/model/timeline.h"

/* `timeline` is the waveform's. Both fill in `target`, an initialised setting. */
bool convert_knobs(const struct waveform *waveform, const struct timeline *timeline,
                   struct setting *target, struct diags *diags);
/* Also turns the timeline's rate codes into the target's. */
bool convert_rates(const struct waveform *waveform, struct timeline *timeline,
                   struct setting *target, struct diags *diags);
