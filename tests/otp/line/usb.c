/* The line on the real libftdi1, with the USB stand-in behind it. */
#include "tests/otp/ftdi/rig.h"
#include "tests/otp/line/fixture.h"

/* The stand-in's setup is the last one that usb_run gave it. */
#define RUN_ON_USB "\"$ROOT/tests/usb/with-standin\" " RUN
#define BURN SANITIZED " %s -p ftdi:STANDIN"

static const struct sample *const uc8179 = &samples[2];

static void write_usb_job(void)
{
    write_text("job.ini", text_of("[job]\nimage = %s\nledger = l.db\n"
                                  "[station 1]\nprogrammer = ftdi:GONE\n"
                                  "[station 2]\nprogrammer = ftdi:STANDIN\n",
                                  project_path("tests/fixtures/ftdi/uc8179.lut")));
}

Test(line_usb, a_missing_adapter_holds_up_no_other)
{
    write_usb_job();
    usb_run_expecting(0, one_adapter("'chip': 'uc8179'"), BURN, uc8179->burn);
    const char *burned = unit_state();
    assert_contains(run_expecting(3, "rm unit.sim; seq 2 | " RUN_ON_USB).out, "GONE");
    cr_assert_str_eq(unit_state(), burned);
    cr_assert_str_eq(query("l.db", "SELECT station, result, cause FROM units"),
                     "1|fail|adapter\n2|pass|\n");
}

Test(line_usb, an_adapter_unplugged_in_a_burn_stops_its_station_at_once)
{
    const char *adapter = one_adapter("'chip': 'uc8179'");
    write_usb_job();
    struct usb_run clean = usb_run_expecting(0, adapter, BURN, uc8179->burn);
    const int mid_burn = (usb_count(&clean, "burn_begins") + usb_count(&clean, "burn_ends")) / 2;
    usb_run(text_of("%s, 'fault': {'at': %d, 'kind': 'unplug'}", adapter, mid_burn), BURN,
            uc8179->burn);
    struct outcome line =
        run_expecting(4, "rm unit.sim; printf 'station 2: %%s\\n' A B | " RUN_ON_USB);
    assert_contains(line.err, "Station 2 has stopped: VPP MAY STILL BE ON");
    cr_assert_str_eq(query("l.db", "SELECT serial, result, burn_began FROM units"), "A|fail|1\n");
}
