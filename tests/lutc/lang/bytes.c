/* Source to bytes. Each expected byte is worked out by hand from the datasheet's byte map. */
#include "tests/lutc/sources.h"

#define assert_bytes(document, part, offset, hex) \
    cr_assert_str_eq(document_hex(document, part, offset, sizeof(hex) / 3), hex)

Test(bytes, the_documented_example)
{
    const struct document *document = source_document(
        "chip ssd1680\ncolors bw\nwaveform quick(push = 12) {\n"
        "vgh 20V   vsh1 15V   vsh2 5V   vsl -15V   vcom -1.4V\nfr 50Hz\n"
        "lanes k->k k->w w->k w->w\n"
        "group rp 2 {\n sr 3 {\n tp 1 vss vsh1 vsl vss\n tp 1 vss vsl vsh1 vss\n }\n}\n"
        "group {\n tp push vss vsl vsh1 vss\n tp 40ms vss vss vss vss\n}\n}\n");
    const uint8_t expected[159] = {[12] = 0x60, 0x80,
                                   [24] = 0x90, 0x40,
                                   [60] = 1,    1,
                                   2,           0,
                                   0,           0,
                                   1,           0x0C,
                                   2,           [144] = 0x22,
                                   0x22,        0x22,
                                   0x22,        0x22,
                                   0x22,        [153] = 0x22,
                                   0x17,        0x41,
                                   0xA8,        0x32,
                                   0x38};
    for (size_t i = 0; i < sizeof expected; i++)
        cr_assert_str_eq(document_hex(document, PART_AUTO, i, 1), text_of("%02x", expected[i]),
                         "offset %zu", i);
}

Test(bytes, ssd1680_rates_xon_and_ending)
{
    const struct document *document =
        source_document("chip ssd1680 " RAILS_1680 "waveform w { eopt hold\n lanes black vcom\n"
                        "group { tp 1 vsh1 vsl xon }\n fr 100Hz\n group { tp 0  tp 0  sr 256 { tp "
                        "255 vsh2 dc xon } } }");
    assert_bytes(document, PART_SETTING, 0, "40 0c");
    assert_bytes(document, PART_SETTING, 24, "40 0c");
    assert_bytes(document, PART_SETTING, 48, "80 00");
    assert_bytes(document, PART_SETTING, 67, "00 00 00 ff 00 ff 00");
    assert_bytes(document, PART_SETTING, 144, "24 44 44 44 44 44 90 00 00 07");
}

Test(bytes, ssd1683_counts_are_stored_as_they_are)
{
    const struct document *document = source_document(
        "chip ssd1683 " RAILS_1680 "waveform w { fr 62.5Hz\n lanes w->k\n"
        "group rp 2 { sr 3 { tp 63 vsh1  tp 1 vsl } tp 4 vss xon }\n lanes k->w\n lanes vcom }");
    assert_bytes(document, PART_LUT, 84, "02 7f 81 04 00 03 01");
    assert_bytes(document, PART_LUT, 42, "02 3f 01 04 00 03 01"); /* not named: it rests */
    assert_bytes(document, PART_LUT, 126, "00 00 00");            /* named, without rows */
    assert_bytes(document, PART_LUT, 224, "0a 02 00");
}

Test(bytes, ssd1683_red_layout)
{
    const struct document *document =
        source_document("chip ssd1680a colors bwr fr 50Hz waveform w { lanes red white black\n "
                        "group { tp 5 vsh2 vsl vsh1 } }");
    assert_bytes(document, PART_LUT, 56, "01 c5");
    assert_bytes(document, PART_LUT, 112, "01 85");
    assert_bytes(document, PART_LUT, 168, "01 45");
}

Test(bytes, il3895_splits_its_repeat_count)
{
    const struct document *document = source_document(
        "chip il3895 vsh 15V vsl -15V fr 50Hz waveform w { lanes k->k k->w w->k w->w\n"
        "group rp 44 { tp 31 vsh1 vsl vss vss  tp 2 vss vss vsh1 vsl } }");
    assert_bytes(document, PART_SETTING, 0, "09 90");
    assert_bytes(document, PART_SETTING, 16, "7f a2"); /* 43 is 101 011 */
    assert_bytes(document, PART_SETTING, 29, "06 19 0b");
    assert_bytes(document, PART_LUT, 28, "00 00");
}

Test(bytes, uc8179_block_header)
{
    const struct document *document = source_document(
        "chip uc8179 vgh 20V vdh 15V vdl -15V vdhr 6V vcom -1V fr 50Hz waveform w { lanes k->w\n"
        "group { tp 1 gnd } group rp 3 { tp 5 vdl xon  tp 6 vdh xon } }");
    assert_bytes(document, PART_SETTING, 0, "67 bf 3f 12 02 12");
    assert_bytes(document, PART_SETTING, 96, "90 05 06 00 00 03");
    assert_bytes(document, PART_SETTING, 215, "00 ff");
}

Test(bytes, ranges_of_twelve_and_eight_bits)
{
    const char *bands = "waveform a(n = 1) { lanes black\n tp n vsh1 }\n"
                        "otp { band 20C..25C a(n = 7)  band ..-0.5C a  band 50C.. a }";
    const struct document *twelve =
        source_document(text_of("chip ssd1680 " RAILS_1680 "%s", bands));
    assert_bytes(twelve, PART_OTP, 60, "07");
    assert_bytes(twelve, PART_OTP, 159 + 60, "01");
    assert_bytes(twelve, PART_OTP, 5724, "40 01 19 00 88 ff 20 f3 7f 00 00 00");
    assert_contains(source_errors(text_of("chip ssd1683 " RAILS_1680 "%s", bands)),
                    "its neighbours are -1C and 0C");
    assert_bytes(source_document("chip ssd1683 " RAILS_1680
                                 "waveform a {} otp { band -10C..25C a band 25C.. a }"),
                 PART_OTP, 5592, "f6 19 19 7f 00");
}

Test(bytes, uc8179_bank)
{
    const struct document *document =
        source_document("chip uc8179 " RAILS_8179 "waveform a { lanes black\n tp 9 vdh }\n"
                        "otp { bank 1  version 0x010203  product 0x0A0B0C  user \"AB\"\n defaults "
                        "{ tres 648 492 }\n"
                        "border { group rp 2 { tp 4 vdl } }\n band ..-5C a  band -5C.. a }");
    assert_bytes(document, PART_OTP, 0, "ff");
    assert_bytes(document, PART_OTP, 0xC00, "a5 fb 7f ff");
    assert_bytes(document, PART_OTP, 0xC0C, "a5 1f 17 17 17 17 00 31 07 22 51 01 ec");
    assert_bytes(document, PART_OTP, 0xC1F, "80 04 00 00 00 02 00");
    assert_bytes(document, PART_OTP, 0xC00 + 0x140, "67 bf");
    assert_bytes(document, PART_OTP, 0xC00 + 0xBDD, "0a 0b 0c 01 02 03 41 42 ff");
}

Test(bytes, il3895_first_band_falls_back_only_when_that_changes_nothing)
{
    const char *head = "chip il3895 vsh1 15V fr 50Hz waveform a { lanes black\n tp 9 vsh1 }\n";
    const struct document *whole =
        source_document(text_of("%s otp { band ..20C a  band 20C.. a }", head));
    assert_bytes(whole, PART_OTP, 16, "09");
    assert_bytes(whole, PART_OTP, 224, "40 f1 7f 00");
    const struct document *part = source_document(text_of("%s otp { band 20C..25C a }", head));
    assert_bytes(part, PART_OTP, 16, "00");
    assert_bytes(part, PART_OTP, 224, "40 01 19");
}

Test(bytes, dead_bytes_never_change_a_live_field)
{
    const struct document *solomon =
        source_document("chip ssd1680 fr 50Hz waveform w { lanes k->k\n group { tp 3 vsh1 }\n dead "
                        "{ 0: ff ff  60: ff ff ff  144: ff } }");
    assert_bytes(solomon, PART_LUT, 0, "7f ff");
    assert_bytes(solomon, PART_LUT, 60, "03 00 00");
    assert_bytes(solomon, PART_LUT, 144, "2f");
    const struct document *ended =
        source_document("chip uc8179 waveform w { lanes vcom\n group { tp 3 dc }\n dead { 12: 40 "
                        "05 00 00 00 07 40 05 00 00 00 07 } }");
    assert_bytes(ended, PART_LUT, 6, "40 05 00 00 00 00 40 05 00 00 00 07");
    const struct document *image = source_document(
        "chip ssd1680 " RAILS_1680
        "waveform a {} otp { band 0C..1C a  dead { 5724: ff ff ff 40 01 19 19 01 00 } }");
    assert_bytes(image, PART_OTP, 5724, "00 00 01 00 00 00 19 01 00");
}

Test(bytes, arithmetic_and_spelling)
{
    const struct document *document =
        source_document("CHIP SSD1680\r\nlet a = (7 + 2) * 3 / 2 - -1\nWaveform W(b = A - 4) { FR "
                        "50 hz\n VGH raw(17h) VSH1 15 v VSH2 raw(A8h)\n"
                        "VSL \u221215\u00A0V VCOM -1400mV\nLANES K\u2192K\n\tGROUP { TP a GND  TP "
                        "b GND  TP (b * 20) ms GND  TP 0.1s GND } }");
    assert_bytes(document, PART_AUTO, 60, "0e 0a 00 0a 05");
    assert_bytes(document, PART_AUTO, 154, "17 41 a8 32 38");
}

Test(bytes, a_rate_at_the_top_holds_for_what_follows_it)
{
    const struct document *document =
        source_document("chip ssd1680 " RAILS_1680 "waveform a(n = 1) { lanes black\n tp n vsl }\n"
                        "fr 100Hz waveform b { lanes black\n tp 1 vsl }\n otp { band .. a  band .. "
                        "b  band .. a(n = 2) }");
    assert_bytes(document, PART_OTP, 144, "22");
    assert_bytes(document, PART_OTP, 159 + 144, "44");
    assert_bytes(document, PART_OTP, 2 * 159 + 144, "22");
}

Test(bytes, without_a_rate_the_lut_builds_with_a_warning_but_no_image)
{
    write_text(
        "a.lut",
        "chip ssd1680 vgh 20V vsh1 15V vsh2 5V vsl -15V vcom -1V\n"
        "waveform full { lanes black white\n tp 3 vsl vsh1  tp 3 vsh1 vsl } otp { band .. full }");
    const struct outcome built = run_ok("lutc build a.lut --part lut");
    assert_contains(built.out, "\n22 22 22 22 22 22 00 00 00\n");
    assert_contains(built.err, "gives no frame rate, so 50Hz is assumed");
    assert_contains(run_expecting(2, "lutc build a.lut").err,
                    "gives no fr, which an OTP slot must hold");
}
