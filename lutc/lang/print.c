#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "formats/chip/codes.h"
#include "formats/codec/flat.h"
#include "formats/model/timeline.h"
#include "lutc/lang/lex.h"
#include "lutc/lang/printer.h"
#include "lutc/lang/tree.h"

#define DEAD_BYTES_A_LINE 16

void print_text(const uint8_t *text, size_t size, struct buf *out)
{
    buf_byte(out, '"');
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '"' || text[i] == '\\')
            buf_byte(out, '\\');
        buf_byte(out, text[i] < ' ' ? ' ' : text[i]);
    }
    buf_byte(out, '"');
}

void print_dead(const struct printer *printer, const bool *given, const uint8_t *values,
                size_t size)
{
    if (printer->style == PRINT_CLEAN || !memchr(given, true, size))
        return;
    buf_puts(printer->out, "\n" INDENT "dead {   # bits that the chip never acts on");
    size_t on_line = 0;
    for (size_t i = 0; i < size; i++) {
        on_line = given[i] ? on_line + 1 : 0;
        if (on_line % DEAD_BYTES_A_LINE == 1)
            buf_printf(printer->out, "\n" INDENT INDENT "%zu:", i);
        if (given[i])
            buf_printf(printer->out, " %02x", values[i]);
    }
    buf_puts(printer->out, "\n" INDENT "}\n");
}

/* A voltage is written only where it would build to the same code. */
static void print_rail(const struct setting *setting, enum knob rail, struct buf *line,
                       struct buf *remarks)
{
    const uint16_t code = setting->knobs[rail].code;
    int32_t millivolts = 0;
    const enum code_status status = rail_millivolts(setting->chip, rail, code, &millivolts);
    const struct numeral volts = numeral(millivolts / 1000.0, 3);
    if (status == CODE_LISTED && rail_nearest_code(setting->chip, rail, millivolts) == code) {
        buf_printf(line, "%sV", volts.text);
        return;
    }
    buf_printf(line, "raw(0x%02X)", code);
    buf_printf(remarks, "%s%s is ", remarks->size ? "; " : "", knob_name(rail));
    if (status == CODE_UNKNOWN)
        buf_puts(remarks, "not in the datasheet");
    else
        buf_printf(remarks, "%s%s V", status == CODE_BETWEEN ? "about " : "", volts.text);
}

static void print_option(const struct knob_spec *spec, uint16_t code, struct buf *line)
{
    const struct named_code *name = spec->names;
    while (name && name->name && name->code != code)
        name++;
    if (name && name->name)
        buf_puts(line, name->name);
    else
        buf_printf(line, name ? "raw(0x%02X)" : "0x%02X", code);
}

static void print_knobs(const struct setting *setting, enum knob first, enum knob end,
                        struct buf *out)
{
    struct buf line = {0};
    struct buf remarks = {0};
    for (enum knob knob = first; knob < end; knob++) {
        if (!setting->knobs[knob].given)
            continue;
        const struct knob_spec *spec = &setting->chip->knobs[knob];
        if (knob >= RAIL_COUNT && !spec->names && setting->knobs[knob].code == spec->default_code)
            continue;
        buf_join(&line, "   ", knob_name(knob));
        buf_puts(&line, " ");
        if (knob < RAIL_COUNT)
            print_rail(setting, knob, &line, &remarks);
        else
            print_option(spec, setting->knobs[knob].code, &line);
    }
    if (remarks.size)
        buf_printf(out, INDENT "# %s\n", buf_text(&remarks));
    if (line.size)
        buf_printf(out, INDENT "%s\n", buf_text(&line));
    buf_free(&line);
    buf_free(&remarks);
}

static void print_heading(const struct waveform *waveform, const char *name, struct buf *out)
{
    struct timeline timeline;
    timeline_unroll(&waveform->setting, &timeline);
    const struct track_totals length = timeline_length(&timeline);
    buf_puts(out, "\n# ");
    if (waveform->is_variant)
        buf_printf(out, "%s: ", waveform->label);
    buf_printf(out, "%.0f frame%s", (double)length.frames, plural((double)length.frames));
    if (timeline.rate_basis == BASIS_KNOWN)
        buf_printf(out, ", %s ms", numeral(length.ms, 1).text);
    buf_printf(out, "\nwaveform %s {\n", name);
    timeline_free(&timeline);
}

/* They are kept newest first. */
static void print_waivers(const struct waiver *waiver, struct buf *out)
{
    size_t count = 0;
    for (const struct waiver *at = waiver; at; at = at->next)
        count++;
    const struct waiver **ordered = mem_alloc(count, sizeof(const struct waiver *));
    for (size_t i = count; waiver; waiver = waiver->next)
        ordered[--i] = waiver;
    for (size_t i = 0; i < count; i++) {
        buf_printf(out, INDENT "allow %s ", ordered[i]->check);
        print_text((const uint8_t *)ordered[i]->reason, strlen(ordered[i]->reason), out);
        buf_puts(out, "\n");
    }
    free(ordered);
}

static void print_waveform(const struct printer *printer, size_t index, enum colors file_colors)
{
    const struct waveform *waveform = printer->document->waveforms.items[index];
    struct buf *out = printer->out;
    struct setting setting = waveform->setting;
    setting_normalize(&setting);
    print_heading(waveform, printer->names[index], out);
    if (setting.colors != file_colors)
        buf_printf(out, INDENT "colors %s\n", colors_name(setting.colors));
    print_waivers(waveform->waivers, out);
    print_knobs(&setting, 0, RAIL_COUNT, out);
    print_knobs(&setting, RAIL_COUNT, KNOB_COUNT, out);
    if (setting.gates)
        buf_printf(out, INDENT "gates %u\n", setting.gates);
    if (setting.rate_given &&
        (!setting.layout->rate_per_group || setting_groups_used(&setting, LANE_RAM00))) {
        buf_puts(out, INDENT);
        print_rate(&setting, 0, out);
    }
    print_tables(&setting, out);
    struct dead_bytes dead;
    flat_dead_bytes(&waveform->setting, &setting, &dead);
    print_dead(printer, dead.given, dead.value, setting.layout->flat_size);
    buf_puts(out, "}\n");
}

static bool is_taken(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(names[i], name) == 0)
            return true;
    return false;
}

/* A name may come from a file or a driver, so it is made into one word. */
static const char *choose_name(struct arena *arena, const char *wanted, const char *const *names,
                               size_t count)
{
    char *word = arena_printf(arena, "%.64s", *wanted ? wanted : "table");
    for (char *at = word; *at; at++)
        *at = isalnum((uint8_t)*at) ? *at : '_';
    const char *stem = lex(word).kind == TOKEN_WORD ? word : arena_printf(arena, "lut_%s", word);
    const char *name = stem;
    for (size_t number = count + 1; is_taken(name, names, count); number++)
        name = arena_printf(arena, "%s_%zu", stem, number);
    return name;
}

void lang_print(const struct document *document, enum print_style style, struct buf *out)
{
    struct arena arena = {0};
    const size_t count = document->waveforms.count;
    const struct printer printer = {document, arena_alloc(&arena, count, sizeof(const char *)),
                                    style, out};
    const enum colors colors = count ? document->waveforms.items[0]->setting.colors : COLORS_BW;
    buf_printf(out, "format %d\nchip %s\ncolors %s\n", LANG_FORMAT, document->chip->name,
               colors_name(colors));
    for (size_t i = 0; i < count; i++) {
        printer.names[i] =
            choose_name(&arena, document->waveforms.items[i]->name, printer.names, i);
        print_waveform(&printer, i, colors);
    }
    if (document->otp)
        print_otp(&printer);
    arena_free(&arena);
}
