/* A capture as the input of lutc's verbs. */
#include "tests/support/support.h"

/* Decoded 9-bit words for an SSD1680: 10 frames of VSL on k->w at 50 Hz, with VCOM at -1.4 V. */
static void write_capture(const char *update_control)
{
    struct buf rows = {0};
    buf_puts(&rows, "Time [s],Packet ID,MOSI,MISO\n0,0,0x02C,\n0,0,0x138,\n0,0,0x032,\n");
    uint8_t lut[153] = {[12] = 0x80, [60] = 10, [144] = 0x22};
    for (size_t i = 0; i < sizeof lut; i++)
        buf_printf(&rows, "0,0,0x1%02X,\n", lut[i]);
    buf_printf(&rows, "0,0,0x022,\n0,0,0x1%s,\n0,0,0x020,\n", update_control);
    write_text("bus.csv", buf_text(&rows));
    buf_free(&rows);
}

Test(capture_verbs, info_gives_the_waveform_and_the_commands_by_name)
{
    write_capture("C7");
    json_t *info = parse_json(run_ok("cat bus.csv | lutc info - --json").out);
    cr_assert_eq(json_number_at(info, "waveforms.0.ms"), 200);
    assert_contains(run_ok("lutc info bus.csv").out, "master activation");
    assert_contains(run_ok("lutc decompile bus.csv").out, "vcom -1.4V");
}

Test(capture_verbs, check_reports_a_lut_that_the_otp_replaces)
{
    write_capture("F7");
    assert_contains(run("lutc check bus.csv --json").out, "lut-reloaded");
    write_capture("C7");
    assert_lacks(run("lutc check bus.csv --json").out, "lut-reloaded");
}

Test(capture_verbs, channel_options_reach_the_reader)
{
    write_text("raw.csv", "Time [s],Channel 0,Channel 1,Channel 2\n0,1,0,0\n");
    assert_contains(
        run_expecting(
            2, "lutc info raw.csv --cs 0 --sck 1 --mosi 2 --dc none --reset none --word-bits 9")
            .err,
        "no SPI traffic");
}
