#include "formats/codec/registers.h"

#include <string.h>

#include "formats/codec/fields.h"
#include "formats/codec/flat.h"
#include "formats/codec/lengths.h"

bool registers_put(struct registers *registers, uint8_t command, const uint8_t *data, size_t size)
{
    size_t at = 0;
    while (at < registers->count && registers->items[at].command != command)
        at++;
    if (at == MAX_REGISTERS)
        return false;
    struct register_write write = {.command = command, .size = size};
    if (size)
        memcpy(write.data, data, size < MAX_REGISTER_BYTES ? size : MAX_REGISTER_BYTES);
    registers->items[at] = write;
    registers->count += at == registers->count;
    return true;
}

const struct register_write *registers_find(const struct registers *registers, uint8_t command)
{
    for (size_t i = 0; i < registers->count; i++)
        if (registers->items[i].command == command)
            return &registers->items[i];
    return NULL;
}

static void put_lut(const struct setting *setting, struct registers *registers)
{
    uint8_t flat[MAX_FLAT_BYTES];
    flat_encode(setting, flat);
    struct register_write write = {0};
    for (const struct register_span *span = setting->layout->lut_spans; span->size; span++) {
        if (span_is_border(setting->layout, span) && !setting->has_border)
            continue;
        write.size = write.command == span->command ? write.size : 0;
        write.command = span->command;
        memcpy(write.data + write.size, flat + span->offset, span->size);
        write.size += span->size;
        registers_put(registers, write.command, write.data, write.size);
    }
}

static bool field_is_given(const struct field *field, const struct setting *setting)
{
    if (field->rule->kind == FIELD_XON)
        return setting->xon[field->group][field->phase / 2];
    if (field->rule->kind == FIELD_RATE)
        return setting->rate_given;
    return setting->knobs[field->rule->knob].given;
}

/* Whether a register may be written without this field: its datasheet reset value is then sent. */
static bool field_can_default(const struct field *field, const struct register_spec *spec)
{
    const enum knob knob = field->rule->knob;
    if (field->rule->kind != FIELD_KNOB || knob >= RAIL_COUNT)
        return true;
    const bool has_reset_values = spec->reset[0] != 0;
    return has_reset_values && knob != KNOB_VSH1 && knob != KNOB_VSL;
}

static void put_register(const struct setting *setting, const struct register_spec *spec,
                         struct registers *registers)
{
    uint8_t bytes[sizeof spec->reset];
    memcpy(bytes, spec->reset, sizeof bytes);
    bool any_given = false;
    struct field field;
    for (struct field_walk walk = field_walk(setting->layout, spec->rules);
         field_next(&walk, &field);) {
        if (field_is_given(&field, setting)) {
            field_write(&field, setting, bytes);
            any_given = true;
        } else if (!field_can_default(&field, spec)) {
            return;
        } else if (field.rule->kind == FIELD_KNOB && field.rule->knob >= RAIL_COUNT) {
            field_write(&field, setting, bytes);
        }
    }
    /* A whole setting must run from registers as it would from the OTP, which holds the options'
     * defaults. They may differ from the reset values. */
    if (any_given ||
        (memcmp(bytes, spec->reset, sizeof bytes) != 0 && setting_is_complete(setting, NULL)))
        registers_put(registers, spec->command, bytes, spec->size);
}

void registers_from_setting(const struct setting *setting, enum register_scope scope,
                            struct registers *registers)
{
    registers->count = 0;
    put_lut(setting, registers);
    for (const struct register_spec *spec = setting->chip->registers; spec->size; spec++)
        if (scope == REGISTERS_ALL || spec->rules[0].kind == FIELD_XON)
            put_register(setting, spec, registers);
}

/* Zeros stand for what a short write leaves out, as drivers pad it. */
static void take_lut(const struct registers *registers, struct setting *setting)
{
    uint8_t flat[MAX_FLAT_BYTES] = {0};
    bool known[MAX_FLAT_BYTES] = {0};
    size_t from = 0;
    for (const struct register_span *span = setting->layout->lut_spans; span->size; span++) {
        const struct register_write *write = registers_find(registers, span->command);
        for (size_t i = 0; write && i < span->size; i++) {
            flat[span->offset + i] = from + i < write->size ? write->data[from + i] : 0;
            known[span->offset + i] = true;
        }
        from = span[1].command == span->command ? from + span->size : 0;
    }
    flat_decode(flat, known, setting);
}

static void take_register(const struct register_write *write, const struct register_spec *spec,
                          struct setting *setting)
{
    struct field field;
    for (struct field_walk walk = field_walk(setting->layout, spec->rules);
         field_next(&walk, &field);)
        if (field.offset < write->size && field_is_live(&field, setting))
            field_read(&field, write->data, setting);
}

bool setting_from_registers(const struct chip *chip, enum colors colors,
                            const struct registers *registers, struct setting *setting,
                            struct place place, struct diags *diags)
{
    if (!chip_layout(chip, colors))
        return diag_error(diags, place, "%s cannot show colors %s", chip->name,
                          colors_name(colors));
    if (!check_register_lengths(chip, colors, registers, place, diags))
        return false;
    setting_init(setting, chip, colors);
    take_lut(registers, setting);
    for (const struct register_spec *spec = chip->registers; spec->size; spec++) {
        const struct register_write *write = registers_find(registers, spec->command);
        if (write)
            take_register(write, spec, setting);
    }
    return true;
}
