/* The release programs under a foreign locale, and under a cap on memory and processor time. */
#include "tests/support/support.h"

/* The sanitized programs reserve terabytes of address space, so they cannot run under this. */
#define CAPPED "ulimit -v 400000; ulimit -t 20; PATH=$LUTKIT_RELEASE:$PATH; "

Test(hardening, a_decimal_comma_locale_changes_no_output)
{
    const char *script =
        "w=$ROOT/waveforms/winstar-1in54.lut; rm -f p.sim;"
        "lutc decompile $w; lutc info $w --json; lutc plot $w -w fast -o p.svg; cat p.svg;"
        "lutc retime $w -w full --scale 0.75; epd-otp vcom $w -w full -p sim:p.sim,vcom=-1.75 "
        "--offset 0.1V | grep -i vcom;"
        "printf 'vcom\\n-1.5\\n-1.75\\n-1.6\\n' | epd-calib vcom - --lsl -2.5 --usl -1.25";
    run_ok("mkdir locales && localedef -i de_DE -f UTF-8 locales/de_DE.UTF-8");
    const char *german = "export LOCPATH=$PWD/locales LC_ALL=de_DE.UTF-8;";
    cr_assert_str_eq(run_ok("%s /usr/bin/printf %%.1f 1", german).out, "1,0");
    cr_assert_str_eq(run_ok("set -e; %s %s", german, script).out,
                     run_ok("set -e; export LC_ALL=C; %s", script).out);
}

Test(hardening, past_a_limit_comes_a_quick_refusal)
{
    const char *const cases[][2] = {
        {"lutc info /dev/zero", "limit of 64 MiB"},
        {"truncate -s 10G big.lut; lutc info big.lut", "limit of 64 MiB"},
        {"yes 00 | head -c 30000000 | lutc info -", "limit of 65536 bytes"},
        {"yes 'let a = 1' | head -c 30000000 > a.lut; lutc info a.lut", "limit of 8 MiB"},
        {"{ echo chip ssd1680; seq -f 'let a%g = 1' 200000; } > a.lut; lutc info a.lut",
         "limit of 1024 names"},
        {"{ echo chip uc8179; seq -f 'waveform w%g {}' 200000; } > a.lut; lutc info a.lut",
         "limit of 1024 waveforms"},
        {"{ echo 'chip ssd1680 fr 50Hz waveform w {} otp {'; yes 'band .. w' | head -n 200000; "
         "echo '}'; } > a.lut; lutc info a.lut",
         "has 36 slots"},
        {"yes 'include \"b.lut\"' | head -n 200 > a.lut; yes 'include \"c.lut\"' | head -n 200 > "
         "b.lut; : > c.lut; lutc info a.lut",
         "limit of 256 includes"},
        {"echo 'chip ssd1680 fr 50Hz waveform w { lanes black repeat 30000 { repeat 30000 { tp 1 "
         "vsl tp 1 vsh1 } } }' | lutc info -",
         "no chip can play"},
        {"{ echo '#define A0 1,1'; for i in $(seq 40); do echo \"#define A$i "
         "A$((i-1)),A$((i-1))\"; done;"
         " echo 'char lut[] = {A40};'; } > a.c; lutc info a.c:lut",
         "more than 4000000 tokens"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(run_expecting(2, CAPPED "%s", cases[i][0]).err, cases[i][1]);
}

Test(hardening, the_longest_table_costs_no_more_than_any_other)
{
    run_ok("head -c 159 /dev/zero | tr '\\0' '\\377' > ff.bin");
    run_ok("ulimit -v 100000; ulimit -t 2; PATH=$LUTKIT_RELEASE:$PATH; lutc decompile ff.bin -o "
           "ff.lut && lutc diff ff.bin ff.lut && lutc plot ff.bin");
    json_t *info = parse_json(run_ok(CAPPED "lutc info ff.bin --json").out);
    cr_assert_eq(json_number_at(info, "waveforms.0.frames"), 12.0 * 256 * 256 * 4 * 255);
}
