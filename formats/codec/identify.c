#include "formats/codec/identify.h"

#include <string.h>

#include "base/buf.h"
#include "formats/codec/flat.h"
#include "formats/codec/guess.h"
#include "formats/codec/image.h"

/* Either `registers`, or a run of `size` bytes. */
struct evidence {
    const struct registers *registers;
    size_t size;
};

static bool is_oversent(const struct chip *chip, const struct registers *registers)
{
    for (size_t i = 0; i < registers->count; i++) {
        const struct register_write *write = &registers->items[i];
        size_t most = 0;
        for (const struct register_span *span = chip->bwr->lut_spans; span->size; span++)
            most = span->size > most ? span->size : most;
        if (layout_register_size(chip->bwr, write->command) && write->size > most)
            return true;
    }
    return false;
}

static bool is_candidate(const struct chip *chip, struct evidence evidence)
{
    if (!evidence.registers)
        return chip_takes_size(chip, evidence.size);
    return chip_takes_registers(chip, evidence.registers) &&
           !(chip->bw->group_bytes && is_oversent(chip, evidence.registers));
}

/* Sisters share a layout and the meaning of its codes, so either name gives the same reading. */
static bool reads_alike(const struct chip *a, const struct chip *b)
{
    return a->bw == b->bw && a->bwr == b->bwr;
}

static bool report_no_chip(struct evidence evidence, struct place place, struct diags *diags)
{
    if (!evidence.registers)
        return report_wrong_size(NULL, evidence.size, place, diags);
    /* Where the LUT is one register, a chip that takes that many bytes in another form says most.
     */
    const struct register_write *lut = NULL;
    for (size_t i = 0; i < chip_count(); i++) {
        const struct chip *chip = chip_at(i);
        if (chip->bw->group_bytes)
            continue;
        lut = registers_find(evidence.registers, chip->bw->lut_spans[0].command);
        if (lut && chip_takes_size(chip, lut->size))
            return check_register_lengths(chip, COLORS_BW, evidence.registers, place, diags);
    }
    if (lut)
        return report_wrong_size(NULL, lut->size, place, diags);
    diag_error(diags, place, "no chip takes LUT registers of these lengths");
    diag_tag(diags, "length");
    return diag_hint(diags, "name the chip with --chip to see which register is wrong");
}

/* A Solomon LUT is far likelier than an UltraChip OTP block that happens to be as long. */
static bool outranks(const struct chip *first, const struct chip *other, struct evidence evidence)
{
    return !evidence.registers && first->family != other->family;
}

static const struct chip *settle_chip(const struct reading *reading, struct evidence evidence,
                                      struct place place, struct document *document,
                                      struct diags *diags)
{
    if (reading->chip || document->chip)
        return reading->chip ? reading->chip : document->chip;
    const struct chip *first = NULL;
    struct buf others = {0};
    bool alike = true;
    for (size_t i = 0; i < chip_count(); i++) {
        const struct chip *chip = chip_at(i);
        if (!is_candidate(chip, evidence) || (first && outranks(first, chip, evidence)))
            continue;
        if (first)
            buf_join(&others, ", ", chip->name);
        first = first ? first : chip;
        alike = alike && reads_alike(first, chip);
    }
    if (!first) {
        report_no_chip(evidence, place, diags);
    } else if (!alike) {
        diag_error(diags, place, "the bytes do not settle the chip: they fit %s, %s", first->name,
                   buf_text(&others));
        diag_hint(diags, "name it, as in --chip %s", first->name);
    } else {
        diag_note(diags, place, "read as %s, from its length%s%s%s", first->name,
                  others.size ? " (" : "", buf_text(&others),
                  others.size ? " reads the same)" : "");
        document->chip_guessed = true;
    }
    buf_free(&others);
    return alike ? first : NULL;
}

static bool settle_colors(const struct chip *chip, enum guess guess, enum colors *colors,
                          struct place place, struct diags *diags)
{
    *colors = guess == GUESS_BWR ? COLORS_BWR : COLORS_BW;
    if (guess == GUESS_UNSETTLED) {
        diag_error(diags, place, "%s has two layouts, and the bytes do not settle which this is",
                   chip->name);
        return diag_hint(diags, "give --colors bw, --colors gray4 or --colors bwr");
    }
    if (guess == GUESS_EITHER)
        diag_note(diags, place, "read with colors bw, the default; a red table needs --colors bwr");
    else if (guess != GUESS_SAME)
        diag_note(diags, place, "read with colors %s, from its layout", colors_name(*colors));
    return true;
}

static struct waveform *add_waveform(const struct reading *reading, const char *name,
                                     struct setting *setting, struct place place,
                                     struct document *document)
{
    setting->gates = setting->chip->rates->line_us ? reading->gates : 0;
    return document_add_waveform(document, name, setting, place);
}

struct waveform *identify_registers(const struct reading *reading, const char *name,
                                    const struct registers *registers, struct place place,
                                    struct document *document, struct diags *diags)
{
    const struct chip *chip =
        settle_chip(reading, (struct evidence){.registers = registers}, place, document, diags);
    enum colors colors = reading->colors;
    struct setting setting;
    if (!chip ||
        (!reading->colors_given &&
         !settle_colors(chip, guess_from_registers(chip, registers), &colors, place, diags)))
        return NULL;
    if (!setting_from_registers(chip, colors, registers, &setting, place, diags))
        return NULL;
    return add_waveform(reading, name, &setting, place, document);
}

static bool identify_stored(const struct reading *reading, const char *name, const uint8_t *bytes,
                            size_t size, struct place place, struct document *document,
                            struct diags *diags)
{
    uint8_t stored[MAX_FLAT_BYTES];
    memset(stored, 0xFF, sizeof stored); /* a block may come without its reserved end */
    memcpy(stored, bytes, size);
    enum colors colors = reading->colors;
    if (!reading->colors_given &&
        !settle_colors(reading->chip, guess_from_stored(reading->chip, stored), &colors, place,
                       diags))
        return false;
    struct setting setting;
    setting_init(&setting, reading->chip, colors);
    setting_from_stored(stored, &setting);
    add_waveform(reading, name, &setting, place, document);
    return true;
}

/* Which slots look black and white, as mode bits: a bare image does not carry them. */
static uint64_t guess_slots(const struct chip *chip, const uint8_t *image)
{
    uint64_t modes = 0;
    for (size_t slot = 0; slot < chip->otp->slots; slot++) {
        const uint8_t *stored = image + chip->otp->first_slot + slot * chip->bw->setting_size;
        modes |= (uint64_t)(guess_from_stored(chip, stored) != GUESS_BWR) << slot;
    }
    return modes;
}

static bool identify_image(const struct reading *reading, const uint8_t *image, struct place place,
                           struct document *document, struct diags *diags)
{
    const struct chip *chip = reading->chip;
    const uint64_t guessed = guess_slots(chip, image);
    const bool by_slot = !reading->colors_given && chip->bw->display_mode;
    const enum colors usual = guessed & 1 ? COLORS_BW : COLORS_BWR;
    image_decode(chip, reading->colors_given ? reading->colors : usual, image,
                 by_slot ? &guessed : NULL, place, document);
    if (by_slot) {
        document->otp->options_known = false;
        diag_note(diags, place, "each slot's colors were worked out from its layout");
    }
    for (size_t i = 0; i < document->waveforms.count && chip->rates->line_us; i++)
        document->waveforms.items[i]->setting.gates = reading->gates;
    return true;
}

static bool report_wrong_colors(const struct reading *reading, size_t size, struct place place,
                                struct diags *diags)
{
    if (!chip_takes_size(reading->chip, size))
        return report_wrong_size(reading->chip, size, place, diags);
    diag_error(diags, place, "%s does not take these %zu bytes with colors %s", reading->chip->name,
               size, colors_name(reading->colors));
    return diag_hint(diags, "leave out --colors");
}

static bool hint_command_byte(const uint8_t *bytes, size_t size, struct diags *diags)
{
    for (size_t i = 0; size && i < chip_count(); i++)
        if (bytes[0] == chip_at(i)->bw->lut_spans[0].command &&
            chip_takes_size(chip_at(i), size - 1))
            return diag_hint(
                diags, "the first byte, 0x%02X, may be the command: if so, leave it out", bytes[0]);
    return false;
}

bool identify_bytes(const struct reading *reading, const char *name, const uint8_t *bytes,
                    size_t size, struct place place, struct document *document, struct diags *diags)
{
    struct reading settled = *reading;
    settled.chip = settle_chip(reading, (struct evidence){.size = size}, place, document, diags);
    if (!settled.chip)
        return hint_command_byte(bytes, size, diags);
    if (!settled.colors_given) {
        settled.colors = bytes_kind(settled.chip, COLORS_BW, size) ? COLORS_BW : COLORS_BWR;
        settled.colors_given = settled.colors == COLORS_BWR;
    }
    struct registers registers = {0};
    switch (bytes_kind(settled.chip, settled.colors, size)) {
    case BYTES_LUT:
        split_lut(chip_layout(settled.chip, settled.colors), bytes, size, &registers);
        return identify_registers(&settled, name, &registers, place, document, diags) != NULL;
    case BYTES_SETTING:
        return identify_stored(&settled, name, bytes, size, place, document, diags);
    case BYTES_IMAGE:
        return identify_image(&settled, bytes, place, document, diags);
    default:
        return report_wrong_colors(&settled, size, place, diags) ||
               hint_command_byte(bytes, size, diags);
    }
}
