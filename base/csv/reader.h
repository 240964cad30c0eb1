/* CSV as a stream of rows, on libcsv. This layer settles the encoding and the delimiter, and knows
 * nothing of headers or numbers: for those see csv_table.h. Memory does not grow with the file. */
#pragma once

#include "base/diag.h"

#define CSV_MAX_ROW_BYTES ((size_t)1 << 20)
#define CSV_MAX_CELLS 16384
/* Each line is one cell. */
#define CSV_NO_DELIMITER '\0'

struct csv_reader;

/* Valid until the next call on its reader. The caller may change the cells in place. */
struct csv_row {
    char **cells;       /* UTF-8, unquoted, without the blanks around them */
    size_t count;       /* at least 1 */
    uint32_t line;      /* where the row starts, from 1 */
    uint32_t last_line; /* later than `line` when a quoted cell holds a line break */
};

enum csv_status {
    CSV_ROW,
    CSV_END,
    CSV_FAILED, /* with an error */
};

/* NULL, with an error. "-" is standard input. `path` is borrowed. */
struct csv_reader *csv_open(const char *path, struct diags *diags);
/* For a caller that has read `head` from `stream` to see what it is. `stream` stays the caller's,
 * and is NULL when `head` is the whole file. `name` is borrowed. */
struct csv_reader *csv_open_stream(FILE *stream, const char *name, const uint8_t *head,
                                   size_t head_size, struct diags *diags);
/* Takes NULL. */
void csv_close(struct csv_reader *reader);

/* The next row in which some cell is not empty. Titles and comments are rows like any other. */
enum csv_status csv_next(struct csv_reader *reader, struct csv_row *row, struct diags *diags);

const char *csv_name(const struct csv_reader *reader);
/* At first, the one of tab, ';', '|' and ',' that splits the first lines most evenly. */
char csv_delimiter(const struct csv_reader *reader);

/* Both go back to the first line and take another delimiter. After csv_preview the rows end with
 * the first block of the file (64 KiB or so); after csv_restart they run to its end. Call either
 * only before the first csv_next, or during a preview. */
void csv_preview(struct csv_reader *reader, char delimiter);
void csv_restart(struct csv_reader *reader, char delimiter);
