/* Made-up films that share no equation with the model under test. Pigment of five mobilities
 * drifts between two walls, above a threshold voltage, at a speed that builds up with a lag and
 * doubles every 14 C. Its mean position sets the lightness through one of three optics. */
#pragma once

#include <stddef.h>

#include "base/buf.h"

#define POPULATIONS 5

enum other_optics {
    LINEAR_IN_REFLECTANCE,
    SMOOTHSTEP_IN_LIGHTNESS,
    BEER_LAMBERT,
    OTHER_OPTICS_COUNT,
};

struct other_pixel {
    enum other_optics optics;
    double position[POPULATIONS]; /* 0 is black and 1 white */
    double velocity;
};

struct other_pixel other_pixel_at(enum other_optics optics, double lightness);
void other_drive(struct other_pixel *pixel, double volts, double ms, double celsius);
double other_lightness(const struct other_pixel *pixel);
/* With an instrument's 0.3 L* of noise. */
double other_measure(const struct other_pixel *pixel, unsigned short seed[3]);

/* Appends a CSV of random pulses: 6 to 15 V, 10 to 500 ms. Half start from black or white, and
 * half from a grey that an unrecorded pulse made, so that L* alone does not tell the state. */
void other_readings(enum other_optics optics, size_t count, double low_c, double high_c,
                    unsigned short seed_number, struct buf *csv);
