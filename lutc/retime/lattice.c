/* With the normal equations factored as R'R, the cost is |Rx - y|^2 plus a constant, and row i of
 * that involves only entries i and later. So entries can be settled one at a time, each near the
 * value that is best given those already settled, keeping the cheapest partial vectors. */
#include "lutc/retime/lattice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/mem.h"

/* Whole numbers tried on each side of the best real value. */
#define REACH 3

struct branch {
    double cost;
    size_t parent;
    uint16_t value;
};

void lattice_init(struct lattice *lattice, size_t size)
{
    *lattice = (struct lattice){size, mem_alloc(size * size, sizeof(double)),
                                mem_alloc(size, sizeof(double))};
}

void lattice_free(struct lattice *lattice)
{
    free(lattice->normal);
    free(lattice->right);
}

void lattice_wish_entry(struct lattice *lattice, size_t index, double target, double weight)
{
    lattice->normal[index * lattice->size + index] += weight;
    lattice->right[index] += weight * target;
}

void lattice_wish_sum(struct lattice *lattice, const double *coefficients, double target,
                      double weight)
{
    for (size_t i = 0; i < lattice->size; i++) {
        for (size_t j = i; j < lattice->size; j++)
            lattice->normal[i * lattice->size + j] += weight * coefficients[i] * coefficients[j];
        lattice->right[i] += weight * coefficients[i] * target;
    }
}

/* Cholesky, in place: the upper triangle becomes R, and the right side y. */
static void factor(struct lattice *lattice)
{
    const size_t size = lattice->size;
    for (size_t i = 0; i < size; i++) {
        double *row = lattice->normal + i * size;
        const double pivot = sqrt(fmax(row[i], 1e-300));
        for (size_t j = i; j < size; j++)
            row[j] /= pivot;
        row[i] = pivot;
        lattice->right[i] /= pivot;
        for (size_t k = i + 1; k < size; k++) {
            for (size_t j = k; j < size; j++)
                lattice->normal[k * size + j] -= row[k] * row[j];
            lattice->right[k] -= row[k] * lattice->right[i];
        }
    }
}

static int cheapest_first(const void *left, const void *right)
{
    const struct branch *a = left;
    const struct branch *b = right;
    if (a->cost != b->cost)
        return a->cost < b->cost ? -1 : 1;
    return a->parent != b->parent ? (a->parent < b->parent ? -1 : 1) : a->value - b->value;
}

static size_t add_branches(const struct lattice *lattice, size_t entry, const uint16_t *vector,
                           struct branch from, uint16_t most, struct branch *branches)
{
    const double *row = lattice->normal + entry * lattice->size;
    double wanted = lattice->right[entry];
    for (size_t j = entry + 1; j < lattice->size; j++)
        wanted -= row[j] * vector[j];
    const int below = (int)fmin(fmax(floor(wanted / row[entry]), 1), most);
    size_t count = 0;
    for (int value = below - REACH + 1; value <= below + REACH; value++) {
        const double miss = row[entry] * value - wanted;
        if (value >= 1 && value <= most)
            branches[count++] =
                (struct branch){from.cost + miss * miss, from.parent, (uint16_t)value};
    }
    return count;
}

size_t lattice_solve(struct lattice *lattice, uint16_t most, size_t width, uint16_t *vectors)
{
    const size_t size = lattice->size;
    uint16_t *previous = mem_alloc(width * size, sizeof *previous);
    struct branch branches[LATTICE_MAX_WIDTH * 2 * REACH];
    double costs[LATTICE_MAX_WIDTH] = {0};
    size_t kept = 1;
    factor(lattice);
    for (size_t entry = size; entry-- > 0;) {
        size_t count = 0;
        for (size_t i = 0; i < kept; i++)
            count += add_branches(lattice, entry, previous + i * size,
                                  (struct branch){costs[i], i, 0}, most, branches + count);
        qsort(branches, count, sizeof *branches, cheapest_first);
        kept = count < width ? count : width;
        for (size_t i = 0; i < kept; i++) {
            memcpy(vectors + i * size, previous + branches[i].parent * size,
                   size * sizeof *vectors);
            vectors[i * size + entry] = branches[i].value;
            costs[i] = branches[i].cost;
        }
        memcpy(previous, vectors, kept * size * sizeof *vectors);
    }
    free(previous);
    return kept;
}
