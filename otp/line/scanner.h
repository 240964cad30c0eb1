/* The operator's input, a line at a time and without ever blocking the stations.
 *
 *     SERIAL                on the station that is next
 *     station NAME: SERIAL  on that station
 *     station NAME          the next serial is on that station; a bar code on its fixture
 *     resume NAME           puts a stopped station back to work
 */
#pragma once

#include <stdbool.h>

#include "base/buf.h"

/* A longer line is cut to this, which is still too long to be taken for a serial. */
#define SCAN_MAX_BYTES 256
#define SCANNER_MAX_UTF16_BYTES ((size_t)16 << 20)

/* Start from {0}. */
struct scanner {
    struct buf bytes;
    size_t taken;
    bool begun;
    bool is_utf16; /* a saved list, which is decoded once it has all come */
    bool ended;
};

enum scan_kind {
    SCAN_SERIAL,
    SCAN_STATION,
    SCAN_RESUME,
};

struct scan_line {
    enum scan_kind kind;
    char station[3 * SCAN_MAX_BYTES + 1]; /* "" when none is named */
    char serial[3 * SCAN_MAX_BYTES + 1];  /* in UTF-8, which may be three bytes for one */
};

/* A `size` of 0 is the end of the input. */
void scanner_feed(struct scanner *scanner, const uint8_t *data, size_t size);
/* False when no whole line is waiting. Blank lines are passed over. */
bool scanner_next(struct scanner *scanner, struct scan_line *line);
void scanner_free(struct scanner *scanner);
