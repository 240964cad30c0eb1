#include "base/csv/writer.h"

#include <csv.h>
#include <math.h>
#include <string.h>

#include "base/quantity.h"

static void start_cell(struct csv_writer *writer)
{
    if (writer->row_started)
        buf_byte(writer->out, ',');
    writer->row_started = true;
}

/* Apostrophes are looked through, so that text that starts with one survives a round trip. */
bool csv_needs_guard(const char *text)
{
    text += strspn(text, "' ");
    return *text && strchr("=+-@\t\r\n", *text);
}

static void put_quoted(struct buf *out, const char *text)
{
    size_t size = csv_write(NULL, 0, text, strlen(text));
    char *quoted = mem_alloc(size, 1);
    csv_write(quoted, size, text, strlen(text));
    buf_append(out, quoted, size);
    free(quoted);
}

/* Every delimiter that a spreadsheet might split on is quoted, or "a;=1+1" would hide a formula. */
void csv_put_text(struct csv_writer *writer, const char *text)
{
    start_cell(writer);
    if (!text || !*text)
        return;
    char *guarded = csv_needs_guard(text) ? mem_printf("'%s", text) : NULL;
    const char *cell = guarded ? guarded : text;
    if (strpbrk(cell, ",;|\"\t\r\n") || cell[0] == ' ' || cell[strlen(cell) - 1] == ' ')
        put_quoted(writer->out, cell);
    else
        buf_puts(writer->out, cell);
    free(guarded);
}

void csv_put_number(struct csv_writer *writer, double value, int decimals)
{
    start_cell(writer);
    if (isfinite(value))
        buf_puts(writer->out, numeral(value, decimals).text);
}

void csv_end_row(struct csv_writer *writer)
{
    buf_byte(writer->out, '\n');
    writer->row_started = false;
}

void csv_put_row(struct csv_writer *writer, const char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        csv_put_text(writer, cells[i]);
    csv_end_row(writer);
}
