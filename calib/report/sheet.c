#include "calib/report/sheet.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/gnuplot.h"
#include "base/text.h"

#define TEXT_COLUMNS 96
#define FACT_NAME_COLUMNS 20

const char *sheet_fixed(struct sheet *sheet, double value, int decimals)
{
    if (!isfinite(value))
        return "-";
    if (fabs(value) >= 1e12)
        return sheet_text(sheet, "%.4g", value);
    return sheet_text(sheet, "%.*f", decimals, fabs(value) < 0.5 * pow(10, -decimals) ? 0 : value);
}

const char *sheet_digits(struct sheet *sheet, double value, int digits)
{
    double decimals = value == 0 ? 0 : digits - 1 - floor(log10(fabs(value)));
    return sheet_fixed(sheet, value, (int)fmin(fmax(decimals, 0), 15));
}

const char *sheet_probability(struct sheet *sheet, double p)
{
    return p < 0.001 ? "< 0.001" : sheet_fixed(sheet, p, 3);
}

/* A lot's name must not be able to move a terminal's cursor. */
static void put_plain(struct buf *out, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        buf_byte(out, iscntrl((unsigned char)text[i]) ? ' ' : (uint8_t)text[i]);
}

/* The line already holds `indent` columns, and the lines that follow are indented as far. */
static void put_wrapped(struct buf *out, const char *text, size_t indent)
{
    for (size_t column = indent; *text; text += strspn(text, " ")) {
        size_t size = strcspn(text, " ");
        size_t width = text_width(text, size);
        if (column > indent && column + 1 + width > TEXT_COLUMNS) {
            buf_printf(out, "\n%*s", (int)indent, "");
            column = indent;
        } else if (column > indent) {
            buf_byte(out, ' ');
            column++;
        }
        put_plain(out, text, size);
        column += width;
        text += size;
    }
    buf_byte(out, '\n');
}

static void close_facts(struct sheet *sheet)
{
    if (sheet->in_facts && sheet->html)
        html_facts_end(sheet->out);
    sheet->in_facts = false;
}

void sheet_begin(struct sheet *sheet, const char *title, const char *subtitle)
{
    if (sheet->html)
        html_begin(sheet->out, title, subtitle);
}

void sheet_end(struct sheet *sheet)
{
    close_facts(sheet);
    if (sheet->html)
        html_end(sheet->out, "epd-calib");
    free(sheet->cells.items);
    arena_free(&sheet->arena);
}

void sheet_verdict(struct sheet *sheet, enum html_tone tone, const char *word, const char *why)
{
    if (sheet->html)
        html_verdict(sheet->out, tone, word, "%s", why);
    else
        put_wrapped(sheet->out, sheet_text(sheet, "%s: %s", word, why), 0);
}

void sheet_cautions(struct sheet *sheet, const struct diags *cautions)
{
    for (size_t i = 0; sheet->html && i < cautions->count; i++) {
        const char *message = cautions->items[i].message;
        html_notice(sheet->out, TONE_WARN, "%c%s.", toupper((unsigned char)*message), message + 1);
    }
}

void sheet_heading(struct sheet *sheet, const char *text)
{
    close_facts(sheet);
    if (sheet->html)
        html_heading(sheet->out, text);
    else
        buf_printf(sheet->out, "\n%s\n", text);
}

void sheet_paragraph(struct sheet *sheet, const char *text)
{
    close_facts(sheet);
    if (sheet->html) {
        html_paragraph(sheet->out, "%s", text);
        return;
    }
    buf_puts(sheet->out, "  ");
    put_wrapped(sheet->out, text, 2);
}

void sheet_fact(struct sheet *sheet, const char *name, const char *text)
{
    if (!sheet->html) {
        buf_printf(sheet->out, "  %-*s", FACT_NAME_COLUMNS, name);
        put_wrapped(sheet->out, text, 2 + FACT_NAME_COLUMNS);
        return;
    }
    if (!sheet->in_facts)
        html_facts_begin(sheet->out);
    sheet->in_facts = true;
    html_fact(sheet->out, name, "%s", text);
}

bool sheet_plot(struct sheet *sheet, struct buf script, const char *caption, struct diags *diags)
{
    struct buf picture = {0};
    close_facts(sheet);
    bool ok = gnuplot_run(&script, &picture, diags);
    if (ok)
        html_figure(sheet->out, picture_svg_element(&picture), caption);
    buf_free(&picture);
    buf_free(&script);
    return ok;
}

void sheet_table_begin(struct sheet *sheet, const struct html_column *columns)
{
    close_facts(sheet);
    sheet->table = sheet->html ? html_table_begin(sheet->out, columns)
                               : (struct html_table){.columns = columns};
    sheet->cells.count = 0;
    for (const struct html_column *column = columns; !sheet->html && column->title; column++)
        *LIST_PUSH(&sheet->cells) = column->title;
}

void sheet_cell(struct sheet *sheet, enum html_tone tone, const char *text)
{
    if (sheet->html)
        html_cell(&sheet->table, tone, "%s", text);
    else
        *LIST_PUSH(&sheet->cells) = text;
}

static size_t cell_width(const struct sheet *sheet, size_t index)
{
    return text_width(sheet->cells.items[index], strlen(sheet->cells.items[index]));
}

static void put_cell(struct sheet *sheet, size_t index, size_t columns)
{
    size_t column = index % columns;
    size_t width = 0;
    for (size_t i = column; i < sheet->cells.count; i += columns)
        width = cell_width(sheet, i) > width ? cell_width(sheet, i) : width;
    int padding = (int)(width - cell_width(sheet, index));
    bool numeric = sheet->table.columns[column].numeric;
    struct buf *out = sheet->out;
    buf_printf(out, "  %*s", numeric ? padding : 0, "");
    put_plain(out, sheet->cells.items[index], strlen(sheet->cells.items[index]));
    buf_printf(out, "%*s", numeric ? 0 : padding, "");
    if (column + 1 < columns)
        return;
    while (out->data[out->size - 1] == ' ')
        buf_truncate(out, out->size - 1);
    buf_byte(out, '\n');
}

void sheet_table_end(struct sheet *sheet)
{
    if (sheet->html) {
        html_table_end(&sheet->table);
        return;
    }
    size_t columns = 1;
    while (sheet->table.columns[columns].title)
        columns++;
    for (size_t i = 0; i < sheet->cells.count; i++)
        put_cell(sheet, i, columns);
}
