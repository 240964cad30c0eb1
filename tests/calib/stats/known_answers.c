/* Published data sets. Each tolerance is half of the last digit that was published. */
#include "tests/calib/stats/figures.h"

/* NIST/SEMATECH e-Handbook of Statistical Methods, 6.3.2.2. */
Test(known_answers, nist_flow_rate)
{
    json_t *root =
        calib_json("vcom %s --column value", shared_path("reference/nist-flow-rate.csv"));
    expect_near(root, "mean", 50.81, 5e-3);
    expect_near(root, "spread_mean", 1.8778, 5e-5);
    expect_near(root, "lcl", 45.8159, 5e-5);
    expect_near(root, "ucl", 55.8041, 5e-5);
    cr_expect(json_is_null(json_at(root, "cpk")));
    cr_expect(json_is_null(json_at(root, "fixed_vcom")));
}

/* Montgomery's data, with the answers of the R package qcc. */
Test(known_answers, piston_rings_by_size_and_by_column)
{
    const char *subgroups[] = {"5", "sample"};
    for (size_t i = 0; i < COUNT_OF(subgroups); i++) {
        json_t *root = calib_json("vcom %s --column diameter --subgroup %s --lsl 73.95 --usl 74.05",
                                  shared_path("reference/piston-rings.csv"), subgroups[i]);
        expect_exact(root, "n", 125);
        expect_near(root, "mean", 74.00118, 5e-6);
        expect_near(root, "sigma_within", 0.009785, 5e-7);
        expect_near(root, "cp", 1.703, 5e-4);
        expect_near(root, "cp_low", 1.49, 5e-3);
        expect_near(root, "cp_high", 1.91, 5e-3);
        expect_near(root, "cpk", 1.663, 5e-4);
        expect_near(root, "cpk_low", 1.45, 5e-3);
        expect_near(root, "cpk_high", 1.88, 5e-3);
        expect_near(root, "pp", 1.655, 5e-4);
        expect_near(root, "ppk", 1.616, 5e-4);
    }
}

/* AIAG, Measurement Systems Analysis, 4th edition. */
Test(known_answers, aiag_gauge_study)
{
    json_t *root = calib_json("grr %s", shared_path("reference/aiag-gauge-study.csv"));
    expect_near(root, "ev", 0.19993, 5e-6);
    expect_near(root, "av", 0.22684, 5e-6);
    expect_near(root, "grr", 0.30237, 5e-6);
    expect_near(root, "pv", 1.04233, 5e-6);
    expect_near(root, "percent_grr", 27.86, 5e-3);
    expect_exact(root, "ndc", 4);
    cr_expect(json_is_true(json_at(root, "pooled")));
}
