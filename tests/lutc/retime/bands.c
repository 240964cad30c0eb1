#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/model/timeline.h"
#include "tests/lutc/sources.h"

#define GAS_CONSTANT 0.008314
#define KOBO_KJ_PER_MOL 33.9
#define KOBO_BANDS 14

static double white_drive_ms(const struct band *band)
{
    struct timeline timeline;
    timeline_unroll(&band->waveform->setting, &timeline);
    const double ms = track_totals(&timeline.tracks[LANE_RAM01]).ms_at[LEVEL_VSL];
    cr_assert_float_eq(timeline_net_volt_ms(&timeline, LANE_RAM01), 0, 1e-6);
    timeline_free(&timeline);
    return ms;
}

static const struct otp *banded(double push_ms, const char *bands)
{
    return source_document(
               text_of("chip ssd1680 " RAILS_1680 "fr 100Hz waveform w { lanes black white\n"
                       "tp %.0fms vsl vsh1  tp %.0fms vsh1 vsl  tp 2 vss vss }\notp { %s }",
                       push_ms, push_ms, bands))
        ->otp;
}

static double arrhenius(double celsius)
{
    return exp(KOBO_KJ_PER_MOL / GAS_CONSTANT * (1 / (celsius + 273.15) - 1 / 298.15));
}

Test(bands, arrhenius_follows_a_vendors_drive_times)
{
    double rows[KOBO_BANDS][3];
    char *at = strchr(buf_text(read_whole(shared_path("reference/kobo-drive-frames.csv"))), '\n');
    struct buf bands = {0};
    double log_anchor = 0; /* with the slope fixed, the fitted curve goes through the mean */
    for (size_t i = 0; i < KOBO_BANDS; i++) {
        for (size_t column = 0; column < 3; column++)
            rows[i][column] = strtod(at + 1, &at);
        log_anchor += log(rows[i][2] / arrhenius((rows[i][0] + rows[i][1]) / 2)) / KOBO_BANDS;
        buf_printf(&bands, "bands %gC..%gC step 5C w arrhenius %gkJ/mol at 25C\n", rows[i][0],
                   rows[i][1], KOBO_KJ_PER_MOL);
    }
    const double frame_ms = 20;
    const struct otp *otp = banded(exp(log_anchor) * frame_ms, buf_text(&bands));
    for (size_t i = 0; i < KOBO_BANDS; i++)
        cr_assert_float_eq(white_drive_ms(&otp->bands[i]) / (rows[i][2] * frame_ms), 1, 0.2,
                           "band %zu", i);
    buf_free(&bands);
}

Test(bands, each_is_timed_for_its_midpoint_until_the_shortening_stops)
{
    const struct otp *otp =
        banded(400, "bands 0C..47C step 10C w arrhenius 33.9kJ/mol at 25C until 30C");
    const double midpoints[] = {5, 15, 25, 30, 30};
    cr_assert_eq(otp->band_count, COUNT_OF(midpoints));
    cr_assert_eq(otp->bands[4].high_c, 47);
    for (size_t i = 0; i < COUNT_OF(midpoints); i++)
        cr_assert_float_eq(white_drive_ms(&otp->bands[i]) / (400 * arrhenius(midpoints[i])), 0.96,
                           0.07, "band %zu", i);
}
