#include <string.h>

#include "formats/codec/flat.h"
#include "formats/model/walk.h"
#include "tests/support/support.h"

static struct timeline of_ssd1681(const uint8_t stored[159])
{
    struct setting setting;
    struct timeline timeline;
    setting_init(&setting, chip_find("ssd1681"), COLORS_BW);
    setting_from_stored(stored, &setting);
    timeline_unroll(&setting, &timeline);
    return timeline;
}

/* Published measurements of one group's bytes, by the Fastwave-Eink-Driver project. */
Test(timeline, frames_agree_with_a_measured_ssd1681)
{
    const uint8_t probes[][8] = {{1, 8, 0, 0, 0, 1, 0, 9},  {1, 8, 4, 0, 0, 1, 0, 45},
                                 {1, 8, 0, 4, 0, 1, 0, 17}, {1, 8, 0, 0, 4, 1, 0, 17},
                                 {1, 8, 0, 0, 0, 4, 0, 9},  {1, 8, 0, 0, 0, 1, 4, 45}};
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        uint8_t stored[159] = {0};
        memcpy(stored + 60, probes[i], 7);
        struct timeline timeline = of_ssd1681(stored);
        cr_assert_eq(timeline_length(&timeline).frames, probes[i][7]);
        timeline_free(&timeline);
    }
}

Test(timeline, all_ff_stays_a_few_runs)
{
    uint8_t stored[159];
    memset(stored, 0xFF, sizeof stored);
    struct timeline timeline = of_ssd1681(stored);
    cr_assert_eq(timeline_length(&timeline).frames, 12ULL * 256 * 256 * 4 * 255);
    struct timeline_walk walk;
    struct slice slice;
    size_t slices = 0;
    for (timeline_walk(&timeline, UINT32_MAX, &walk); timeline_next(&walk, &slice);)
        slices++;
    cr_assert_eq(slices, 12);
    timeline_free(&timeline);
}

Test(timeline, a_pixel_sees_source_minus_vcom)
{
    /* One phase of 10 frames at 50 Hz: k->k at VSH1 (15 V), VCOM swung to VSL (-15 V). */
    const uint8_t stored[159] = {
        [0] = 0x40, [48] = 0x80, [60] = 10, [144] = 0x22, [155] = 0x41, [157] = 0x32};
    struct timeline timeline = of_ssd1681(stored);
    cr_assert_eq(timeline_net_volt_ms(&timeline, LANE_RAM00), 30 * 200);
    cr_assert_eq(timeline_net_volt_ms(&timeline, LANE_RAM11), 15 * 200);
    timeline_free(&timeline);
}
