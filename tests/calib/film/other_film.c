#include "tests/calib/film/other_film.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define BLACK_L 21.0
#define WHITE_L 67.0
#define THRESHOLD_VOLTS 3.0
#define LAG_MS 9.0
#define CROSSING_MS 190.0 /* at 15 V and 25 C, towards white */
#define DEAD_MS 6.0
#define STEP_MS 0.5
#define NOISE_L 0.3

static double cube(double lightness)
{
    return pow((lightness + 16) / 116, 3);
}

static double lightness_at(enum other_kind kind, double position)
{
    if (kind == SMOOTHSTEP_IN_LIGHTNESS)
        return BLACK_L + (WHITE_L - BLACK_L) * position * position * (3 - 2 * position);
    if (kind == GOMPERTZ)
        return BLACK_L + (WHITE_L - BLACK_L) * position;
    if (kind == LOGISTIC)
        position = 1 / (1 + exp(4 - 8 * position));
    double share = kind == BEER_LAMBERT ? expm1(-2.5 * position) / expm1(-2.5) : position;
    share = kind == BEER_LAMBERT ? share * share : share;
    return 116 * cbrt(cube(BLACK_L) + (cube(WHITE_L) - cube(BLACK_L)) * share) - 16;
}

struct other_pixel other_pixel_at(enum other_kind kind, double lightness)
{
    double low = 0;
    double high = 1;
    for (int i = 0; i < 40; i++) {
        double middle = (low + high) / 2;
        *(lightness_at(kind, middle) < lightness ? &low : &high) = middle;
    }
    return (struct other_pixel){kind, {low, low, low, low, low}, 0};
}

static double above_threshold(double volts)
{
    return fmax(fabs(volts) - THRESHOLD_VOLTS, 0) / (15 - THRESHOLD_VOLTS);
}

static void drift(struct other_pixel *pixel, double volts, double ms, double warmth)
{
    static const double mobility[POPULATIONS] = {0.6, 0.8, 1, 1.25, 1.5};
    double wanted = (volts > 0 ? -1.25 : 1) * above_threshold(volts) * warmth / CROSSING_MS;
    int steps = (int)ceil(ms / STEP_MS);
    /* Pigment does not coast. */
    if (wanted * pixel->velocity <= 0)
        pixel->velocity = 0;
    for (int step = 0; step < steps; step++) {
        pixel->velocity += (wanted - pixel->velocity) * -expm1(-ms / steps * warmth / LAG_MS);
        for (size_t i = 0; i < POPULATIONS; i++)
            pixel->position[i] =
                fmin(fmax(pixel->position[i] + mobility[i] * pixel->velocity * ms / steps, 0), 1);
    }
}

/* The share of the swing that is done after a pulse, from the share that was done before it. */
static double advance(enum other_kind kind, size_t population, double done, double volts, double ms,
                      double speed)
{
    double moving_ms = fmax(ms - DEAD_MS, 0) * speed;
    if (kind == LOGISTIC)
        return fmin(done + above_threshold(volts) * moving_ms / 200, 1);
    if (kind == TWO_EXPONENTIALS)
        return 1 - (1 - done) *
                       exp(-pow(fabs(volts) / 15, 1.5) * moving_ms / (population < 3 ? 40 : 160));
    double foot = exp(-4);
    double dose = sinh(fabs(volts) / 9) / sinh(15.0 / 9) * speed * ms / 40;
    return (pow(foot + (1 - foot) * done, exp(-dose)) - foot) / (1 - foot);
}

void other_drive(struct other_pixel *pixel, double volts, double ms, double celsius)
{
    double warmth = exp2((celsius - 25) / 14);
    if (pixel->kind < LOGISTIC) {
        drift(pixel, volts, ms, warmth);
        return;
    }
    for (size_t i = 0; i < POPULATIONS; i++) {
        double *at = &pixel->position[i];
        *at = volts > 0 ? 1 - advance(pixel->kind, i, 1 - *at, volts, ms, 1.2 * warmth)
                        : advance(pixel->kind, i, *at, volts, ms, warmth);
    }
}

double other_lightness(const struct other_pixel *pixel)
{
    double sum = 0;
    for (size_t i = 0; i < POPULATIONS; i++)
        sum += pixel->position[i];
    return lightness_at(pixel->kind, sum / POPULATIONS);
}

double other_measure(const struct other_pixel *pixel, unsigned short seed[3])
{
    double radius = sqrt(-2 * log1p(-erand48(seed)));
    return other_lightness(pixel) + NOISE_L * radius * cos(2 * M_PI * erand48(seed));
}

void other_readings(enum other_kind kind, size_t count, double low_c, double high_c,
                    unsigned short seed_number, struct buf *csv)
{
    unsigned short seed[3] = {7, seed_number, seed_number};
    buf_puts(csv, "volts,ms,temp_c,l_before,l_after\n");
    for (size_t i = 0; i < count; i++) {
        double volts = (i % 2 ? 1 : -1) * round(6 + 9 * erand48(seed));
        double ms = round(10 * pow(50, erand48(seed)));
        double celsius = round(low_c + (high_c - low_c) * erand48(seed));
        bool from_white = i % 4 < 2 ? volts > 0 : erand48(seed) < 0.5;
        struct other_pixel pixel = other_pixel_at(kind, from_white ? WHITE_L : BLACK_L);
        if (i % 4 >= 2) {
            other_drive(&pixel, from_white ? 15 : -15, 20 + 140 * erand48(seed), 25);
            other_drive(&pixel, 0, STEP_MS, 25);
        }
        buf_printf(csv, "%g,%g,%g,%.2f,", volts, ms, celsius, other_measure(&pixel, seed));
        other_drive(&pixel, volts, ms, celsius);
        buf_printf(csv, "%.2f\n", other_measure(&pixel, seed));
    }
}
