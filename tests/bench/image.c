/* Building a full OTP image against an empty process, and how cost grows with the source. */
#include <gsl/gsl_statistics_double.h>

#include "tests/bench/support/bench.h"

#define HEAD \
    "chip ssd1680 vgh 20V vsh1 15V vsh2 5V vsl -15V vcom -1.4V fr 50Hz\n" \
    "waveform full(push = 30) { lanes black white\n tp push vsl vsh1\n" \
    " repeat 8 { tp 2 vsh1 vsl  tp 2 vsl vsh1 }\n tp push vsh1 vsl\n tp 2 vss vss }\n"
#define ROUNDS 21
#define RUNS 15

static struct cost build(int runs, const char *source)
{
    return bench_measure(runs, (const char *[]){"lutc", "build", source, "-o", "image.bin", NULL});
}

/* In turns with the empty process, so that both meet the same moods of the machine. */
static double against_empty(const char *source)
{
    double ratios[ROUNDS];
    for (size_t i = 0; i < ROUNDS; i++)
        ratios[i] = build(RUNS, source).seconds /
                    bench_measure(RUNS, (const char *[]){"./empty", NULL}).seconds;
    return gsl_stats_median(ratios, 1, ROUNDS);
}

static struct cost build_rows(int pairs)
{
    bench_prepare("{ echo 'chip ssd1680 fr 50Hz waveform w { lanes black white';"
                  " yes 'tp 2 vsl vsh1  tp 2 vsh1 vsl' | head -n %d; echo '}'; } > rows.lut",
                  pairs);
    return build(15, "rows.lut");
}

int main(void)
{
    bench_enter_scratch();
    bench_prepare("echo 'int main(void) { return 0; }' | cc -O2 -x c - -o empty");
    bench_prepare("{ echo '" HEAD "otp {'; for i in $(seq 0 35); do"
                  " echo \"band $((i * 2 - 10))C..$((i * 2 - 8))C full(push = $((80 - i)))\"; "
                  "done; echo '}'; } > bands.lut");
    bench_prepare("echo '" HEAD
                  "otp { bands 0C..36C step 1C full arrhenius 34kJ/mol at 25C }' > law.lut");

    bench_at_most("36-band image: time against an empty process", against_empty("bands.lut"), 3,
                  "x");
    bench_at_most("36-band image: memory", build(RUNS, "bands.lut").peak_mb, 8, "MB");
    bench_at_most("36 Arrhenius bands: time against an empty process", against_empty("law.lut"), 3,
                  "x");
    const struct cost small = build_rows(5000);
    const struct cost large = build_rows(50000);
    bench_at_most("source of 100000 rows against 10000: time", large.seconds / small.seconds, 12,
                  "x");
    bench_at_most("source of 100000 rows against 10000: memory", large.peak_mb / small.peak_mb, 12,
                  "x");
    return bench_verdict();
}
