/* sigrok's SPI decoder reads the stand-in's pins, and must find the bytes that --trace claims. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/otp/ftdi/rig.h"

#define DATA_BIT 0x100

/* Both sides become a word a line: the byte, with DATA_BIT set unless it is a command. */
static void words_from_trace(const char *path, struct buf *words)
{
    char *text = mem_strdup(buf_text(read_whole(path)));
    char *rest = text;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (strncmp(line, "W ", 2) != 0 && strncmp(line, "R ", 2) != 0)
            continue;
        strsep(&line, " ");
        unsigned long kind = 0;
        for (char *word; (word = strsep(&line, " ")); kind = DATA_BIT)
            if (strcmp(word, "--") != 0)
                buf_printf(words, "%03lX\n", kind | strtoul(word, NULL, 16));
    }
    free(text);
}

static const char *decode(const char *channels)
{
    return run_ok("sigrok-cli -I vcd:downsample=20:compress=100 -i bus.vcd "
                  "-P spi:clk=SCL:cs=CS:%s -A spi=mosi-data:miso-data",
                  channels)
        .out;
}

static unsigned long next_value(const char **at)
{
    char *end = NULL;
    unsigned long value = strtoul(*at + strlen("spi-1:"), &end, 16);
    *at = end + 1;
    return value;
}

/* With four wires, D/C# is decoded as a second data line, which sigrok prints first. */
static void words_from_pins(int wires, struct buf *words)
{
    const char *at = decode(wires == 3 ? "mosi=SDA:wordsize=9" : "mosi=SDA:miso=DC");
    while (*at) {
        unsigned long dc = wires == 3 ? 0 : next_value(&at);
        cr_assert(dc == 0x00 || dc == 0xFF);
        buf_printf(words, "%03lX\n", (dc ? DATA_BIT : 0) | next_value(&at));
    }
}

static void check_agreement(const char *chip, int wires, const char *verb, size_t least_bytes)
{
    struct buf claimed = {0};
    struct buf decoded = {0};
    usb_run_expecting(
        0, one_adapter(text_of("'chip': '%s', 'wires': %d, 'vcd': 'bus.vcd'", chip, wires)),
        RELEASE " %s -p ftdi:STANDIN,wires=%d --trace bus.trace", verb, wires);
    words_from_trace("bus.trace", &claimed);
    words_from_pins(wires, &decoded);
    cr_assert_geq(claimed.size / 4, least_bytes);
    size_t at = 0;
    while (at < claimed.size && at < decoded.size && claimed.data[at] == decoded.data[at])
        at++;
    cr_assert(at == claimed.size && at == decoded.size,
              "%s: word %zu is %.3s, and the trace has %.3s", chip, at / 4,
              buf_text(&decoded) + at / 4 * 4, buf_text(&claimed) + at / 4 * 4);
    buf_free(&claimed);
    buf_free(&decoded);
    unlink("unit.sim");
}

Test(usb_decoder, agrees_with_the_trace_of_a_whole_burn)
{
    check_agreement("ssd1680", 4, samples[0].burn, 3 * 5832);
}

Test(usb_decoder, agrees_on_reads_of_both_kinds_and_on_nine_bit_frames)
{
    check_agreement("ssd1680", 3, "vcom --chip ssd1680 --samples 1 --sense-time 1s", 153);
    check_agreement("uc8179", 4, "vcom --chip uc8179 --samples 1 --sense-time 3s", 5 * 42);
    check_agreement("uc8179", 3, "vcom --chip uc8179 --samples 1 --sense-time 3s", 5 * 42);
}
