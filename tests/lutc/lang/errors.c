#include "lutc/lang/tree.h"
#include "tests/lutc/sources.h"

#define IN_1680(body) "chip ssd1680 fr 50Hz waveform w(n = 1) {\n" body "\n}"
#define ROWS(chip, body) "chip " chip " fr 50Hz waveform w { lanes black white\n" body "\n}"
#define OTP(chip, body) "chip " chip " fr 50Hz waveform w(n = 1) {} otp {\n" body "\n}"

static const char *const refusals[][2] = {
    {"waveform w {}", "names no chip"},
    {"chip ssd1690", "did you mean 'ssd1680'?"},
    {"chip ssd1680 chip uc8179", "the chip is already ssd1680"},
    {"format 2 chip ssd1680 something new", "this release reads sources of format 1"},
    {"chip ssd1680 wavefrom w {}", "did you mean 'waveform'?"},
    {"chip ssd1680 waveform w {", "this '{' is never closed"},
    {"chip ssd1680 // note", "comments start with #"},
    {"chip ssd1680 waveform w {} waveform W {}", "already defined on line 1"},
    {"chip ssd1680 waveform w(a) {}", "each needs a value"},
    {"chip ssd1680 include \"absent.lut\"", "it is included here"},
    {"chip il3895 colors bwr", "il3895 cannot show colors bwr"},
    {"chip il3895 vsh1 14V", "only 15V is published"},
    {"chip il3895 vsh2 5V", "il3895 has no vsh2"},
    {"chip il3895 line 70us dummy 6", "it has 58us, 78us"},
    {"chip ssd1608 vsh1 15V vsl -14V", "vsl must be minus vsh1"},
    {"chip ssd1608 vcom -1V", "give a code"},
    {ROWS("ssd1680", "tp 1 vss vss\n lanes vcom\n fr 100Hz tp 2 dc"),
     "at frame 0 this table runs at 100Hz and another at 50Hz"},
    {ROWS("ssd1680", "tp 1 vss vss fr 100Hz tp 1 vss vss\n lanes vcom\n tp 2 dc"),
     "at frame 0 this table runs at 100Hz"},
    {"chip ssd1680 waveform w { lanes black\n tp 1 vss fr 50Hz }", "this row has no frame rate"},
    {"chip uc8179 waveform w { lanes black\n tp 20ms vss }", "a time needs a known frame rate"},
    {IN_1680("vsh1 15.1V"), "its neighbours are 15V and 15.2V"},
    {IN_1680("vsl 15V"), "it runs from -17V to -5V"},
    {IN_1680("vsl 15V"), "did you mean -15V?"},
    {IN_1680("vsh1 0x41"), "raw(CODE)"},
    {IN_1680("vsh1 15V vdh 14V"), "vsh1 is already given"},
    {IN_1680("fr 60Hz"), "its neighbours are 50Hz and 75Hz"},
    {IN_1680("fr 50Hertz"), "known unit"},
    {IN_1680("eopt hlod"), "did you mean 'hold'?"},
    {IN_1680("line 78us dummy 6"), "use fr"},
    {IN_1680("let n = 2"), "'n' is already defined"},
    {IN_1680("let a = 1 / (n - 1)"), "division by zero"},
    {IN_1680("let a = 2 * 20ms"), "whole numbers without a unit"},
    {IN_1680("let a = 99999999 * 99999999"), "too large"},
    {IN_1680("let push = 1 let a = psuh"), "did you mean 'push'?"},
    {IN_1680("tp 1 vss"), "these rows have no columns"},
    {IN_1680("lanes red"), "it needs 'colors bwr'"},
    {IN_1680("lanes black k->k"), "already has a column"},
    {IN_1680("lanes black\n lanes w->k"), "already has a table"},
    {IN_1680("lanes vcom\n tp 1 vss"), "it rests at 'dc'"},
    {IN_1680("lanes black\n tp 1 dc"), "it rests at 'vss'"},
    {IN_1680("vcom -1,4V"), "a decimal point, not a comma"},
    {"waveform my-fast {}", "use _ for -"},
    {IN_1680("allow dc-balance"), "say why"},
    {IN_1680("dead { 158: 00 00 }"), "past the last offset, 158"},
    {IN_1680("dead { 1: 0g }"), "two hex digits"},
    {ROWS("ssd1680", "tp 1 vss"), "1 level, for 2 lanes"},
    {ROWS("ssd1680", "tp 1.5 vss vss"), "whole number of frames"},
    {ROWS("ssd1680", "tp -1 vss vss"), "not -1"},
    {ROWS("ssd1680", "group { tp 256 vss vss }"), "at most 255 frames"},
    {ROWS("ssd1680", "group rp 0 { }"), "rp takes 1 to 256 runs, not 0"},
    {ROWS("ssd1680", "group rp raw(1) { }"), "say what happens"},
    {ROWS("ssd1680", "group { tp 0 tp 0 tp 0 tp 0 tp 0 }"), "no slot is left"},
    {ROWS("ssd1680", "group { sr 2 { tp 0 tp 0 tp 0 } }"), "an sr block takes two"},
    {ROWS("ssd1680", "group { tp 1 vss vss xon  tp 1 vss vss }"), "covers both rows of a pair"},
    {ROWS("ssd1680", "group { tp 1 vss vss  fr 100Hz  tp 1 vss vss }"),
     "a group has one frame rate"},
    {ROWS("ssd1680", "sr 2 { }"), "it belongs in a group"},
    {ROWS("ssd1680", "repeat 99999 { repeat 99999 { tp 1 vss vss } }"),
     "limit of 1000000000 frames"},
    {ROWS("ssd1683", "tp 1 vss vss\n fr 100Hz"), "one frame rate for a whole waveform"},
    {ROWS("il3895", "group { tp 1 vss vss xon }"), "il3895 has no xon"},
    {ROWS("il3895", "group {} group {} group {} group {} group {} group {}"), "has 5 groups"},
    {ROWS("uc8179", "group { sr 2 { } }"), "uc8179 has no sr"},
    {ROWS("uc8179", "group {} group { tp 1 vss vss }"), "would never run"},
    {OTP("ssd1680", "band 20C..10C w"), "holds for no temperature"},
    {OTP("ssd1680", "band ..200C w"), "from -128C to 127.9375C"},
    {OTP("ssd1680", "band ..10C x"), "unknown waveform 'x'"},
    {OTP("ssd1680", "band ..10C w(m = 1)"), "has no parameter 'm'"},
    {OTP("ssd1680", "band .. w mdoe 2"), "did you mean 'mode'?"},
    {OTP("ssd1680", "band .. w slot 3  band .. w slot 2"), "slot 2 is not free"},
    {OTP("ssd1680", "user \"12345678901\""), "holds 10 user bytes, and this is 11"},
    {OTP("ssd1680", "version 1 version 2"), "already given"},
    {OTP("ssd1680", "bank 1"), "has no bank"},
    {OTP("ssd1680", "bands 0C..50C step 1C w"), "has 36 slots, and this makes 50 bands"},
    {OTP("ssd1680", "bands 0C.. step 1C w"), "needs both ends"},
    {OTP("ssd1680", "bands 0C..9C step 3C w arrhenius 34kJ/mol"), "at 25C"},
    {OTP("ssd1683", "band .. w mode 1"), "colors bw is mode 2"},
    {OTP("il3895", "band .. w mode 2"), "no display modes"},
    {OTP("uc8179", "band ..10C w  band 15C.. w"), "start this one at 10C"},
    {OTP("uc8179", "band .. w  defaults { psr 0x0F }"), "misread 'w'"},
    {OTP("uc8179", "defaults { tres 650 480 }"), "648 and 656"},
    {OTP("uc8179", "defaults { btst 1 2 }"), "btst takes 4 values, not 2"},
    {OTP("uc8179", "band .. w slot 1"), "the first band is in slot 0"},
    {OTP("il3895", "bands 0C..35C step 5C w"), "slot 0 has no range"},
    {IN_1680("fr 1000Hz"), "the fastest is 175Hz"},
    {IN_1680("lanes blakc"), "did you mean 'black'?"},
    {OTP("uc8151", ""), "does not know the OTP map"},
};

Test(errors, each_says_what_is_wrong_or_how_to_mend_it)
{
    for (size_t i = 0; i < COUNT_OF(refusals); i++)
        assert_contains(source_errors(refusals[i][0]), refusals[i][1]);
}

Test(errors, point_at_the_place_and_come_several_at_once_in_order)
{
    cr_assert_str_eq(source_errors("chip ssd1680\nvgh 30V\nfrr 50Hz\n"),
                     "t.lut:2:5: error: ssd1680 has no vgh of 30V\n"
                     "    2 | vgh 30V\n"
                     "      |     ^~~\n"
                     "  hint: it runs from 10V to 20V\n"
                     "t.lut:3:1: error: unknown keyword 'frr' at the top of the file\n"
                     "    3 | frr 50Hz\n"
                     "      | ^~~\n"
                     "  hint: did you mean 'fr'?\n");
}

Test(errors, a_time_that_rounds_badly_is_a_warning)
{
    write_text("a.lut", ROWS("ssd1680", "tp 30ms vss vss\n tp 410ms vss vss"));
    const char *messages = run_ok("lutc info a.lut").err;
    assert_contains(messages, "a.lut:2:4: warning: 30 ms rounds to 2 frames, which is 40 ms");
    assert_lacks(messages, "410 ms");
}

static const char *repeated(const char *head, const char *part, size_t times)
{
    struct buf text = {0};
    buf_puts(&text, head);
    while (times--)
        buf_puts(&text, part);
    const char *copy = text_of("%s", buf_text(&text));
    buf_free(&text);
    return copy;
}

Test(errors, limits_are_refused_by_name)
{
    assert_contains(source_errors(repeated("waveform w {", "repeat 2 {", 100000)),
                    "limit of 16 deep");
    assert_contains(source_errors(repeated("let a = ", "(", 100000)), "limit of 256 terms");
    assert_contains(source_errors(repeated("let a = 1", "+1", 100000)), "limit of 256 terms");
    assert_contains(source_errors(repeated("", "#######\n", MAX_SOURCE_BYTES / 8 + 1)),
                    "limit of 8 MiB");
    write_text("self.lut", "include \"self.lut\"\ninclude \"self.lut\"");
    assert_contains(run_expecting(2, "lutc info self.lut").err, "does a file include itself?");
}
