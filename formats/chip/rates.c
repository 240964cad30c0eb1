/* The frame rate half of codes.h. */
#include <math.h>

#include "base/quantity.h"
#include "formats/chip/codes.h"

#define LINE_CODES 16
#define MAX_DUMMY_LINES 127
/* Well inside the 5 % by which these chips' oscillators may be off. */
#define LINE_RATE_TOLERANCE 0.005

static double line_frame_ms(const struct chip *chip, uint16_t gates, uint16_t code)
{
    const int lines = (gates ? gates : chip->max_gates) + (code & MAX_DUMMY_LINES);
    return lines * chip->rates->line_us[(code >> 8) % LINE_CODES] / 1000.0;
}

enum code_status rate_frame_ms(const struct chip *chip, uint16_t gates, uint16_t code,
                               double *frame_ms)
{
    if (chip->rates->line_us) {
        const double ms = line_frame_ms(chip, gates, code);
        if (ms > 0)
            *frame_ms = ms;
        return ms > 0 ? CODE_LISTED : CODE_UNKNOWN;
    }
    for (const struct rate_code *rate = chip->rates->codes; rate->millihertz; rate++) {
        if (rate->code == code) {
            *frame_ms = 1e6 / rate->millihertz;
            return rate->listed ? CODE_LISTED : CODE_BETWEEN;
        }
    }
    return CODE_UNKNOWN;
}

size_t rate_list(const struct chip *chip, uint16_t gates, struct rate rates[MAX_RATES])
{
    size_t count = 0;
    for (const struct rate_code *rate = chip->rates->codes; rate && rate->millihertz; rate++)
        rates[count++] = (struct rate){1e6 / rate->millihertz, rate->code, rate->listed};
    for (int line = 0; chip->rates->line_us && line < LINE_CODES; line++) {
        for (int dummy = 0; chip->rates->line_us[line] && dummy <= MAX_DUMMY_LINES; dummy++) {
            const uint16_t code = (uint16_t)(line << 8 | dummy);
            rates[count++] = (struct rate){line_frame_ms(chip, gates, code), code, true};
        }
    }
    return count;
}

static double off_by(const struct rate *rate, double hertz)
{
    return fabs(1000 / rate->frame_ms - hertz) / hertz;
}

/* A line-timed chip reaches one rate in several ways. The reset line time is the best attested. */
static const struct rate *matching_rate(const struct chip *chip, const struct rate *rates,
                                        size_t count, double hertz)
{
    const double tolerance = chip->rates->line_us ? LINE_RATE_TOLERANCE : 1e-9;
    const struct rate *best = NULL;
    double best_score = INFINITY;
    for (const struct rate *rate = rates; rate < rates + count; rate++) {
        const double off = off_by(rate, hertz);
        const double score = off + (rate->code >> 8 != chip->rates->reset_code >> 8);
        if (off <= tolerance && score < best_score) {
            best = rate;
            best_score = score;
        }
    }
    return best;
}

static bool hint_neighbours(const struct rate *rates, size_t count, double hertz,
                            struct diags *diags)
{
    double below = 0;
    double above = INFINITY;
    for (const struct rate *rate = rates; rate < rates + count; rate++) {
        const double listed = 1000 / rate->frame_ms;
        if (rate->listed && listed < hertz)
            below = fmax(below, listed);
        else if (rate->listed)
            above = fmin(above, listed);
    }
    if (below > 0 && isfinite(above))
        diag_hint(diags, "its neighbours are %sHz and %sHz", numeral(below, 2).text,
                  numeral(above, 2).text);
    else
        diag_hint(diags, "the %s is %sHz", below > 0 ? "fastest" : "slowest",
                  numeral(below > 0 ? below : above, 2).text);
    for (const struct rate *rate = rates; rate < rates + count; rate++)
        if (1000 / rate->frame_ms > below && 1000 / rate->frame_ms < above && !rate->listed)
            diag_hint(diags, "%sHz is inferred from sister chips, and not in its datasheet",
                      numeral(1000 / rate->frame_ms, 2).text);
    return false;
}

bool rate_code(const struct chip *chip, uint16_t gates, double hertz, uint16_t *code,
               struct place place, struct diags *diags)
{
    struct rate rates[MAX_RATES];
    const size_t count = rate_list(chip, gates, rates);
    const struct rate *rate = hertz > 0 ? matching_rate(chip, rates, count, hertz) : NULL;
    if (rate) {
        *code = rate->code;
        return true;
    }
    diag_error(diags, place, "%s has no frame rate of %sHz", chip->name, numeral(hertz, 2).text);
    return hint_neighbours(rates, count, hertz, diags);
}
