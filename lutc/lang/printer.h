/* What the parts of the decompiler share. */
#pragma once

#include "lutc/lang/print.h"

#define INDENT "    "

struct printer {
    const struct document *document;
    const char **names; /* for each waveform: a valid name that no other has */
    enum print_style style;
    struct buf *out;
};

/* print_tables.c */
void print_rate(const struct setting *setting, uint8_t group, struct buf *out);
void print_tables(const struct setting *setting, struct buf *out);
/* The groups of one table, indented twice, for the otp block's border. */
void print_border_groups(const struct setting *setting, struct buf *out);

/* print.c */
void print_text(const uint8_t *text, size_t size, struct buf *out);
void print_dead(const struct printer *printer, const bool *given, const uint8_t *values,
                size_t size);

/* print_otp.c */
void print_otp(const struct printer *printer);
