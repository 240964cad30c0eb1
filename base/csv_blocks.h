/* A text stream as blocks of whole lines, each decoded by text_decode. For csv.c. */
#pragma once

#include "base/buf.h"
#include "base/diag.h"

/* Start with `stream` (which may be NULL) and any bytes already read in `raw`. */
struct csv_blocks {
    FILE *stream;
    struct buf raw;  /* read, but not yet decoded */
    struct buf text; /* the current block; empty at the end of the stream */
    size_t unit;     /* bytes in a code unit; 0 until the first block is read */
    bool big_endian;
};

/* `place` is where the new block starts, for errors. */
bool csv_blocks_next(struct csv_blocks *blocks, struct place place, struct diags *diags);
void csv_blocks_free(struct csv_blocks *blocks);

/* The delimiter that a `sep=;` line declares, or else the likeliest. */
char csv_guess_delimiter(const char *text);
/* The length of the `sep=;` line that spreadsheets take as the first, or 0. */
size_t csv_declaration_size(const char *text);
