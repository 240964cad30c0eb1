/* Writes a setting's groups as aligned tables. Lanes with the same timing share one. */
#include <string.h>

#include "base/quantity.h"
#include "formats/chip/codes.h"
#include "formats/model/timeline.h"
#include "lutc/lang/printer.h"

#define COLUMN_WIDTH 7
#define LEVELS_AT 19
#define LEAST_COMMENT_AT 40

struct sheet {
    const struct setting *setting;
    enum lane lanes[LANE_COUNT];
    const char *names[LANE_COUNT];
    size_t count;
    int depth;
    struct buf *out;
    size_t line_start;
};

static void start_line(struct sheet *sheet, int depth)
{
    sheet->line_start = sheet->out->size;
    for (int i = 0; i < sheet->depth + depth; i++)
        buf_puts(sheet->out, INDENT);
}

static void pad_to(const struct sheet *sheet, size_t column)
{
    do
        buf_byte(sheet->out, ' ');
    while (sheet->out->size - sheet->line_start < column);
}

void print_rate(const struct setting *setting, uint8_t group, struct buf *out)
{
    const struct chip *chip = setting->chip;
    const uint16_t code = setting->rate_code[group];
    double frame_ms = 0;
    const bool known = rate_frame_ms(chip, setting->gates, code, &frame_ms) != CODE_UNKNOWN;
    uint16_t usual_code = 0;
    struct diags ignored = {0};
    const bool has_name =
        known && rate_code(chip, setting->gates, 1000 / frame_ms, &usual_code, NOWHERE, &ignored) &&
        usual_code == code && !chip->rates->line_us;
    diags_free(&ignored);
    if (has_name)
        buf_printf(out, "fr %sHz", numeral(1000 / frame_ms, 3).text);
    else if (!chip->rates->line_us)
        buf_printf(out, "fr raw(0x%X)", code);
    else if (known)
        buf_printf(out, "line %uus dummy %u", chip->rates->line_us[code >> 8], code & 0xFFU);
    else
        buf_printf(out, "line raw(0x%02X) dummy %u", code >> 8, code & 0xFFU);
    if (!known)
        buf_puts(out, "   # no rate is known for this code");
    else if (!has_name)
        buf_printf(out, "   # %s Hz", numeral(1000 / frame_ms, 1).text);
    buf_puts(out, "\n");
}

static void print_row(struct sheet *sheet, uint8_t index, size_t phase, int depth)
{
    const struct setting *setting = sheet->setting;
    const uint16_t frames = setting->groups[sheet->lanes[0]][index].tp[phase];
    start_line(sheet, depth);
    buf_printf(sheet->out, "tp %u", frames);
    for (size_t i = 0; frames && i < sheet->count; i++) {
        pad_to(sheet, LEVELS_AT + i * COLUMN_WIDTH);
        buf_puts(sheet->out,
                 level_name(sheet->lanes[i], setting->groups[sheet->lanes[i]][index].level[phase]));
    }
    if (frames && setting->xon[index][phase / 2] && sheet->lanes[0] != LANE_BORDER) {
        pad_to(sheet, LEVELS_AT + sheet->count * COLUMN_WIDTH);
        buf_puts(sheet->out, "xon");
    }
    buf_puts(sheet->out, "\n");
}

static void print_pair(struct sheet *sheet, uint8_t index, size_t pair)
{
    const struct group *group = &sheet->setting->groups[sheet->lanes[0]][index];
    const bool repeats = pair_has_phases(group, pair) && group->sr[pair] != 1;
    const bool holds_next = pair == 0 && pair_has_phases(group, 1) && !repeats;
    const size_t rows = group->tp[2 * pair + 1] || holds_next ? 2 : group->tp[2 * pair] > 0;
    if (repeats) {
        start_line(sheet, 1);
        buf_printf(sheet->out, "sr %u {%s\n", group->sr[pair],
                   group->sr[pair] ? "" : "   # never runs");
    }
    for (size_t row = 0; row < rows; row++)
        print_row(sheet, index, 2 * pair + row, repeats ? 2 : 1);
    if (repeats) {
        start_line(sheet, 1);
        buf_puts(sheet->out, "}\n");
    }
}

static void print_group(struct sheet *sheet, uint8_t index)
{
    const struct group *group = &sheet->setting->groups[sheet->lanes[0]][index];
    const double frames = (double)group_frames(group);
    start_line(sheet, 0);
    if (!group_has_phases(group)) {
        buf_puts(sheet->out, "group {}\n");
        return;
    }
    if (group->rp == 1)
        buf_puts(sheet->out, "group {");
    else
        buf_printf(sheet->out, "group rp %u {", group->rp);
    enum basis basis = BASIS_KNOWN;
    const double frame_ms = setting_frame_ms(sheet->setting, index, &basis);
    const size_t after_levels = LEVELS_AT + sheet->count * COLUMN_WIDTH + 1;
    pad_to(sheet, after_levels > LEAST_COMMENT_AT ? after_levels : LEAST_COMMENT_AT);
    buf_printf(sheet->out, "# %u: %.0f frame%s", index, frames, plural(frames));
    if (basis == BASIS_KNOWN)
        buf_printf(sheet->out, ", %s ms", numeral(frames * frame_ms, 1).text);
    buf_puts(sheet->out, "\n");
    for (size_t pair = 0; pair < MAX_PAIRS; pair++)
        print_pair(sheet, index, pair);
    start_line(sheet, 0);
    buf_puts(sheet->out, "}\n");
}

static void print_groups(struct sheet *sheet)
{
    const struct setting *setting = sheet->setting;
    const uint8_t used = setting_groups_used(setting, sheet->lanes[0]);
    for (uint8_t index = 0; index < used; index++) {
        if (index && setting->rate_code[index] != setting->rate_code[index - 1]) {
            start_line(sheet, 0);
            print_rate(setting, index, sheet->out);
        }
        print_group(sheet, index);
    }
}

static bool lanes_match(const struct setting *setting, enum lane a, enum lane b,
                        bool (*equal)(const struct group *, const struct group *))
{
    for (size_t i = 0; i < MAX_GROUPS; i++)
        if (!equal(&setting->groups[a][i], &setting->groups[b][i]))
            return false;
    return true;
}

static bool only_rests(const struct setting *setting, enum lane lane)
{
    for (size_t i = 0; i < MAX_GROUPS; i++)
        for (size_t phase = 0; phase < MAX_PHASES; phase++)
            if (setting->groups[lane][i].level[phase] != LEVEL_VSS)
                return false;
    return true;
}

/* Takes from `*left` the lanes that can share a table with the first of them. In source "red" means
 * both red tables, so `two_reds` that differ are named by their RAM bits. */
static void choose_columns(struct sheet *sheet, bool two_reds, uint32_t *left)
{
    const struct setting *setting = sheet->setting;
    const enum lane first = (enum lane)__builtin_ctz(*left);
    for (enum lane lane = first; lane < LANE_COUNT; lane++) {
        if (!(*left & LANE_BIT(lane)) || (lane == LANE_BORDER && lane != first) ||
            !lanes_match(setting, first, lane, group_timing_equal))
            continue;
        *left &= ~LANE_BIT(lane);
        sheet->lanes[sheet->count] = lane;
        sheet->names[sheet->count++] =
            two_reds && lane == LANE_RAM10 ? "ram10" : lane_name(setting->colors, lane);
    }
}

void print_tables(const struct setting *setting, struct buf *out)
{
    uint32_t left = setting_lanes(setting);
    const bool is_red = setting->colors == COLORS_BWR;
    const bool two_reds = is_red && (left & LANE_BIT(LANE_RAM11)) &&
                          !lanes_match(setting, LANE_RAM10, LANE_RAM11, group_equal);
    if (is_red && !two_reds)
        left &= ~LANE_BIT(LANE_RAM11);
    if (setting->layout->shared_timing && only_rests(setting, LANE_VCOM))
        left &= ~LANE_BIT(LANE_VCOM);
    while (left) {
        struct sheet sheet = {.setting = setting, .depth = 1, .out = out};
        choose_columns(&sheet, two_reds, &left);
        buf_puts(out, out->data[out->size - 2] == '{' ? "" : "\n");
        start_line(&sheet, 0);
        buf_puts(out, "lanes");
        for (size_t i = 0; i < sheet.count; i++) {
            pad_to(&sheet, LEVELS_AT + i * COLUMN_WIDTH);
            buf_puts(out, sheet.names[i]);
        }
        buf_puts(out, setting_groups_used(setting, sheet.lanes[0]) ? "\n" : "   # empty\n");
        print_groups(&sheet);
    }
}

void print_border_groups(const struct setting *setting, struct buf *out)
{
    struct sheet sheet = {
        .setting = setting, .lanes = {LANE_BORDER}, .count = 1, .depth = 2, .out = out};
    print_groups(&sheet);
}
