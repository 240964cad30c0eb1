#include "lutc/pack/tape.h"

#include "formats/model/walk.h"

static uint32_t symbol_of(const struct slice *slice, bool with_rates)
{
    uint32_t symbol = slice->xon ? SYMBOL_XON : 0;
    for (enum lane lane = 0; lane < LANE_COUNT; lane++)
        symbol |= (uint32_t)slice->level[lane] << 2 * lane;
    return with_rates ? symbol | (uint32_t)slice->rate_code << SYMBOL_RATE_SHIFT : symbol;
}

enum level symbol_level(uint32_t symbol, enum lane lane)
{
    return (enum level)(symbol >> 2 * lane & 3);
}

bool tape_record(const struct timeline *timeline, uint32_t lanes, bool with_rates, size_t limit,
                 struct tape *tape)
{
    struct timeline_walk walk;
    struct slice slice;
    uint64_t end = 0;
    timeline_walk(timeline, lanes, &walk);
    /* Slices are counted too: alike ones join, and would otherwise go on without bound. */
    for (size_t slices = 0; timeline_next(&walk, &slice); slices++) {
        const uint32_t symbol = symbol_of(&slice, with_rates);
        if (!tape->count || tape->items[tape->count - 1].symbol != symbol)
            LIST_PUSH(tape)->symbol = symbol;
        tape->items[tape->count - 1].end = end += slice.frames;
        if (slices == limit)
            return false;
    }
    return true;
}

bool tape_equal(const struct tape *a, const struct tape *b)
{
    for (size_t i = 0; i < a->count && i < b->count; i++)
        if (a->items[i].end != b->items[i].end || a->items[i].symbol != b->items[i].symbol)
            return false;
    return a->count == b->count;
}

uint64_t tape_frames(const struct tape *tape)
{
    return tape->count ? tape->items[tape->count - 1].end : 0;
}

uint64_t stretch_frames(const struct tape *tape, size_t index)
{
    return tape->items[index].end - (index ? tape->items[index - 1].end : 0);
}

size_t tape_find(const struct tape *tape, uint64_t frame)
{
    size_t low = 0;
    size_t high = tape->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (tape->items[middle].end <= frame)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The tape has that period for as long as it matches itself shifted by it. */
uint16_t tape_repeats(const struct tape *tape, uint64_t start, uint64_t period, uint16_t most)
{
    if (start + 2 * period > tape_frames(tape))
        return 1;
    const uint64_t wanted = period * (most - 1U);
    size_t behind = tape_find(tape, start);
    size_t ahead = tape_find(tape, start + period);
    uint64_t matched = 0;
    while (matched < wanted && ahead < tape->count &&
           tape->items[behind].symbol == tape->items[ahead].symbol) {
        const uint64_t behind_end = tape->items[behind].end - start;
        const uint64_t ahead_end = tape->items[ahead].end - start - period;
        matched = behind_end < ahead_end ? behind_end : ahead_end;
        behind += behind_end == matched;
        ahead += ahead_end == matched;
    }
    return (uint16_t)(matched >= wanted ? most : 1 + matched / period);
}
