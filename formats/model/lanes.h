/* The names of lanes and levels. */
#pragma once

#include "formats/chip/chip.h"

/* The values are the two-bit codes that every supported chip uses. */
enum level {
    LEVEL_VSS,  /* on the VCOM lane: dc */
    LEVEL_VSH1, /* towards black */
    LEVEL_VSL,  /* towards white */
    LEVEL_VSH2, /* on the VCOM lane: float */
    LEVEL_COUNT,
};

/* "k->w" with bw, "white" with bwr, "ram01" with gray4. A second red table is "ram11". */
const char *lane_name(enum colors colors, enum lane lane);
/* The lanes that a name stands for, as LANE_BITs. 0, with an error, when there are none. */
uint32_t lanes_choose(const struct chip *chip, enum colors colors, const char *name,
                      struct place place, struct diags *diags);

const char *level_name(enum lane lane, enum level level);
/* The usual name for another maker's: "vsh1" for "vdh". Any other name comes back as it is. */
const char *level_unalias(const char *name);
/* Takes all four levels on every chip, since a table may hold any: the checks judge them. */
bool level_choose(enum lane lane, const char *name, enum level *level, struct place place,
                  struct diags *diags);
