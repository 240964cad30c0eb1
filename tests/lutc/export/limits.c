/* What targets cannot carry, and names that try to break out. */
#include <string.h>

#include "tests/lutc/export/panels.h"

static const char *warnings_for(const char *chip, const char *options)
{
    write_panel(chip);
    return run_ok("lutc build panel.lut %s", options).err;
}

Test(export_limits, rails_that_a_driver_drops_come_with_their_register_writes)
{
    const char *warning = warnings_for("ssd1680", "-f gxepd2");
    assert_contains(warning, "vgh 20V, vsh1 15V, vsh2 5V, vsl -15V, vcom -1.4V");
    assert_contains(warning, "0x04 = 41 A8 32");
    assert_contains(warnings_for("ssd1675a", "-f waveshare"), "'full': vcom -1.4V\n");
    assert_contains(warnings_for("uc8176", "-f rust"), "frame rate 100Hz");
    cr_assert_str_empty(warnings_for("ssd1680", "-f gxepd2 --part lut"));
    cr_assert_str_empty(warnings_for("ssd1680", "-f waveshare"));
    cr_assert_str_empty(warnings_for("uc8176", "-f adafruit"));
}

Test(export_limits, circuitpython_warns_only_of_rails_that_its_library_sets_otherwise)
{
    assert_lacks(warnings_for("ssd1680", "-o out.py"), "vsh");
    assert_contains(buf_text(read_whole("out.py")), "FULL_VCOM = 0x38");
    assert_contains(
        run_ok("sed 's/vsh1 15V/vsh1 14V/' panel.lut >b.lut; lutc build b.lut -o out.py").err,
        "vsh1 14V");
}

Test(export_limits, zephyr_has_its_rails_but_no_ending_and_two_profiles)
{
    write_text("two.lut", "chip ssd1680\n" SSD168X_RAILS "\nwaveform clean {\n" ROWS_OF_17_FRAMES
                          "}\nwaveform partial {\neopt hold\n" ROWS_OF_17_FRAMES "}\n");
    assert_contains(run_ok("lutc build two.lut -o two.overlay").err, "'partial': eopt hold");
    compile_overlay("two.overlay");
    cr_assert_str_eq(run_ok("fdtget -t bx tree.dtb /display/full sdv /display/partial gdv").out,
                     "41 a8 32\n17\n");
    cr_assert_str_eq(run_ok("fdtget -t x tree.dtb /display/full vcom").out, "38\n");
    assert_contains(
        run_expecting(2, "sed s/partial/other/ two.lut >b.lut; lutc build b.lut -f zephyr").err,
        "second waveform");
    write_panel("ssd1677");
    assert_contains(run_expecting(2, "lutc build panel.lut -f zephyr").err,
                    "no driver for the ssd1677");
}

Test(export_limits, rails_are_never_made_up_to_fill_an_array)
{
    write_text("bare.lut", "chip ssd1680\nwaveform full {\nfr 50Hz\n" ROWS_OF_17_FRAMES "}\n");
    assert_contains(run_expecting(2, "lutc build bare.lut -f waveshare").err, "159 bytes");
    struct outcome alone = run_ok("lutc build bare.lut -f rust --part lut");
    assert_contains(alone.out, "[u8; 153]");
    assert_contains(alone.err, "the driver reads 159 bytes");
    assert_contains(run_ok("sed s/1680/1677/ bare.lut >b.lut; lutc build b.lut -f waveshare").out,
                    "lut_full[105]");
}

Test(export_limits, red_tables_are_never_cut)
{
    write_text("red.lut",
               "chip uc8179\ncolors bwr\nwaveform red {\nlanes red\ngroup {\ntp 9 vsh2\n}\n}\n");
    assert_contains(run_ok("lutc build red.lut -f waveshare").out, "lut_ww_red[60]");
    struct outcome outcome = run_ok("lutc build red.lut -f gxepd2");
    assert_contains(outcome.out, "lut_22_LUTKW_red[60]");
    assert_contains(outcome.err, "the driver sends 42");
}

Test(export_limits, bands_the_border_and_xon_are_named_when_left_out)
{
    write_text("a.lut", "chip uc8179\n" SSD168X_RAILS "\nwaveform full {\nlanes white border\n"
                        "group {\ntp 9 vsl vsl xon\n}\n}\n");
    const char *warning = run_ok("lutc build a.lut -f waveshare").err;
    assert_contains(warning, "xon (all gates on), the border table");
    assert_contains(warning, "0x2A = 00 01");
    write_panel("ssd1680");
    run_ok("printf 'otp {\\nband 0C..50C full\\n}\\n' >>panel.lut");
    assert_contains(run_ok("lutc build panel.lut -f adafruit").err,
                    "cannot carry temperature bands");
    assert_contains(run_expecting(2, "lutc build panel.lut -f adafruit --part otp").err,
                    "use -f c");
}

Test(export_limits, a_file_name_stays_inside_its_comment_and_identifiers)
{
    static const char *const names[] = {"9 a\n#error x\n.lut", "b.\\", "c.?\?",
                                        "\xC3\xA9\xE2\x80\xA8.*", "int"};
    write_panel("ssd1680");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *name = text_of("%s.lut", names[i]);
        write_text(name, buf_text(read_whole("panel.lut")));
        run_ok("lutc build '%s' -o %zu.h && lutc build '%s' -o a.overlay", name, i, name);
        compile_overlay("a.overlay");
    }
    run_ok("! LC_ALL=C grep '[^ -~]' *.h && " STRICT_C " -fsyntax-only *.h && " STRICT_CXX
           " -fsyntax-only *.h");
}

Test(export_limits, names_that_fold_together_stay_apart)
{
    static const char *const names[] = {"a_b", "a__b", "A_B_", "a_b_2"};
    struct buf source = {0};
    buf_puts(&source, "chip ssd1680\n" SSD168X_RAILS "\n");
    for (size_t i = 0; i < COUNT_OF(names); i++)
        buf_printf(&source, "waveform %s {\n" ROWS_OF_17_FRAMES "}\n", names[i]);
    write_text("a.lut", buf_text(&source));
    buf_free(&source);
    run_ok("for f in c waveshare gxepd2 adafruit; do lutc build a.lut -f $f -o $f.h || exit; done");
    run_ok(STRICT_CXX " -fsyntax-only *.h");
    cr_assert_str_eq(run_ok("grep -c '_lut_code\\[' adafruit.h").out, "4\n");
}
