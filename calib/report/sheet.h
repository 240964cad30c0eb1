/* A report that is written once and comes out as terminal text or as an HTML page, so the two
 * cannot disagree. All strings are plain text. Start from {.out = &buf, .html = ...}. */
#pragma once

#include "base/arena.h"
#include "base/diag.h"
#include "otp/report/html.h"

struct sheet {
    struct buf *out;
    bool html;
    bool in_facts;
    /* The open table, whose text is held back until the widths are known. */
    struct html_table table;
    struct {
        const char **items;
        size_t count;
        size_t capacity;
    } cells;
    struct arena arena;
};

void sheet_begin(struct sheet *sheet, const char *title, const char *subtitle);
/* Also releases what the sheet holds, other than `out`. */
void sheet_end(struct sheet *sheet);

/* A string that lasts until sheet_end. */
#define sheet_text(sheet, ...) arena_printf(&(sheet)->arena, __VA_ARGS__)
/* Fixed decimals, or "-" when the value is not finite. */
const char *sheet_fixed(struct sheet *sheet, double value, int decimals);
/* At least that many significant digits, without an exponent; "-" likewise. */
const char *sheet_digits(struct sheet *sheet, double value, int digits);
/* "0.896", or "< 0.001". */
const char *sheet_probability(struct sheet *sheet, double p);

void sheet_verdict(struct sheet *sheet, enum html_tone tone, const char *word, const char *why);
/* On a page only: a terminal gets them on standard error. */
void sheet_cautions(struct sheet *sheet, const struct diags *cautions);
void sheet_heading(struct sheet *sheet, const char *text);
void sheet_paragraph(struct sheet *sheet, const char *text);
void sheet_fact(struct sheet *sheet, const char *name, const char *text);
/* On a page only. Runs `script` through gnuplot, and frees it. */
bool sheet_plot(struct sheet *sheet, struct buf script, const char *caption, struct diags *diags);

void sheet_table_begin(struct sheet *sheet, const struct html_column *columns);
/* `text` must last until the table ends. */
void sheet_cell(struct sheet *sheet, enum html_tone tone, const char *text);
void sheet_table_end(struct sheet *sheet);
