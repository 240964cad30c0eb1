/* The plain C header, as firmware uses it. */
#include "tests/lutc/export/panels.h"

#define BANDED \
    "chip ssd1680\n" SSD168X_RAILS "\n" \
    "waveform full(push = 30) {\n lanes black white\n" \
    " group {\n tp push vsl vsh1\n tp push vsh1 vsl\n }\n}\n" \
    "waveform quick {\n lanes k->w w->k\n group {\n tp 12 vsl vsh1\n }\n}\n" \
    "otp {\n band ..10C full(push = 48)\n band 10C..20C full(push = 38)\n band 20C.. full\n" \
    " band 0C..50C quick mode 2\n}\n"

/* Prints TPA of the first group, byte 60, for temperatures on either side of each limit. */
#define FIRMWARE \
    "#include <stdio.h>\n#include \"panel.h\"\n" \
    "static int push(int sixteenths, int mode) {\n" \
    "    const struct panel_band *band = panel_band_at(sixteenths, mode);\n" \
    "    return band && band->size == 159 ? band->data[60] : -1;\n}\n" \
    "int main(void) {\n" \
    "    printf(\"%d %d %d %d \", push(160, 1), push(161, 1), push(320, 1), push(321, 1));\n" \
    "    printf(\"%d %d %d \", push(0, 2), push(1, 2), push(801, 2));\n" \
    "    printf(\"%d %d %d \", PANEL_BAND_COUNT, PANEL_FULL_LUT_SIZE, PANEL_FULL_MS);\n" \
    "    printf(\"%d %d\", PANEL_OTP_SIZE, panel_otp[159 + 60]);\n}\n"
#define FIRMWARE_PRINTS "48 38 38 30 -1 12 -1 4 153 1200 5832 38"

static void write_project(void)
{
    write_text("panel.lut", BANDED);
    write_text("main.c", FIRMWARE);
}

Test(export_header, firmware_picks_the_band_that_the_chip_would)
{
    write_project();
    cr_assert_str_empty(run_ok("lutc build panel.lut -o panel.h").err);
    cr_assert_str_eq(run_ok(STRICT_C " main.c && ./a.out").out, FIRMWARE_PRINTS);
    cr_assert_str_eq(run_ok(STRICT_CXX " main.c && ./a.out").out, FIRMWARE_PRINTS);
    run_ok("lutc build panel.h:panel_otp -o a.bin && lutc build panel.lut -o b.bin && cmp a.bin "
           "b.bin");
}

Test(export_header, two_headers_picked_from_one_source_go_together)
{
    write_project();
    write_text("main.c",
               "#include \"a.h\"\n#include \"b.h\"\nint sum = PANEL_FULL_MS + PANEL_QUICK_MS;\n");
    run_ok("lutc build panel.lut -w full -o a.h && lutc build panel.lut -w quick -o b.h");
    run_ok(STRICT_C " -fsyntax-only main.c");
}

Test(export_header, bands_need_no_rails)
{
    write_project();
    run_ok("sed -i 's/vgh.*fr/fr/' panel.lut && lutc build panel.lut -o panel.h && " STRICT_C
           " -fsyntax-only panel.h");
    const char *header = buf_text(read_whole("panel.h"));
    assert_contains(header, "{160, 320, 1, sizeof panel_full_push_38_commands,");
    assert_lacks(header, "panel_otp");
    assert_contains(run_expecting(2, "lutc build panel.lut --part otp -f c").err, "vgh");
}

Test(export_header, the_factory_image_keeps_all_its_bands)
{
    run_ok("lutc build %s -o dump.h && " STRICT_C " -fsyntax-only dump.h",
           shared_path("corpus/otp/uc8179-hink-e0583a51.bin"));
    assert_contains(buf_text(read_whole("dump.h")), "_BAND_COUNT 8\n");
}

Test(export_header, it_is_the_same_from_any_folder_and_says_what_it_holds)
{
    write_panel("ssd1680");
    run_ok("mkdir other && cp panel.lut other && lutc build panel.lut -o a.h && "
           "lutc build \"$PWD/other/panel.lut\" -o other/b.h && cmp a.h other/b.h");
    const char *header = buf_text(read_whole("a.h"));
    assert_contains(header, "// Source: panel.lut\n#ifndef LUTKIT_PANEL_FULL_C_H\n");
    assert_contains(header, "// full: bw, 17 frames, 340 ms\n");
    assert_contains(header, "// k->w levels\n");
    assert_contains(header,
                    "0x07, 0x02, 0x00, 0x00, 0x00, 0x00, 0x00,  // group 1: 7 + 2 frames\n");
    assert_contains(header, "// vcom -1.4V\n");
}

/* Writes the block of docs/export.md that is marked with that language. */
static void extract_from_docs(const char *language, const char *path)
{
    run_ok("sed -n '/^```%s$/,/^```$/p' \"$ROOT/docs/export.md\" | grep -v '^```' >%s", language,
           path);
}

static void check_build_rule(const char *build, const char *firmware)
{
    write_project();
    cr_assert_str_eq(run_ok("unset MAKEFLAGS; (%s) >&2 && %s", build, firmware).out,
                     FIRMWARE_PRINTS);
    run_ok("sed -i s/48/47/ panel.lut && touch -d '+1 min' panel.lut");
    assert_contains(run_ok("unset MAKEFLAGS; (%s) >&2 && %s", build, firmware).out, "47 38 38");
    cr_assert_neq(
        run("unset MAKEFLAGS; echo junk >>panel.lut && touch -d '+2 min' panel.lut && %s", build)
            .status,
        0);
}

Test(export_header, the_make_rule_in_the_docs_builds_and_rebuilds)
{
    extract_from_docs("make", "Makefile");
    check_build_rule("make", "./firmware");
}

Test(export_header, the_cmake_rule_in_the_docs_builds_and_rebuilds)
{
    extract_from_docs("cmake", "CMakeLists.txt");
    check_build_rule("cmake -S . -B out && cmake --build out", "out/firmware");
}
