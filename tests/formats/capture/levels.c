/* Captures that hold the wires' levels: VCD and tables of samples. */
#include <string.h>

#include "tests/formats/capture/analyser.h"

#define USUAL "CS SCK MOSI DC RST"
#define PLAIN ((struct wiring_style){0})

TestSuite(capture_levels, .fini = capture_release);

Test(capture_levels, every_bus_style_is_worked_out)
{
    for (unsigned bits = 0; bits < 8; bits++) {
        struct wiring_style style = {bits & 1, bits & 2, bits & 4};
        assert_lacks(expect_quick(vcd_text(USUAL, QUICK_SCRIPT, style)), "warning");
        assert_lacks(expect_quick(sample_table("CS,SCK,MOSI,DC,RST\n", "", QUICK_SCRIPT, style)),
                     "warning");
    }
}

Test(capture_levels, wires_may_be_missing)
{
    struct wiring_style nine = {.nine_bit = true};
    expect_quick(vcd_text("CS SCK MOSI - -", QUICK_SCRIPT, nine));
    expect_quick(vcd_text("- SCK MOSI - -", QUICK_SCRIPT, nine));
    assert_contains(expect_quick(vcd_text("- SCK MOSI DC -", QUICK_SCRIPT, PLAIN)),
                    "--cs names one");
    assert_contains(expect_refusal(vcd_text("CS SCK MOSI - -", QUICK_SCRIPT, PLAIN)),
                    "no D/C channel");
    capture_options.word_bits = 8;
    assert_contains(expect_refusal(vcd_text(USUAL, QUICK_SCRIPT, nine)), "never changes");
}

Test(capture_levels, the_reset_pin_clears_the_registers)
{
    const char *script = QUICK_LUT "; 2C 38; 22 C7; 20; RESET; " SHORT_LUT "; 22 CF; 20";
    write_text("capture", vcd_text(USUAL, script, PLAIN));
    expect_waveforms_in_file("capture", 2);
    cr_assert(captured.waveforms.items[0]->setting.knobs[KNOB_VCOM].given);
    cr_assert_not(captured.waveforms.items[1]->setting.knobs[KNOB_VCOM].given);
}

Test(capture_levels, channels_are_found_by_their_usual_names)
{
    static const char *const sets[] = {
        "cs# scl sda d/c res#",
        "nCS CLK DIN DC RESET",
        "EPD_CS EPD_SCLK EPD_SDI EPD_DC -",
        "spi0_cs_n spi0_clk spi0_mosi D/C# rst_n",
        "ECS SCK COPI DC SD_CS",
    };
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        expect_quick(vcd_text(sets[i], QUICK_SCRIPT, PLAIN));
    expect_quick(sample_table("Time [s],SPI - Enable,SPI - Clock,SPI - MOSI,Data/Command,BUSY\n",
                              "0.%09d,", QUICK_SCRIPT, PLAIN));
}

Test(capture_levels, channels_are_given_by_name_or_number)
{
    const char *table = sample_table("Time [s],Channel 0,Channel 1,Channel 2,Channel 3,Channel 4\n",
                                     "0.%09d,", QUICK_SCRIPT, PLAIN);
    assert_contains(expect_refusal(table), "the capture has Channel 0, Channel 1,");
    capture_options =
        (struct capture_options){.cs = "0", .sck = "channel 1", .mosi = "2", .dc = "3"};
    expect_quick(table);
    capture_options.dc = "Chanel 3";
    assert_contains(expect_refusal(table), "did you mean 'Channel 3'");
    capture_options.dc = "2";
    assert_contains(expect_refusal(table), "given for two wires");
}

Test(capture_levels, a_name_that_two_channels_fit_is_refused)
{
    const char *text = vcd_text("M1_CS SCK MOSI DC S1_CS", QUICK_SCRIPT, PLAIN);
    assert_contains(expect_refusal(text),
                    "both 'top.M1_CS' and 'top.S1_CS' could be the chip select");
    capture_options.cs = "M1_CS";
    expect_quick(text);
    capture_options.cs = "top.S1_CS";
    assert_contains(expect_refusal(text), "no SPI traffic");
}

Test(capture_levels, sigrok_decodes_the_test_captures_to_the_script)
{
    write_text("a.vcd", vcd_text(USUAL, "12; 04 41 A8 32", PLAIN));
    const char *out =
        run_ok("sigrok-cli -I vcd -i a.vcd -P spi:clk=SCK:mosi=MOSI:cs=CS -A spi=mosi-data").out;
    cr_assert_str_eq(out, "spi-1: 12\nspi-1: 04\nspi-1: 41\nspi-1: A8\nspi-1: 32\n");
}

Test(capture_levels, what_sigrok_itself_exports_is_read)
{
    static const char *const formats[] = {"vcd",
                                          "csv",
                                          "csv:time=true",
                                          "csv:label=off",
                                          "csv:label=channel:header=false",
                                          "csv:time=true:dedup=true:label=channel"};
    write_text("a.vcd", vcd_text(USUAL, QUICK_SCRIPT, PLAIN));
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        run_ok("sigrok-cli -I vcd -i a.vcd -O %s >out", formats[i]);
        expect_quick_in_file("out");
    }
    run_ok("sigrok-cli -I vcd -i a.vcd -o a.sr");
    expect_refusal_of_file("a.sr", "sigrok-cli -i FILE -O vcd");
}

Test(capture_levels, a_simulators_dump_is_read)
{
    const char *changes = strstr(vcd_text(USUAL, QUICK_SCRIPT, PLAIN), "#0 ");
    write_text("changes", changes);
    write_text("a.vcd", "$date\n today\n$end\n$scope module tb $end\n$var reg 1 ck clk $end\n"
                        "$var reg 8 !! data [7:0] $end\n$var real 64 rr volts $end\n"
                        "$var wire 1 ! cs_n $end\n$scope module dut $end\n$var wire 1 ! cs_n $end\n"
                        "$var wire 1 \"2 sck $end\n$var wire 1 # mosi $end\n$var wire 1 $ dc $end\n"
                        "$upscope $end\n$upscope $end\n$enddefinitions $end\n"
                        "$dumpvars x! z\"2 x# x$ b1010 !! r3.3 rr 0ck $end\n$comment 0! $end\n");
    /* A change a line, a code of two characters, and one wire written as a vector. */
    run_ok("tr ' ' '\\n' <changes | sed 's/\"$/\"2/; s/^\\([01]\\)#$/b\\1 #/' >>a.vcd");
    expect_quick_in_file("a.vcd");
}

Test(capture_levels, files_may_be_saved_on_windows)
{
    write_text("a.vcd", vcd_text(USUAL, QUICK_SCRIPT, PLAIN));
    write_text("a.csv",
               sample_table("Time [s],CS,SCK,MOSI,DC,RST\n", "0.%09d,", QUICK_SCRIPT, PLAIN));
    static const char *const savers[] = {
        "sed 's/$/\\r/' a.vcd | iconv -t UTF-16",  "sed 's/,[01]/&.0/g' a.csv",
        "sed -E 's/^([^,]*),(.*)/\\2,\\1/' a.csv", "printf '\\357\\273\\277' | cat - a.csv",
        "tr ,. ';,' <a.csv | iconv -t UTF-16",     "echo 'META samplerate: 1000' | cat - a.vcd"};
    for (size_t i = 0; i < COUNT_OF(savers); i++) {
        run_ok("%s >out", savers[i]);
        expect_quick_in_file("out");
    }
}

Test(capture_levels, a_lost_clock_is_reported_at_its_line)
{
    const char *header = "CS,SCK,MOSI,DC,RST\n1,0,0,0,1\n0,0,0,0,1\n0,1,0,0,1\n";
    const char *messages = expect_quick(sample_table(header, "", QUICK_SCRIPT, PLAIN));
    assert_contains(messages, "capture:5: warning: 1 word ended before bit 8");
}

Test(capture_levels, broken_files_are_refused_at_their_line)
{
    assert_contains(expect_refusal("CS,SCK,MOSI\n1,0,0\n1,2,0\n"),
                    "capture:3: error: channel 'SCK' holds '2'");
    assert_contains(expect_refusal("CS,SCK,MOSI\n1,0,0\n1,0"), "capture:3: error: channel 'MOSI'");
    assert_contains(expect_refusal("$scope module a $end\n$var wire 1 ! CS"), "ends before $end");
    assert_contains(expect_refusal("$date x $end\n$var wire $end\n"),
                    "capture:2: error: $var needs");
    assert_contains(expect_refusal(text_of("%sjunk\n", vcd_text(USUAL, "", PLAIN))),
                    "capture:11: error: 'junk'");
}

Test(capture_levels, declarations_have_limits)
{
    run_ok("yes '$scope module deeper $end' | head -n 200 >deep; yes '$var wire 1 ! a $end' | head "
           "-n 65537 >many");
    expect_refusal_of_file("deep", "longer than 1024 bytes");
    expect_refusal_of_file("many", "more than 65536 signals");
}

Test(capture_levels, other_inputs_are_not_taken_for_captures)
{
    static const char *const others[] = {
        "",
        "chip ssd1680\n# CS, SCK, MOSI\n",
        "80 66 00 00\n",
        "0,1,0\n1,0,1\n",
        "; a table\n0x80, 0x66\n",
        ":10000000806600\n",
        "const char lut[] = { 0, 1,\n 0, 1, 0};\n",
    };
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_assert_not(capture_sniff((const uint8_t *)others[i], strlen(others[i])), "%s",
                      others[i]);
}
