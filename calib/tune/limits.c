#include "calib/tune/limits.h"

#include <math.h>

/* A colour difference of 2 is the usual limit for ghosting, being hard to see. */
#define UNNOTICED_L 2.0
/* What is left for the search when the margin alone would use that up. */
#define LEAST_ROOM_L 0.5

struct limits limits_unset(void)
{
    return (struct limits){NAN, NAN, NAN, {NAN, NAN}, NAN, NAN};
}

static void fall_back(double *limit, double fallback)
{
    if (isnan(*limit))
        *limit = fallback;
}

void limits_complete(struct limits *limits, const struct film *film, const struct optics *input)
{
    fall_back(&limits->margin, film->cross_validated_rms);
    double room = fmax(UNNOTICED_L, limits->margin + LEAST_ROOM_L);
    fall_back(&limits->white, input->white - room);
    fall_back(&limits->black, input->black + room);
    fall_back(&limits->ghost, fmax(room, input->ghost + limits->margin + LEAST_ROOM_L / 2));
    fall_back(&limits->grey_tolerance, room);
    for (size_t i = 0; i < input->grey_count; i++)
        fall_back(&limits->greys[i], input->greys[i]);
}

static double excess(const struct limits *limits, double over)
{
    return over + limits->margin > 0 ? over + limits->margin : 0;
}

static double grey_excess(const struct limits *limits, const struct optics *optics, size_t grey)
{
    return excess(limits, fabs(optics->greys[grey] - limits->greys[grey]) - limits->grey_tolerance);
}

double limits_shortfall(const struct limits *limits, const struct optics *optics)
{
    double sum = excess(limits, limits->white - optics->white) +
                 excess(limits, optics->black - limits->black) +
                 excess(limits, optics->ghost - limits->ghost);
    for (size_t i = 0; i < optics->grey_count; i++)
        sum += grey_excess(limits, optics, i);
    return sum;
}

static void add_miss(struct buf *out, const char *what, double value, const char *side,
                     double needed)
{
    buf_printf(out, "%s%s %.1f, where %s %.1f is needed", out->size ? "; " : "", what, value, side,
               needed);
}

void limits_explain(const struct limits *limits, const struct optics *optics, struct buf *out)
{
    if (excess(limits, limits->white - optics->white) > 0)
        add_miss(out, "white", optics->white, "at least", limits->white + limits->margin);
    if (excess(limits, optics->black - limits->black) > 0)
        add_miss(out, "black", optics->black, "at most", limits->black - limits->margin);
    if (excess(limits, optics->ghost - limits->ghost) > 0)
        add_miss(out, "ghosting", optics->ghost, "at most", limits->ghost - limits->margin);
    double reach = limits->grey_tolerance - limits->margin;
    for (size_t i = 0; i < optics->grey_count; i++) {
        bool light = optics->greys[i] > limits->greys[i];
        if (grey_excess(limits, optics, i) > 0)
            add_miss(out, i == 0 ? "dark grey" : "light grey", optics->greys[i],
                     light ? "at most" : "at least", limits->greys[i] + (light ? reach : -reach));
    }
}

json_t *limits_to_json(const struct limits *limits, size_t grey_count)
{
    json_t *greys = json_array();
    for (size_t i = 0; i < grey_count; i++)
        json_array_append_new(greys, json_rounded(limits->greys[i], 2));
    return json_pack("{so so so so so so}", "white", json_rounded(limits->white, 2), "black",
                     json_rounded(limits->black, 2), "greys", greys, "grey_tolerance",
                     json_rounded(limits->grey_tolerance, 2), "ghost",
                     json_rounded(limits->ghost, 2), "margin", json_rounded(limits->margin, 2));
}
