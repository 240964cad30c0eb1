/* A waveform of a million frames must plot in a second. Here every frame differs from the last,
 * which is the most work that a million frames can be. */
#include "tests/bench/support/bench.h"

static double seconds_to_plot(const char *input, const char *output)
{
    const char *const argv[] = {"lutc", "plot", input, "-o", output, NULL};
    return bench_measure(5, argv).seconds;
}

int main(void)
{
    bench_enter_scratch();
    /* 8 groups x 250 x 250 x 2 frames. */
    bench_prepare("{ echo 'chip ssd1680'; echo 'waveform long {'; echo 'fr 50Hz';"
                  "  echo 'lanes black white'; for n in 1 2 3 4 5 6 7 8; do"
                  "  printf 'group rp 250 {\\nsr 250 {\\ntp 1 vsl vsh1\\ntp 1 vsh1 vsl\\n}\\n}\\n';"
                  "  done; echo '}'; } >long.lut && cp \"$LUTKIT_ROOT/waveforms/quick.lut\" .");
    double png = seconds_to_plot("long.lut", "long.png");
    bench_at_most("a million frames to PNG", png, 1, "s");
    bench_at_most("a million frames to PNG, against 26 frames",
                  png / seconds_to_plot("quick.lut", "quick.png"), 10, "x");
    bench_at_most("a million frames to SVG", seconds_to_plot("long.lut", "long.svg"), 1, "s");
    bench_at_most("a million frames to PDF", seconds_to_plot("long.lut", "long.pdf"), 1, "s");
    bench_at_most("a million frames to text", seconds_to_plot("long.lut", "long.txt"), 1, "s");
    return bench_verdict();
}
