#include "formats/codec/guess.h"

#include <string.h>

#include "formats/codec/flat.h"
#include "formats/codec/lengths.h"
#include "formats/model/timeline.h"

/* Read with the wrong layout, tables start in the middle of others. That shows as empty groups
 * before full ones, and as tables of unequal length. */
static uint32_t oddness(const struct setting *setting)
{
    uint32_t gaps = 0;
    uint64_t length = 0;
    bool unequal = false;
    for (enum lane lane = 0; lane < LANE_BORDER; lane++) {
        for (uint8_t i = 0; i < setting_groups_used(setting, lane); i++)
            gaps += !group_has_phases(&setting->groups[lane][i]);
        const uint64_t frames = setting_lane_frames(setting, lane);
        unequal |= frames && length && frames != length;
        length = frames ? frames : length;
    }
    return 2 * gaps + unequal;
}

static enum guess less_odd(const struct setting *bw, const struct setting *bwr)
{
    if (oddness(bw) != oddness(bwr))
        return oddness(bw) < oddness(bwr) ? GUESS_BW : GUESS_BWR;
    for (enum lane lane = 0; lane < LANE_BORDER; lane++)
        if (setting_groups_used(bw, lane) || setting_groups_used(bwr, lane))
            return GUESS_UNSETTLED;
    return GUESS_BW;
}

/* Where the last table of a layout ends, the border aside. */
static size_t tables_end(const struct layout *layout)
{
    const size_t stride = (size_t)(layout->tables[1].offset - layout->tables[0].offset);
    return layout_table(layout, LANE_RAM00)->offset + stride;
}

static bool all_are(const uint8_t *bytes, size_t from, size_t to, uint8_t value)
{
    while (from < to && bytes[from] == value)
        from++;
    return from == to;
}

enum guess guess_from_stored(const struct chip *chip, const uint8_t *bytes)
{
    if (!chip->bwr || chip->bw == chip->bwr)
        return GUESS_SAME;
    /* The red layout is the longer, and the other leaves the difference blank. */
    const size_t from = tables_end(chip->bw);
    const size_t to = tables_end(chip->bwr);
    if (chip->bw->reserved_from && all_are(bytes, from, to, 0xFF))
        return GUESS_BW;
    if (!all_are(bytes, from, to, 0))
        return GUESS_BWR;
    struct setting bw;
    struct setting bwr;
    setting_init(&bw, chip, COLORS_BW);
    setting_init(&bwr, chip, COLORS_BWR);
    setting_from_stored(bytes, &bw);
    setting_from_stored(bytes, &bwr);
    return less_odd(&bw, &bwr);
}

/* Only red tables are that long, or give the table in register 0x22 the red rail. */
static bool registers_show_red(const struct chip *chip, const struct registers *registers)
{
    for (size_t i = 0; i < registers->count; i++)
        if (register_has_surplus(chip->bw, &registers->items[i]) &&
            !register_has_surplus(chip->bwr, &registers->items[i]))
            return true;
    struct setting setting;
    struct diags ignored = {0};
    bool red = setting_from_registers(chip, COLORS_BWR, registers, &setting, NOWHERE, &ignored);
    diags_free(&ignored);
    if (red && registers_find(registers, chip->bw->lut_spans[1].command)) {
        struct timeline timeline;
        timeline_unroll(&setting, &timeline);
        red = track_totals(&timeline.tracks[LANE_RAM10]).frames_at[LEVEL_VSH2] > 0;
        timeline_free(&timeline);
    }
    return red;
}

enum guess guess_from_registers(const struct chip *chip, const struct registers *registers)
{
    if (!chip->bwr || chip->bw == chip->bwr)
        return GUESS_SAME;
    if (chip->bw->group_bytes)
        return registers_show_red(chip, registers) ? GUESS_BWR : GUESS_EITHER;
    const struct register_write *lut = registers_find(registers, chip->bw->lut_spans[0].command);
    return lut && chip_takes_registers(chip, registers) ? guess_from_stored(chip, lut->data)
                                                        : GUESS_SAME;
}
