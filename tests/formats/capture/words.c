/* Saleae's exports of decoded words. */
#include <ctype.h>

#include "tests/formats/capture/analyser.h"

#define ANALYZER "Time [s],Packet ID,MOSI,MISO\n"
#define TABLE "name,type,start_time,duration,\"mosi\",\"miso\"\n"
#define LIST "Time [s], Analyzer Name, Decoded Protocol Result\n"

TestSuite(capture_words, .fini = capture_release);

static void in_hex(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.21347662,0,0x%02X,0x%02X\n", byte, is_data ? 0xFF : 0);
}

static void in_decimal(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.2,,%d,%d\n", byte, is_data ? 255 : 0);
}

static void in_binary(struct buf *out, uint8_t byte, bool is_data)
{
    buf_puts(out, "0.2,0,0b");
    for (int bit = 7; bit >= 0; bit--)
        buf_printf(out, "%s%d", bit % 4 == 3 ? "  " : "", byte >> bit & 1);
    buf_puts(out, is_data ? ",0b  1111  1111\n" : ",0b  0000  0000\n");
}

static const char *character(uint8_t byte)
{
    if (byte == ',' || byte == ' ')
        return byte == ',' ? "COMMA" : "' '";
    return isgraph(byte) ? text_of("%c", byte) : text_of("'%d'", byte);
}

static void in_characters(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.2,0,%s,'%d'\n", character(byte), is_data ? 255 : 0);
}

static void in_characters_and_hex(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.2,0,%s (0x%02X),%s\n", character(byte), byte,
               is_data ? "'255' (0xFF)" : "'0' (0x00)");
}

static void in_nine_bits(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.2,0,0x%d%02X,\n", is_data, byte);
}

Test(capture_words, the_analyzer_export_is_read_in_every_radix)
{
    void (*const radixes[])(struct buf *, uint8_t, bool) = {
        in_hex, in_decimal, in_binary, in_characters, in_characters_and_hex, in_nine_bits};
    for (size_t i = 0; i < COUNT_OF(radixes); i++)
        expect_quick(word_table(ANALYZER, QUICK_SCRIPT, radixes[i]));
}

static void in_table(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out,
               "\"SPI\",\"enable\",0.8,0.00000002,,\n\"SPI\",\"result\",0.84957446,0.000000452,0x%"
               "02X,0x%02X\n"
               "\"Async Serial\",\"data\",0.8,0.001,,\n\"SPI\",\"disable\",0.9,0.00000002,,\n",
               byte, is_data ? 0xFF : 0);
}

static void in_table_beside_a_flash(struct buf *out, uint8_t byte, bool is_data)
{
    in_table(out, byte, is_data);
    buf_puts(out, "\"Flash\",\"result\",0.9,0.000000452,0x03,0x00\n");
}

Test(capture_words, the_logic_2_table_is_read)
{
    expect_quick(word_table(TABLE, QUICK_SCRIPT, in_table));
    const char *mixed = word_table(TABLE, QUICK_SCRIPT, in_table_beside_a_flash);
    assert_contains(expect_refusal(mixed), "mixes the analyzers 'SPI' and 'Flash'");
    capture_options.cs = "SPI";
    expect_quick(mixed);
}

static void in_list(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.839811375,SPI,MOSI: 0x%d%02X\n", is_data, byte);
}

static void in_list_with_miso(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.8,SPI,MOSI: %s;  MISO: '%d'\n0.8,I2C,Setup Write to ['60'] + ACK\n",
               character(byte), is_data ? 255 : 0);
}

Test(capture_words, the_older_list_is_read)
{
    expect_quick(word_table(LIST, QUICK_SCRIPT, in_list));
    expect_quick(word_table("\"Time [s]\",\" Analyzer Name\",\" Decoded Protocol Result\"\n",
                            QUICK_SCRIPT, in_list));
    expect_quick(word_table(LIST, QUICK_SCRIPT, in_list_with_miso));
}

static void without_miso(struct buf *out, uint8_t byte, bool is_data)
{
    (void)is_data;
    buf_printf(out, "0.2,0,0x%02X,\n", byte);
}

static void with_idle_miso(struct buf *out, uint8_t byte, bool is_data)
{
    (void)is_data;
    in_hex(out, byte, true);
}

static void with_busy_miso(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.2,0,0x%02X,0x5%d\n", byte, is_data);
}

Test(capture_words, a_missing_dc_line_is_named)
{
    void (*const rows[])(struct buf *, uint8_t, bool) = {without_miso, with_idle_miso,
                                                         with_busy_miso};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const char *messages = expect_refusal(word_table(ANALYZER, QUICK_SCRIPT, rows[i]));
        assert_contains(messages, "the export has no D/C line");
        assert_contains(messages, "as the analyzer's MISO");
    }
}

static void swapped(struct buf *out, uint8_t byte, bool is_data)
{
    buf_printf(out, "0.2,0,0x%02X,0x%02X\n", is_data ? 0xFF : 0, byte);
}

Test(capture_words, the_data_may_be_on_miso)
{
    capture_options.mosi = "miso";
    expect_quick(word_table(ANALYZER, QUICK_SCRIPT, swapped));
}

Test(capture_words, a_bad_word_is_refused_at_its_line)
{
    assert_contains(expect_refusal(ANALYZER "0.1,0,0x12,0x00\n0.2,0,0x1234,0x00\n"),
                    "capture:3: error: '0x1234'");
    assert_contains(expect_refusal(ANALYZER "0.1,0,,0x00\n"),
                    "capture:2: error: the row has no word");
    assert_contains(expect_refusal(ANALYZER), "no SPI traffic");
}
