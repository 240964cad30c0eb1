/* Made-up films that share no equation with the model under test. All run from about L* 21 to 67,
 * darken faster than they whiten, and double their speed every 14 C. */
#pragma once

#include <stddef.h>

#include "base/buf.h"

#define POPULATIONS 5

enum other_kind {
    /* Pigment of five mobilities, the fastest 2.5 times the slowest, drifts between two walls above
     * a threshold voltage, at a speed that builds up with a lag. These differ in how its mean
     * position sets the lightness. */
    LINEAR_IN_REFLECTANCE,
    SMOOTHSTEP_IN_LIGHTNESS,
    BEER_LAMBERT,
    /* Logistic in reflectance, with a threshold and a dead time. */
    LOGISTIC,
    /* In reflectance; one is four times as slow as the other. */
    TWO_EXPONENTIALS,
    /* In lightness, at a speed that goes with the hyperbolic sine of the voltage. */
    GOMPERTZ,
    OTHER_KIND_COUNT,
};

struct other_pixel {
    enum other_kind kind;
    double position[POPULATIONS]; /* 0 is black and 1 white */
    double velocity;
};

struct other_pixel other_pixel_at(enum other_kind kind, double lightness);
void other_drive(struct other_pixel *pixel, double volts, double ms, double celsius);
double other_lightness(const struct other_pixel *pixel);
/* With an instrument's 0.3 L* of noise. */
double other_measure(const struct other_pixel *pixel, unsigned short seed[3]);

/* Appends a CSV of random pulses: 6 to 15 V, 10 to 500 ms. Half start from black or white, and
 * half from a grey that an unrecorded pulse made, so that L* alone does not tell the state. */
void other_readings(enum other_kind kind, size_t count, double low_c, double high_c,
                    unsigned short seed_number, struct buf *csv);
