#include <string.h>

#include "lutc/lang/compile.h"
#include "tests/lutc/pack/frames.h"
#include "tests/lutc/sources.h"

static const char *const lane_words[LANE_COUNT] = {"ram00", "ram01", "ram10",
                                                   "ram11", "vcom",  "border"};

/* A table a lane and a row a change of level, with no group or repeat. */
static const char *flattened(const struct setting *setting)
{
    struct buf source = {0};
    buf_printf(&source, "chip %s colors %s waveform flat {\n", setting->chip->name,
               colors_name(setting->colors));
    if (setting->rate_given && !setting->chip->rates->line_us)
        buf_printf(&source, "fr raw(%u)\n", setting->rate_code[0]);
    for (enum lane lane = 0; lane < LANE_COUNT; lane++) {
        struct buf frames = {0};
        play_lane(setting, lane, &frames);
        if (setting_lanes(setting) & LANE_BIT(lane))
            buf_printf(&source, "lanes %s\n", lane_words[lane]);
        for (size_t start = 0, end = 0; start < frames.size; start = end) {
            const uint8_t frame = frames.data[start];
            while (end < frames.size && frames.data[end] == frame)
                end++;
            if (setting->layout->rate_per_group)
                buf_printf(&source, "fr raw(%d) ", frame / 8);
            buf_printf(&source, "tp %zu %s%s\n", end - start,
                       level_name(lane, (enum level)(frame % 4)), frame & 4 ? " xon" : "");
        }
        buf_free(&frames);
    }
    const char *text = text_of("%s}\n", buf_text(&source));
    buf_free(&source);
    return text;
}

static void assert_identical_play(const struct setting *a, const struct setting *b,
                                  const char *what)
{
    for (enum lane lane = 0; lane < LANE_COUNT; lane++) {
        struct buf first = {0};
        struct buf second = {0};
        play_lane(a, lane, &first);
        play_lane(b, lane, &second);
        cr_assert(first.size == second.size &&
                      memcmp(buf_text(&first), buf_text(&second), first.size) == 0,
                  "%s, lane %d", what, lane);
        buf_free(&first);
        buf_free(&second);
    }
}

Test(packer, every_corpus_table_fits_its_chip_again)
{
    const struct corpus_row *rows = NULL;
    const size_t count = corpus_rows(&rows);
    for (const struct corpus_row *row = rows; row < rows + count; row++) {
        if (row->wrong_length)
            continue;
        const struct setting *original = &corpus_document(row)->waveforms.items[0]->setting;
        const struct setting packed = source_setting(flattened(original));
        assert_identical_play(original, &packed, row->name);
    }
}

static struct group random_timing(const struct layout *layout, unsigned short seed[3])
{
    struct group group = {.rp = (uint16_t)(1 + seeded_below(seed, layout->max_rp > 1 ? 4 : 1))};
    for (size_t phase = 0; phase < layout->phases; phase++) {
        group.tp[phase] =
            (uint16_t)(!phase + seeded_below(seed, seeded_below(seed, 4) ? 6 : layout->max_tp));
        group.sr[phase / 2] = (uint16_t)(1 + seeded_below(seed, layout->max_sr > 1 ? 4 : 1));
    }
    return group;
}

static struct setting random_setting(const struct chip *chip, size_t groups, unsigned short seed[3])
{
    struct setting setting;
    setting_init(&setting, chip, COLORS_BW);
    setting_set_rate(&setting, chip->rates->reset_code);
    const struct layout *layout = setting.layout;
    const bool in_step = layout->shared_timing || seeded_below(seed, 2);
    for (size_t index = 0; index < groups; index++) {
        const struct group shared = random_timing(layout, seed);
        for (enum lane lane = 0; lane < LANE_BORDER && layout_table(layout, lane); lane++) {
            setting.groups[lane][index] = in_step ? shared : random_timing(layout, seed);
            for (size_t phase = 0; phase < MAX_PHASES; phase++)
                setting.groups[lane][index].level[phase] = (enum level)seeded_below(seed, 3);
        }
        setting.xon[index][0] = setting.xon[index][1] =
            in_step && layout->xon_phases && !seeded_below(seed, 6);
        if (layout->rate_per_group)
            setting.rate_code[index] = (uint16_t)(2 + seeded_below(seed, 2));
    }
    return setting;
}

/* Each of these fits by construction. The search is not exhaustive, so it may miss a few that fill
 * the chip, but it must never return other frames. */
Test(packer, pack_then_unroll_is_the_identity)
{
    unsigned short seed[3] = {4, 5, 6};
    const size_t trials = 20 * chip_count();
    size_t missed = 0;
    for (size_t trial = 0; trial < trials; trial++) {
        const struct chip *chip = chip_at(trial % chip_count());
        const struct setting original =
            random_setting(chip, 1 + seeded_below(seed, chip->bw->groups), seed);
        struct document packed = {0};
        struct diags diags = {0};
        if (lang_compile_text("t.lut", flattened(&original), &packed, &diags)) {
            assert_identical_play(&original, &packed.waveforms.items[0]->setting, chip->name);
        } else {
            assert_contains(diags_text(&diags), "too many");
            missed++;
        }
        document_free(&packed);
    }
    cr_assert_leq(missed, trials / 20);
}

static struct setting one_lane(const char *chip, const char *rows)
{
    return source_setting(text_of("chip %s fr 50Hz waveform w { lanes k->k\n%s\n}", chip, rows));
}

Test(packer, finds_repeats_at_both_levels)
{
    const struct setting packed =
        one_lane("ssd1680", "repeat 200 { repeat 100 { tp 1 vsh1  tp 2 vsl } tp 7 vss }");
    const struct group *group = packed.groups[LANE_RAM00];
    cr_assert_eq(setting_groups_used(&packed, LANE_RAM00), 1);
    cr_assert(group->rp == 200 && group->sr[0] == 100 && group->tp[2] == 7);
}

Test(packer, splits_long_phases_and_long_repeats)
{
    const struct {
        const char *chip;
        const char *rows;
        uint64_t frames;
        uint8_t groups;
    } cases[] = {
        {"il3895", "tp 100 vsh1", 100, 1},
        {"uc8179", "tp 5000 vsh1", 5000, 1},
        {"ssd1683", "tp 1009 vsl", 1009, 1},
        {"ssd1608", "tp 61 vsl", 61, 3},
        {"ssd1680", "tp 30000000 vss", 30000000, 2},
        {"uc8179", "repeat 600 { tp 1 vsh1 tp 1 vsl }", 1200, 2},
        {"ssd1680", "repeat 0 { tp 5 vsl } tp 0 tp 1 vss", 1, 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct setting packed = one_lane(cases[i].chip, cases[i].rows);
        cr_assert_eq(setting_lane_frames(&packed, LANE_RAM00), cases[i].frames, "%s",
                     cases[i].rows);
        cr_assert_leq(setting_groups_used(&packed, LANE_RAM00), cases[i].groups, "%s",
                      cases[i].rows);
    }
}

Test(packer, merges_tables_on_shared_timing)
{
    const struct setting merged =
        source_setting("chip ssd1680 fr 50Hz waveform w { lanes black\n group { tp 5 vsh1 tp 5 vsl "
                       "}\n lanes white\n tp 3 vsl }");
    const struct setting by_hand =
        source_setting("chip ssd1680 fr 50Hz waveform w { lanes black white\n group { tp 3 vsh1 "
                       "vsl  tp 2 vsh1 vss  tp 5 vsl vss } }");
    assert_identical_play(&merged, &by_hand, "merged");
}

Test(packer, pinned_groups_stay_whole_among_packed_rows)
{
    const struct setting packed =
        one_lane("ssd1680", "tp 4 vsl\n group rp 2 { tp 1 vsl }\n tp 6 vsl");
    const struct group *groups = packed.groups[LANE_RAM00];
    cr_assert(groups[0].tp[0] == 4 && groups[1].rp == 2 && groups[2].tp[0] == 6);
}

Test(packer, says_what_ran_out_and_by_how_much)
{
    struct buf rows = {0};
    for (int frames = 1; frames <= 14; frames++) /* 14 unlike rows, two a group */
        buf_printf(&rows, "tp %d %s\n", frames, frames % 2 ? "vsh1" : "vsl");
    assert_contains(
        source_errors(text_of("chip il3895 waveform w { lanes black\n%s}", buf_text(&rows))),
        "needs 7 groups, and il3895 has 5: 2 too many");
    buf_free(&rows);
    assert_contains(source_errors("chip ssd1608 waveform w { lanes black\n tp 999999999 vsl }"),
                    "at least 101 groups");
    assert_contains(
        source_errors(
            "chip uc8179 waveform w { lanes black\n repeat 99999999 { tp 1 vsl tp 1 vsh1 } }"),
        "which no chip can play");
}
