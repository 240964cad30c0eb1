/* A setting is one waveform as a chip holds it: groups, slots and rails. It loses nothing of the
 * bytes, holds no memory of its own, and can be copied by assignment. */
#pragma once

#include "formats/model/lanes.h"

/* Counts say what happens on every chip: `rp` 2 runs twice, and 0 runs nothing. */
struct group {
    enum level level[MAX_PHASES];
    uint16_t tp[MAX_PHASES];
    uint16_t sr[MAX_PAIRS];
    uint16_t rp;
};

struct knob_value {
    bool given;
    uint16_t code;
};

/* Bytes of the flat form as an input had them. Only bits that the chip never acts on are used. */
struct dead_bytes {
    bool given[MAX_FLAT_BYTES];
    uint8_t value[MAX_FLAT_BYTES];
};

struct setting {
    const struct chip *chip;
    enum colors colors;
    const struct layout *layout;
    /* With shared timing, every lane of the layout has the same tp, sr and rp. */
    struct group groups[LANE_COUNT][MAX_GROUPS];
    bool has_border;                 /* the border table is optional */
    bool xon[MAX_GROUPS][MAX_PAIRS]; /* where one bit covers a group, both pairs are the same */
    bool rate_given;
    uint16_t rate_code[MAX_GROUPS]; /* all the same unless the layout has a rate per group */
    uint16_t gates;                 /* the panel's gate lines, or 0 for the chip's most */
    struct knob_value knobs[KNOB_COUNT];
    struct dead_bytes dead;
};

/* An empty setting. The chip must have a layout for the colours. */
void setting_init(struct setting *setting, const struct chip *chip, enum colors colors);
/* The layout's lanes as LANE_BITs, without the border unless the setting has one. */
uint32_t setting_lanes(const struct setting *setting);
/* Gives every group the same rate. */
void setting_set_rate(struct setting *setting, uint16_t code);

/* Whether any phase has a length, even if a count of 0 keeps it from running. */
bool group_has_phases(const struct group *group);
bool pair_has_phases(const struct group *group, size_t pair);
bool group_timing_equal(const struct group *a, const struct group *b);
bool group_equal(const struct group *a, const struct group *b);
/* SR x RP. */
uint32_t phase_runs(const struct group *group, size_t phase);
uint64_t group_frames(const struct group *group);
/* How many of a lane's groups the chip gets to, up to the last that has phases. */
uint8_t setting_groups_used(const struct setting *setting, enum lane lane);
/* The most that any lane uses. */
uint8_t setting_most_groups(const struct setting *setting);
uint64_t setting_lane_frames(const struct setting *setting, enum lane lane);
/* Whether an XON bit covers a phase of any lane. */
bool setting_xon_is_live(const struct setting *setting, uint8_t group, uint8_t pair);
/* Gives each group without phases the rate of the last one that has some. */
void setting_fill_rates(struct setting *setting);
/* Clears all that the chip never acts on, so that equal waveforms have equal fields. */
void setting_normalize(struct setting *setting);
