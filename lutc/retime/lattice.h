/* Least squares in whole numbers: the vectors x, within bounds, that come nearest to satisfying a
 * set of weighted linear wishes. Rounding each entry alone would break the wishes that tie several.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define LATTICE_MAX_WIDTH 192

struct lattice {
    size_t size;
    double *normal; /* size x size: the normal equations */
    double *right;
};

void lattice_init(struct lattice *lattice, size_t size);
void lattice_free(struct lattice *lattice);

/* Adds weight * (x[index] - target)^2 to the cost. Every entry needs one such wish. */
void lattice_wish_entry(struct lattice *lattice, size_t index, double target, double weight);
/* Adds weight * (coefficients . x - target)^2. */
void lattice_wish_sum(struct lattice *lattice, const double *coefficients, double target,
                      double weight);

/* Writes up to `width` vectors of `size` entries from 1 to `most`, the best first, and returns
 * how many. Entries are settled from the last to the first, so put those with most freedom first.
 * Spoils the wishes. */
size_t lattice_solve(struct lattice *lattice, uint16_t most, size_t width, uint16_t *vectors);
