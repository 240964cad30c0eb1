#include <math.h>

#include "tests/support/support.h"

static json_t *report_on(const char *arguments)
{
    return parse_json(run_ok("epd-calib arrhenius %s --json", arguments).out);
}

Test(arrhenius, reproduces_the_fits_to_vendors_tables)
{
    json_t *kobo = report_on(shared_path("reference/kobo-drive-frames.csv"));
    cr_assert_float_eq(json_number_at(kobo, "energy_kj_mol"), 33.9, 0.05);
    cr_assert_float_eq(json_number_at(kobo, "r_squared"), 0.990, 0.0005);
    json_t *pervasive = report_on(shared_path("reference/pervasive-time-factor.csv"));
    cr_assert_float_eq(json_number_at(pervasive, "energy_kj_mol"), 45.8, 0.05);
    cr_assert_float_eq(json_number_at(pervasive, "r_squared"), 0.995, 0.0005);
}

Test(arrhenius, points_and_both_kinds_of_band_agree)
{
    static const char *const tables[] = {
        "temp_c,ms\n15,400\n25,200\n",
        "Drive times\nTime (s);Temperature (\u00b0C);lot\n0,4;15;A\n0,2;25;A\n",
        "low_c,high_c,frames\n,10,900\n10,20,400\n20,30,200\n30,,150\n",
        "t_c,drive_ms\n15,400\n25,200\n",
        "min_c,max_c,frames\n10,20,400\n20,30,200\n",
        "upper,stage\n10,900\n20,400\n30,200\ninf,150\n",
    };
    double expected = 8.314462618e-3 * log(2) / (1 / 288.15 - 1 / 298.15);
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        write_text("a.csv", tables[i]);
        json_t *report = report_on("a.csv");
        cr_assert_float_eq(json_number_at(report, "energy_kj_mol"), expected, 1e-3);
        cr_assert_float_eq(json_number_at(report, "time_at_25c"), 200, 1e-3);
    }
    assert_contains(run_ok("epd-calib arrhenius a.csv --plot a.svg").out, "arrhenius 49.5kJ/mol");
    assert_contains(buf_text(read_whole("a.svg")), "49.5 kJ/mol");
}

Test(arrhenius, doubtful_tables_are_refused)
{
    static const char *const cases[][2] = {
        {"temp_c,ms\n25,400\n25,200\n", "two temperatures"},
        {"temp_c,ms\n15,400\n25,0\n", "a.csv:3: error: a time must be above 0"},
        {"upper,ms\n20,400\n10,600\n", "down to 10 C"},
        {"x,y\n1,2\n", "no header names a temperature"},
        {"temp_c,full_ms,fast_ms\n15,400,90\n25,200,60\n", "--column"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("a.csv", cases[i][0]);
        assert_contains(run_expecting(2, "epd-calib arrhenius a.csv").err, cases[i][1]);
    }
    cr_assert_float_eq(json_number_at(report_on("a.csv --column fast_ms"), "time_at_25c"), 60,
                       1e-3);
}
