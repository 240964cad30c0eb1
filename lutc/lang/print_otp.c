/* Writes the otp block. */
#include <ctype.h>
#include <string.h>

#include "formats/codec/image.h"
#include "lutc/lang/defaults.h"
#include "lutc/lang/printer.h"

static void print_user(const struct otp_map *map, const struct otp *otp, struct buf *out)
{
    size_t size = otp->user_size;
    while (size && otp->user[size - 1] == map->blank)
        size--;
    bool is_text = true;
    for (size_t i = 0; i < size; i++)
        is_text = is_text && isprint(otp->user[i]);
    if (!size)
        return;
    buf_puts(out, INDENT "user ");
    if (is_text)
        print_text(otp->user, size, out);
    for (size_t i = 0; !is_text && i < size; i++)
        buf_printf(out, "%s%02x %s", i ? "" : "{ ", otp->user[i], i + 1 < size ? "" : "}");
    buf_puts(out, "\n");
}

static void print_size(const uint8_t bytes[3], struct buf *out)
{
    const int height = bytes[1] << 8 | bytes[2];
    if (bytes[0] * 8 <= MAX_DEFAULT_WIDTH && height <= MAX_DEFAULT_HEIGHT)
        buf_printf(out, " %d %d", bytes[0] * 8, height);
    else
        buf_printf(out, " raw(0x%02X) raw(0x%04X)", bytes[0], (unsigned)height);
}

static void print_defaults(const struct otp *otp, struct buf *out)
{
    buf_puts(out, INDENT "defaults {\n");
    for (const struct default_register *entry = default_registers; entry->name; entry++) {
        buf_printf(out, INDENT INDENT "%-6s", entry->name);
        if (entry->is_size)
            print_size(otp->defaults + entry->offset, out);
        for (size_t i = 0; !entry->is_size && i < entry->size; i++)
            buf_printf(out, " 0x%02X", otp->defaults[entry->offset + i]);
        buf_puts(out, "\n");
    }
    buf_puts(out, INDENT "}\n");
}

static void print_border(const struct document *document, struct buf *out)
{
    struct setting setting;
    setting_init(&setting, document->chip, COLORS_BW);
    memcpy(setting.groups[LANE_BORDER], document->otp->border, sizeof document->otp->border);
    buf_puts(out, INDENT "border {\n");
    print_border_groups(&setting, out);
    buf_puts(out, INDENT "}\n");
}

static void print_bands(const struct printer *printer)
{
    const struct document *document = printer->document;
    const struct otp_map *map = document->chip->otp;
    const struct otp *otp = document->otp;
    for (const struct band *band = otp->bands; band < otp->bands + otp->band_count; band++) {
        size_t index = 0;
        while (document->waveforms.items[index] != band->waveform)
            index++;
        buf_printf(printer->out, INDENT "band %-12s %s", band_text(map, band).text,
                   printer->names[index]);
        if (band->mode == 2 && !band->waveform->setting.layout->display_mode)
            buf_puts(printer->out, "   mode 2");
        if (band->slot != (band == otp->bands ? 0 : band[-1].slot + 1))
            buf_printf(printer->out, "   slot %u", band->slot);
        buf_puts(printer->out, "\n");
    }
}

void print_otp(const struct printer *printer)
{
    const struct otp_map *map = printer->document->chip->otp;
    const struct otp *otp = printer->document->otp;
    struct buf *out = printer->out;
    buf_puts(out, "\notp {\n");
    if (!otp->options_known && map->has_modes)
        buf_puts(out,
                 INDENT "# An image does not hold the modes, version or user ID: add them here.\n");
    if (otp->bank)
        buf_printf(out, INDENT "bank %u\n", otp->bank);
    if (otp->version)
        buf_printf(out, INDENT "version 0x%08X\n", otp->version);
    if (otp->lut_revision != BLANK_REVISION)
        buf_printf(out, INDENT "version 0x%06X\n", otp->lut_revision);
    if (otp->product_revision != BLANK_REVISION)
        buf_printf(out, INDENT "product 0x%06X\n", otp->product_revision);
    print_user(map, otp, out);
    if (otp->ping_pong)
        buf_puts(out, INDENT "pingpong\n");
    if (otp->has_defaults)
        print_defaults(otp, out);
    if (otp->has_border)
        print_border(printer->document, out);
    print_bands(printer);
    print_dead(printer, otp->dead_given, otp->dead_value, map->size);
    buf_puts(out, "}\n");
}
