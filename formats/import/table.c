/* From symbols to a table: what is stored, corrected by what the driver is seen to send. */
#include "formats/import/table.h"

#include <ctype.h>
#include <stdlib.h>

#include "formats/import/command_list.h"
#include "formats/import/roles.h"
#include "formats/import/symbol.h"
#include "formats/import/syntax/eval.h"

/* A definition is NULL for a register that the set leaves out. */
struct named {
    struct definition *definitions[ULTRACHIP_LUT_COUNT];
    struct value values[ULTRACHIP_LUT_COUNT];
    size_t count;
};

void table_free(struct table *table)
{
    free(table->items);
    *table = (struct table){0};
}

static bool all_zero(const uint8_t *bytes, size_t from, size_t to)
{
    while (from < to && bytes[from] == 0)
        from++;
    return from >= to;
}

/* A byte that is patched leaves a table worth reading. One that is filled or grown does not. */
static bool check_unchanged(const struct unit *unit, const struct definition *definition,
                            const struct value *value, struct diags *diags)
{
    const struct token *name = &definition->name;
    const struct definition *function = definition_function(definition);
    for (const struct definition *other = unit_named(unit, name->text, name->length); other;
         other = other->namesake) {
        const struct definition *scope = definition_function(other);
        bool elsewhere = function ? scope != function : !definition->is_variable && scope;
        if (other->kind != DEFINITION_CHANGE || (elsewhere && !token_is(other->body.from - 1, ".")))
            continue;
        if (!token_is(other->body.from + 1, "[") || all_zero(value->bytes, 0, value->size)) {
            diag_add(diags, SEVERITY_ERROR, token_place(&other->name), "'%.*s' is built at run time",
                     TOKEN_TEXT(name));
            return diag_hint(diags, "the file is never run; import a capture of the bus instead");
        }
        diag_warning(diags, token_place(&other->name),
                     "'%.*s' is changed here at run time, and is read as it starts", TOKEN_TEXT(name));
        break;
    }
    return true;
}

static bool read_list(struct unit *unit, struct definition *definition, struct value *value,
                      struct diags *diags)
{
    const struct token *name = &definition->name;
    if (definition->kind == DEFINITION_VALUE && !eval_definition(unit, definition, value, diags))
        return false;
    if (!value->is_list)
        return diag_error(diags, token_place(name), "'%.*s' is not a list of bytes",
                          TOKEN_TEXT(name));
    return check_unchanged(unit, definition, value, diags);
}

static void add_send(struct table *table, const struct send *send)
{
    *LIST_PUSH(table) = (struct table_write){send->command, (const uint8_t *)buf_text(&send->data),
                                             send->data.size, send->at};
}

static bool is_lut_command(uint8_t command)
{
    return command == SOLOMON_LUT ||
           (command >= ULTRACHIP_FIRST_LUT && command < ULTRACHIP_FIRST_LUT + ULTRACHIP_LUT_COUNT);
}

static bool sets_rail_or_rate(uint8_t command, enum family family)
{
    for (size_t i = 0; i < chip_count(); i++)
        for (const struct register_spec *spec = chip_at(i)->registers;
             chip_at(i)->family == family && spec->size; spec++)
            if (spec->command == command)
                return true;
    return false;
}

static bool report_uncertain(const struct send *send, enum severity severity, struct diags *diags)
{
    diag_add(diags, severity, token_place(send->unknown_at ? send->unknown_at : send->at),
             "what is sent to 0x%02X is settled only at run time%s", send->command,
             severity == SEVERITY_ERROR ? "" : ", and is left out");
    if (severity == SEVERITY_ERROR)
        diag_add_hint(diags, "name the arrays instead, or import a capture of the bus");
    return severity != SEVERITY_ERROR;
}

/* The commands of one function, with the data that is written in it. */
static bool read_function(struct driver *driver, const struct definition *function,
                          struct table *table, struct diags *diags)
{
    const struct sends *sends = &driver->sends;
    table->shape = TABLE_COMMANDS;
    for (size_t i = 0; i < sends->count; i++) {
        const struct send *send = &sends->items[i];
        if (send->function == function && !send->unknown_at && !send->is_conditional)
            add_send(table, send);
    }
    enum family family = FAMILY_SOLOMON;
    bool has_lut = table_family(table, &family);
    for (size_t i = 0; i < sends->count; i++) {
        const struct send *send = &sends->items[i];
        if (send->function != function || (!send->unknown_at && !send->is_conditional))
            continue;
        if (is_lut_command(send->command) && !(has_lut && family == FAMILY_SOLOMON &&
                                               send->command != SOLOMON_LUT))
            return report_uncertain(send, SEVERITY_ERROR, diags);
        if (has_lut && sets_rail_or_rate(send->command, family))
            report_uncertain(send, SEVERITY_WARNING, diags);
    }
    return has_lut || diag_error(diags, token_place(table->at), "'%.*s' sends no LUT of its own",
                                 TOKEN_TEXT(table->at));
}

/* One array that the driver deals out to the UltraChip registers. */
static bool read_blob(const struct driver *driver, const struct definition *definition,
                      struct table *table)
{
    bool seen[UINT8_MAX + 1] = {0};
    size_t bytes = 0;
    for (size_t i = 0; i < driver->sends.count; i++) {
        const struct send *send = &driver->sends.items[i];
        if (send->table != definition || send->unknown_at || seen[send->command])
            continue;
        seen[send->command] = true;
        bytes += is_lut_command(send->command) ? send->data.size : 0;
        add_send(table, send);
    }
    enum family family = FAMILY_SOLOMON;
    table->shape = TABLE_SET;
    if (table_family(table, &family) && family == FAMILY_ULTRACHIP && bytes <= definition->value.size)
        return true;
    table->count = 0;
    return false;
}

static bool read_array(struct driver *driver, const struct definition *definition,
                       const struct value *value, struct table *table, struct diags *diags)
{
    struct unit *unit = &driver->unit;
    if (read_blob(driver, definition, table))
        return true;
    table->shape = TABLE_BYTES;
    *LIST_PUSH(table) = (struct table_write){0, value->bytes, value->size, table->at};
    bool fits_as_bytes = table_fits(table, NULL);
    bool is_whole = false;
    const struct list_form *form = command_list_form(value, unit->language, &is_whole);
    if (!form || (fits_as_bytes && !is_whole))
        return true;
    struct table list = {TABLE_COMMANDS, .at = table->at};
    struct diags remarks = {0};
    bool ok = command_list_add(form, value, table->at, unit, &list, &remarks);
    if (!fits_as_bytes || table_fits(&list, NULL)) {
        table_free(table);
        *table = list;
        diags_move(diags, &remarks);
    } else {
        table_free(&list);
    }
    diags_free(&remarks);
    return ok;
}

/* The write that sends this array, from its start, to this register. */
static const struct send *send_of(const struct driver *driver, const struct definition *array,
                                  uint8_t command, const struct send **other)
{
    for (size_t i = 0; i < driver->sends.count; i++) {
        const struct send *send = &driver->sends.items[i];
        if (send->table == array && send->command == command)
            return send;
        if (send->table == array && is_lut_command(send->command))
            *other = send;
    }
    return NULL;
}

static void add_register(const struct driver *driver, const struct definition *array,
                         uint8_t command, struct table *table, struct diags *diags)
{
    const struct value *value = &array->value;
    const struct token *name = &array->name;
    const struct send *other = NULL;
    const struct send *send = send_of(driver, array, command, &other);
    if (!send && other)
        diag_warning(diags, token_place(other->at), "the driver sends '%.*s' to 0x%02X, not 0x%02X",
                     TOKEN_TEXT(name), other->command, command);
    if (send && send->overruns) {
        diag_warning(diags, token_place(send->unknown_at),
                     "the driver reads past the %zu bytes of '%.*s'", value->size, TOKEN_TEXT(name));
        diag_tag(diags, "length");
    }
    if (!send || send->unknown_at) {
        if (value->size > 0)
            *LIST_PUSH(table) = (struct table_write){command, value->bytes, value->size, name};
        return;
    }
    if (!all_zero(value->bytes, send->data.size, value->size))
        diag_warning(diags, token_place(send->at),
                     "the driver sends %zu of the %zu bytes of '%.*s'; the rest is left out",
                     send->data.size, value->size, TOKEN_TEXT(name));
    if (send->data.size > 0)
        add_send(table, send);
}

static const struct list_form *shared_form(const struct unit *unit, const struct named *named)
{
    for (size_t i = 0; i < named->count; i++) {
        bool is_whole = false;
        const struct list_form *form = command_list_form(&named->values[i], unit->language, &is_whole);
        if (is_whole)
            return form;
    }
    return NULL;
}

/* UltraChip arrays in register order, or command lists that are sent one after another. */
static bool read_several(struct driver *driver, const struct named *named, struct table *table,
                         struct diags *diags)
{
    struct unit *unit = &driver->unit;
    const struct list_form *form = named->count < 5 ? shared_form(unit, named) : NULL;
    if (!form && named->count < 5) {
        diag_add(diags, SEVERITY_ERROR, token_place(table->at),
                 "an UltraChip set has five or six arrays, not %zu", named->count);
        return diag_hint(diags, "name them in register order from 0x20: VCOM, WW, KW, WK, KK and "
                                "the border; leave a place empty for a register that is not sent");
    }
    table->shape = form ? TABLE_COMMANDS : TABLE_SET;
    for (size_t i = 0; i < named->count; i++) {
        const struct definition *array = named->definitions[i];
        if (array && form &&
            !command_list_add(form, &named->values[i], &array->name, unit, table, diags))
            return false;
        if (array && !form)
            add_register(driver, array, (uint8_t)(ULTRACHIP_FIRST_LUT + i), table, diags);
    }
    const struct definition *node = named->definitions[0]->parent;
    return unit->language != LANGUAGE_DEVICETREE || !node ||
           devicetree_add(unit, node, false, table, diags);
}

static bool read_one(struct driver *driver, struct definition *definition, struct table *table,
                     struct diags *diags)
{
    struct unit *unit = &driver->unit;
    const struct definition *parent = definition->parent;
    bool in_devicetree = unit->language == LANGUAGE_DEVICETREE;
    if (definition->kind == DEFINITION_FUNCTION)
        return read_function(driver, definition, table, diags);
    if (in_devicetree && definition->kind == DEFINITION_CONTAINER)
        return devicetree_add(unit, definition, true, table, diags);
    if (in_devicetree && parent && token_is(&definition->name, "lutc"))
        return devicetree_add(unit, parent, true, table, diags);
    struct value value = {0};
    if (!read_list(unit, definition, &value, diags))
        return false;
    if (!in_devicetree || !parent || !devicetree_is_lut(definition))
        return read_array(driver, definition, &value, table, diags);
    *LIST_PUSH(table) = (struct table_write){SOLOMON_LUT, value.bytes, value.size, table->at};
    return devicetree_add(unit, parent, false, table, diags);
}

/* A name that the waveform language takes. */
static const char *waveform_name(struct unit *unit, const struct definition *first, bool is_set)
{
    struct buf name = {0};
    const struct definition *parent = first->parent;
    bool in_profile = parent && token_among(&parent->name, " full partial ");
    if (unit->language == LANGUAGE_DEVICETREE && in_profile)
        buf_append(&name, parent->name.text, parent->name.length);
    else if (is_set && name_role(&first->name, &name) < 0)
        buf_truncate(&name, 0);
    if (name.size == 0)
        buf_append(&name, first->name.text, first->name.length);
    for (size_t i = 0; i < name.size; i++)
        if (!isalnum(name.data[i]))
            name.data[i] = '_';
    const char *text = buf_text(&name);
    text = arena_printf(&unit->arena, "%s%.80s", isdigit((unsigned char)*text) ? "lut_" : "", text);
    buf_free(&name);
    return text;
}

static bool find_all(struct unit *unit, const char *symbols, struct named *named,
                     struct diags *diags)
{
    struct place file = IN_FILE(unit->file->source->name);
    for (const char *at = symbols;; at++) {
        struct symbol symbol;
        at = symbol_parse(at, &symbol);
        if (named->count == ULTRACHIP_LUT_COUNT)
            return diag_error(diags, file, "an UltraChip set has at most six arrays");
        if (symbol.count == 0 && named->count == 0)
            return diag_error(diags, file, "expected the name of a table after the colon");
        struct definition *found =
            symbol.count ? symbol_find(unit, &symbol, named->definitions[0], diags) : NULL;
        if (symbol.count && !found)
            return false;
        named->definitions[named->count++] = found;
        if (!*at)
            return true;
    }
}

bool table_read(struct driver *driver, const char *symbols, struct table *table, struct diags *diags)
{
    struct unit *unit = &driver->unit;
    struct named named = {0};
    if (!find_all(unit, symbols, &named, diags))
        return false;
    struct definition *first = named.definitions[0];
    table->at = &first->name;
    for (size_t i = 0; named.count > 1 && i < named.count; i++)
        if (named.definitions[i] && !read_list(unit, named.definitions[i], &named.values[i], diags))
            return false;
    bool ok = named.count == 1 ? read_one(driver, first, table, diags)
                               : read_several(driver, &named, table, diags);
    table->name = waveform_name(unit, first, named.count >= 5);
    return ok;
}
