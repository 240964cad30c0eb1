#include "lutc/pack/convert.h"

#include "tests/lutc/pack/frames.h"
#include "tests/lutc/sources.h"

static const char *refusal(const char *source, const char *target)
{
    struct diags diags = {0};
    cr_assert_not(convert_document(source_document(source), chip_find(target), &diags), "%s",
                  source);
    return diags_text(&diags);
}

static struct document *converted(const char *source, const char *target)
{
    struct document *document = source_document(source);
    struct diags diags = {0};
    cr_assert(convert_document(document, chip_find(target), &diags), "%s", diags_text(&diags));
    diags_free(&diags);
    return document;
}

Test(convert, maps_lanes_rails_and_rate_by_meaning)
{
    const char *source =
        "chip ssd1680 " RAILS_1680 "waveform w { lanes k->w w->k\n tp 12 vsl vsh1 }";
    const struct document *ultrachip = converted(source, "uc8179");
    cr_assert_str_eq(document_hex(ultrachip, PART_SETTING, 0, 6), "67 bf 3f 0d 00 1a");
    cr_assert_str_eq(document_hex(ultrachip, PART_SETTING, 90, 6), "80 0c 00 00 00 01");
    cr_assert_str_eq(document_hex(ultrachip, PART_SETTING, 132, 6), "40 0c 00 00 00 01");
    cr_assert_str_eq(document_hex(converted(source, "ssd1683"), PART_LUT, 126, 2), "01 8c");
}

Test(convert, red_fills_both_red_tables)
{
    const struct document *document = converted(
        "chip uc8179 colors bwr " RAILS_8179 "waveform w { lanes red\n tp 9 vdhr }", "ssd1680");
    cr_assert_str_eq(document_hex(document, PART_LUT, 24, 1), "c0");
    cr_assert_str_eq(document_hex(document, PART_LUT, 36, 1), "c0");
}

Test(convert, carries_bands)
{
    const char *source =
        "chip ssd1680 " RAILS_1680 "waveform w {} otp { band ..10C w band 10C.. w }";
    cr_assert_str_eq(document_hex(converted(source, "uc8179"), PART_OTP, 0, 4), "a5 0a 7f ff");
    cr_assert_str_eq(document_hex(converted(source, "ssd1683"), PART_OTP, 5592, 4), "80 0a 0a 7f");
}

#define ON_1680(body) "chip ssd1680 fr 50Hz waveform w { " body " }"

Test(convert, refuses_what_the_target_lacks)
{
    const char *const cases[][3] = {
        {ON_1680("fr 75Hz lanes black\n tp 1 vsh1"), "uc8179", "no frame rate of 75Hz"},
        {ON_1680("lanes black\n tp 1 vsh1 fr 100Hz tp 1 vsl"), "ssd1683", "both 50Hz and 100Hz"},
        {ON_1680("fr raw(0) lanes black\n tp 1 vsh1"), "ssd1683", "no known rate"},
        {ON_1680("vsh1 16V lanes black\n tp 1 vsh1"), "uc8179", "no vsh1 of 16V"},
        {ON_1680("vsh1 raw(0) lanes black\n tp 1 vsh1"), "uc8179", "no voltage is known"},
        {ON_1680("vsh1 15V vsl -14V lanes black\n tp 1 vsl"), "il3895", "minus vsh1"},
        {ON_1680("lanes black\n tp 1 vsh2"), "il3895", "a rail that il3895 lacks"},
        {ON_1680("lanes vcom\n tp 1 vsl"), "il3895", "drives the vcom lane"},
        {ON_1680("lanes black\n tp 1 vsl xon"), "ssd1677", "needs xon"},
        {ON_1680("colors bwr"), "il3895", "has a red lane"},
        {"chip uc8179 waveform w { lanes vcom\n tp 1 float }", "ssd1680", "floats VCOM"},
        {"chip uc8179 waveform w { lanes border\n tp 1 vdh }", "ssd1680", "drives the border lane"},
        {ON_1680("") "otp { band ..0.5C w }", "ssd1683", "whole degrees"},
        {ON_1680("") "otp { band .. w band .. w mode 2 }", "uc8179", "mode 2"},
        {ON_1680("") "otp { band .. w }", "uc8151", "with -w NAME"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(refusal(cases[i][0], cases[i][1]), cases[i][2]);
}

Test(convert, a_corpus_table_either_keeps_every_frame_or_is_refused_with_a_reason)
{
    const struct corpus_row *rows = NULL;
    const size_t count = corpus_rows(&rows);
    const char *const targets[] = {"ssd1680", "ssd1683", "uc8179"};
    size_t carried = 0;
    for (size_t i = 0; i < count * COUNT_OF(targets); i++) {
        const struct corpus_row *row = &rows[i % count];
        if (row->wrong_length)
            continue;
        struct document *document = corpus_document(row);
        const struct setting original = document->waveforms.items[0]->setting;
        struct diags diags = {0};
        const bool ok = convert_document(document, chip_find(targets[i / count]), &diags);
        cr_assert_eq(ok, diags.errors == 0);
        assert_lacks(diags_text(&diags), "fault in lutkit");
        if (ok && original.colors != COLORS_BWR)
            assert_same_frames(&original, &document->waveforms.items[0]->setting, row->name);
        carried += ok;
        document_free(document);
    }
    cr_assert_gt(carried, count);
}
