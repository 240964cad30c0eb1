#include "base/csv/cells.h"

#include <math.h>
#include <string.h>

bool csv_has_column(const struct csv_table *table, size_t column)
{
    return table->columns[column].cell != CSV_ABSENT;
}

const char *csv_column_unit(const struct csv_table *table, size_t column)
{
    return table->columns[column].unit;
}

const char *csv_text(const struct csv_table *table, size_t column)
{
    size_t cell = table->columns[column].cell;
    static const char empty[2]; /* gcc warns of csv_is_missing's guarded look at a second byte */
    return cell < table->row.count ? table->row.cells[cell] : empty;
}

bool csv_is_missing(const struct csv_table *table, size_t column)
{
    const char *text = csv_text(table, column);
    if (*text && text[1] >= '0' && text[1] <= '9')
        return false;
    return strspn(text, "-") == strlen(text) || strcmp(text, "\xE2\x80\x93") == 0 ||
           strcmp(text, "\xE2\x80\x94") == 0 || csv_is_named(text, "na|nan|null|none");
}

bool csv_takes_any_unit(const struct csv_column *spec)
{
    return spec->any_unit || spec->dimension == DIMENSION_NONE;
}

bool csv_adopt_unit(struct csv_table *table, struct bound_column *column, const char *name,
                    const struct csv_unit **conversion, struct diags *diags)
{
    static const char *const own_units[] = {
        [DIMENSION_VOLTAGE] = "V",     [DIMENSION_TIME] = "ms",       [DIMENSION_FREQUENCY] = "Hz",
        [DIMENSION_TEMPERATURE] = "C", [DIMENSION_ENERGY] = "kJ/mol",
    };
    const struct csv_unit *unit = csv_find_unit(name);
    *conversion = unit && unit->dimension == column->spec->dimension ? unit : NULL;
    if (!*conversion && !csv_takes_any_unit(column->spec))
        return diag_error(diags, csv_place(table), "column '%s' is in '%s', but must hold %s",
                          column->heading, name, dimension_example(column->spec->dimension));
    const char *result = *conversion ? own_units[unit->dimension] : name;
    if (!*column->unit)
        snprintf(column->unit, sizeof column->unit, "%s", result);
    if (strcmp(column->unit, result) != 0)
        return diag_error(diags, csv_place(table), "column '%s' is in '%s' here, and in '%s' above",
                          column->heading, name, column->unit);
    return true;
}

void csv_note_mark(struct csv_table *table, const struct csv_numeral *numeral)
{
    uint32_t *line = numeral->mark == ',' ? &table->comma_line : &table->point_line;
    if (numeral->mark && !numeral->ambiguous && !*line)
        *line = table->row.line;
}

/* 1,830 is taken as a decimal unless the file speaks against that: by using the other mark for
 * decimals, or by a unit so small that thousands are as likely. */
static bool settle_mark(struct csv_table *table, size_t index, char mark,
                        const struct csv_unit *unit, struct diags *diags)
{
    uint32_t same = mark == ',' ? table->comma_line : table->point_line;
    uint32_t other = mark == ',' ? table->point_line : table->comma_line;
    bool usual = (mark == ',') == (csv_delimiter(table->reader) == ';');
    bool small_unit = unit && unit->per >= 1000;
    if (other || (!same && !usual && small_unit)) {
        diag_add(diags, SEVERITY_ERROR, csv_place(table),
                 "'%s' in column '%s' is ambiguous: its '%c' may mark decimals or thousands",
                 csv_text(table, index), table->columns[index].heading, mark);
        if (other)
            return diag_hint(diags,
                             "line %u has the other decimal mark; use one mark throughout, "
                             "and none for thousands",
                             other);
        return diag_hint(diags, "save the numbers without a mark for thousands");
    }
    if (!same && !usual && mark == ',' && !table->comma_was_assumed) {
        table->comma_was_assumed = true;
        diag_note(diags, csv_place(table),
                  "the comma in '%s', and in numbers like it, is read as "
                  "a decimal mark",
                  csv_text(table, index));
    }
    return true;
}

bool csv_number(struct csv_table *table, size_t column, double *value, struct diags *diags)
{
    struct bound_column *bound = &table->columns[column];
    const char *text = csv_text(table, column);
    struct csv_numeral numeral;
    if (!*text)
        return diag_error(diags, csv_place(table), "column '%s' is empty",
                          bound->heading ? bound->heading : bound->spec->names);
    if (!csv_scan_numeral(text, &numeral))
        return diag_error(diags, csv_place(table), "'%.60s' in column '%s' is not a number", text,
                          bound->heading);
    const struct csv_unit *unit = bound->conversion;
    if (*numeral.unit && !csv_adopt_unit(table, bound, numeral.unit, &unit, diags))
        return false;
    csv_note_mark(table, &numeral);
    if (numeral.ambiguous && !settle_mark(table, column, numeral.mark, unit, diags))
        return false;
    *value = unit ? (numeral.value + unit->offset) * unit->times / unit->per : numeral.value;
    if (fabs(*value) > 1e100)
        return diag_error(diags, csv_place(table), "'%s' in column '%s' is too large", text,
                          bound->heading);
    return true;
}
