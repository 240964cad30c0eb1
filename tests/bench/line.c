/* Eight stations against one, with the simulator keeping real time. Each station does two units,
 * and the figure includes starting up and every write to the ledger. */
#include "tests/bench/support/bench.h"

#define UNITS_EACH 2

static double units_a_second(int stations)
{
    bench_prepare("rm -rf units l.db*; seq %d >serials;"
                  " printf '[job]\\npanel = winstar-2in13-red\\nimage = panel.lut\\n"
                  "ledger = l.db\\n[vcom]\\nsamples = 1\\nsense_time = 3s\\n' >job.ini;"
                  " printf '[station %%d]\\nprogrammer = sim:units/{serial}.sim,pace=1\\n'"
                  " $(seq %d) >>job.ini",
                  stations * UNITS_EACH, stations);
    const double start = bench_now_seconds();
    bench_prepare("epd-otp run job.ini --commit --accept-inferred <serials >log 2>&1");
    return stations * UNITS_EACH / (bench_now_seconds() - start);
}

int main(void)
{
    bench_enter_scratch();
    bench_prepare("cp \"$LUTKIT_ROOT/waveforms/winstar-2in13-red.lut\" panel.lut");
    const double one = units_a_second(1);
    bench_at_least("throughput of eight stations, against one", units_a_second(8) / one, 7, "x");
    return bench_verdict();
}
