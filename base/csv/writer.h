/* Writes CSV that a spreadsheet opens without running any of it. Start from {.out = &buf}; to
 * stream, write the buffer out and truncate it between rows. */
#pragma once

#include <stdbool.h>

#include "base/buf.h"

struct csv_writer {
    struct buf *out;
    bool row_started;
};

/* Text that a spreadsheet would take for a formula (=1+1, -x, @a) gets an apostrophe in front,
 * which csv_text takes off again. NULL is an empty cell. */
void csv_put_text(struct csv_writer *writer, const char *text);
/* At most `decimals` decimals. An empty cell when the value is not finite. */
void csv_put_number(struct csv_writer *writer, double value, int decimals);
void csv_end_row(struct csv_writer *writer);
/* A whole row of text, such as a header. */
void csv_put_row(struct csv_writer *writer, const char *const *cells, size_t count);

/* Whether csv_put_text puts an apostrophe before this text. */
bool csv_needs_guard(const char *text);
