/* The rail half of codes.h. */
#include <stdlib.h>

#include "base/quantity.h"
#include "formats/chip/codes.h"

/* VCOM tables list every fourth or fifth code of a finer scale, and vendors use those between. */
#define MAX_VCOM_GAP 5
#define MAX_LISTED 512

struct listed {
    uint16_t code;
    int32_t millivolts;
};

const char *knob_name(enum knob knob)
{
    static const char *const names[KNOB_COUNT] = {
        "vgh", "vgl", "vsh1", "vsh2", "vsl", "vcom", "eopt", "vcend", "bdend", "kwe", "vcom_hv",
    };
    return names[knob];
}

static bool listed_millivolts(const struct knob_spec *spec, int code, int32_t *millivolts)
{
    for (const struct code_range *range = spec->ranges; range && range->stride; range++) {
        const int distance = code - range->first;
        if (distance >= 0 && code <= range->last && distance % range->stride == 0) {
            *millivolts = range->first_mv + distance / range->stride * range->step_mv;
            return true;
        }
    }
    return false;
}

static bool interpolate(const struct knob_spec *spec, int code, int32_t *millivolts)
{
    int32_t below_mv = 0;
    int32_t above_mv = 0;
    for (int below = code - 1; below > code - MAX_VCOM_GAP; below--) {
        if (!listed_millivolts(spec, below, &below_mv))
            continue;
        for (int above = code + 1; above <= below + MAX_VCOM_GAP; above++) {
            if (listed_millivolts(spec, above, &above_mv)) {
                *millivolts = below_mv + (above_mv - below_mv) * (code - below) / (above - below);
                return true;
            }
        }
    }
    return false;
}

enum code_status rail_millivolts(const struct chip *chip, enum knob rail, uint16_t code,
                                 int32_t *millivolts)
{
    if (listed_millivolts(&chip->knobs[rail], code, millivolts))
        return CODE_LISTED;
    const bool between = rail == KNOB_VCOM && interpolate(&chip->knobs[rail], code, millivolts);
    return between ? CODE_BETWEEN : CODE_UNKNOWN;
}

static size_t list_codes(const struct knob_spec *spec, struct listed list[MAX_LISTED])
{
    size_t count = 0;
    for (const struct code_range *range = spec->ranges; range && range->stride; range++)
        for (int step = 0; range->first + step * range->stride <= range->last; step++)
            list[count++] = (struct listed){(uint16_t)(range->first + step * range->stride),
                                            range->first_mv + step * range->step_mv};
    return count;
}

/* `side` is -1 for those below, 1 for those above and 0 for any. NULL when there is none. */
static const struct listed *nearest_listed(const struct listed *list, size_t count,
                                           int64_t millivolts, int side)
{
    const struct listed *best = NULL;
    for (const struct listed *at = list; at < list + count; at++) {
        const int64_t distance = at->millivolts - millivolts;
        if (distance * side >= 0 &&
            (!best || llabs(distance) < llabs(best->millivolts - millivolts)))
            best = at;
    }
    return best;
}

uint16_t rail_nearest_code(const struct chip *chip, enum knob rail, int32_t millivolts)
{
    struct listed list[MAX_LISTED];
    const struct listed *best =
        nearest_listed(list, list_codes(&chip->knobs[rail], list), millivolts, 0);
    return best ? best->code : 0;
}

static struct numeral volts(int32_t millivolts)
{
    return numeral(millivolts / 1000.0, 3);
}

static bool hint_neighbours(const struct listed *list, size_t count, int32_t millivolts,
                            struct diags *diags)
{
    const struct listed *below = nearest_listed(list, count, millivolts, -1);
    const struct listed *above = nearest_listed(list, count, millivolts, 1);
    if (below && above)
        return diag_hint(diags, "its neighbours are %sV and %sV", volts(below->millivolts).text,
                         volts(above->millivolts).text);
    const struct listed *lowest = nearest_listed(list, count, INT32_MIN, 0);
    const struct listed *highest = nearest_listed(list, count, INT32_MAX, 0);
    if (!lowest || !highest)
        return diag_hint(diags, "no voltage is published for it: give a code, as in raw(0x40)");
    if (lowest == highest)
        return diag_hint(diags, "only %sV is published for it", volts(lowest->millivolts).text);
    return diag_hint(diags, "it runs from %sV to %sV", volts(lowest->millivolts).text,
                     volts(highest->millivolts).text);
}

bool rail_code(const struct chip *chip, enum knob rail, int32_t millivolts, uint16_t *code,
               struct place place, struct diags *diags)
{
    struct listed list[MAX_LISTED];
    const size_t count = list_codes(&chip->knobs[rail], list);
    const struct listed *best = nearest_listed(list, count, millivolts, 0);
    if (best && best->millivolts == millivolts) {
        *code = best->code;
        return true;
    }
    diag_error(diags, place, "%s has no %s of %sV", chip->name, knob_name(rail),
               volts(millivolts).text);
    best = nearest_listed(list, count, -(int64_t)millivolts, 0);
    if (best && best->millivolts == -millivolts)
        diag_hint(diags, "did you mean %sV?", volts(best->millivolts).text);
    return hint_neighbours(list, count, millivolts, diags);
}
