#include "formats/model/lanes.h"

#include <strings.h>

#include "base/nearest.h"

#define KK LANE_BIT(LANE_RAM00)
#define KW LANE_BIT(LANE_RAM01)
#define WK LANE_BIT(LANE_RAM10)
#define WW LANE_BIT(LANE_RAM11)

/* The lanes that each name stands for, with bw, bwr and gray4. */
static const struct lane_word {
    const char *name;
    uint32_t lanes[COLORS_COUNT];
} lane_words[] = {
    {"k->k", {KK, 0, KK}},
    {"k->w", {KW, 0, KW}},
    {"w->k", {WK, 0, WK}},
    {"w->w", {WW, 0, WW}},
    {"black", {KK | WK, KK, KK}},
    {"white", {KW | WW, KW, WW}},
    {"red", {0, WK | WW, 0}},
    {"dark", {0, 0, KW}},
    {"light", {0, 0, WK}},
    {"ram00", {KK, KK, KK}},
    {"ram01", {KW, KW, KW}},
    {"ram10", {WK, WK, WK}},
    {"ram11", {WW, WW, WW}},
    {"vcom", {LANE_BIT(LANE_VCOM), LANE_BIT(LANE_VCOM), LANE_BIT(LANE_VCOM)}},
    {"border", {LANE_BIT(LANE_BORDER), LANE_BIT(LANE_BORDER), LANE_BIT(LANE_BORDER)}},
};

const char *lane_name(enum colors colors, enum lane lane)
{
    static const char *const names[COLORS_COUNT][LANE_COUNT] = {
        [COLORS_BW] = {"k->k", "k->w", "w->k", "w->w", "vcom", "border"},
        [COLORS_BWR] = {"black", "white", "red", "ram11", "vcom", "border"},
        [COLORS_GRAY4] = {"ram00", "ram01", "ram10", "ram11", "vcom", "border"},
    };

    return names[colors][lane];
}

static void explain_missing_lane(const struct chip *chip, enum colors colors,
                                 const struct lane_word *word, struct place place,
                                 struct diags *diags)
{
    diag_error(diags, place, "%s has no '%s' lane with colors %s", chip->name, word->name,
               colors_name(colors));
    for (enum colors other = 0; other < COLORS_COUNT; other++) {
        const struct layout *layout = chip_layout(chip, other);
        if (layout && (word->lanes[other] & layout_lanes(layout))) {
            diag_hint(diags, "it needs 'colors %s'", colors_name(other));
            return;
        }
    }
    diag_hint(diags, "leave this column out");
}

uint32_t lanes_choose(const struct chip *chip, enum colors colors, const char *name,
                      struct place place, struct diags *diags)
{
    const uint32_t present = layout_lanes(chip_layout(chip, colors));
    const char *names[COUNT_OF(lane_words)];
    for (size_t i = 0; i < COUNT_OF(lane_words); i++) {
        const uint32_t lanes = lane_words[i].lanes[colors] & present;
        names[i] = lanes ? lane_words[i].name : NULL;
        if (strcasecmp(lane_words[i].name, name) != 0)
            continue;
        if (!lanes)
            explain_missing_lane(chip, colors, &lane_words[i], place, diags);
        return lanes;
    }
    size_t unused = 0;
    name_choose("lane", name, names, COUNT_OF(names), &unused, place, diags);
    return 0;
}

static const char *const source_levels[LEVEL_COUNT] = {"vss", "vsh1", "vsl", "vsh2"};
static const char *const vcom_levels[LEVEL_COUNT] = {"dc", "vsh1", "vsl", "float"};

const char *level_name(enum lane lane, enum level level)
{
    return lane == LANE_VCOM ? vcom_levels[level] : source_levels[level];
}

const char *level_unalias(const char *name)
{
    static const char *const aliases[][2] = {
        {"gnd", "vss"}, {"vsh", "vsh1"}, {"vdh", "vsh1"}, {"vdl", "vsl"}, {"vdhr", "vsh2"},
    };
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (strcasecmp(aliases[i][0], name) == 0)
            return aliases[i][1];
    return name;
}

bool level_choose(enum lane lane, const char *name, enum level *level, struct place place,
                  struct diags *diags)
{
    size_t index = 0;
    /* The nearest spelling of the other kind's rest would be a level that drives. */
    if (strcasecmp(level_unalias(name),
                   level_name(lane == LANE_VCOM ? LANE_RAM00 : LANE_VCOM, LEVEL_VSS)) == 0) {
        diag_error(diags, place, "'%s' is not a level of this lane", name);
        return diag_hint(diags, "it rests at '%s'", level_name(lane, LEVEL_VSS));
    }
    if (!name_choose(lane == LANE_VCOM ? "VCOM level" : "level", level_unalias(name),
                     lane == LANE_VCOM ? vcom_levels : source_levels, LEVEL_COUNT, &index, place,
                     diags))
        return false;
    *level = (enum level)index;
    return true;
}
