/* Each fault on each command set: the exit code, the state that the message claims, and VPP. */
#include "tests/otp/burn/fixture.h"

struct expectation {
    const char *keys;
    const char *says;
    int status;
    bool leaves_blank;
};

static void expect_all(const char *chip, const struct expectation *cases, size_t count)
{
    make_source("a", chip, 10);
    for (const struct expectation *it = cases; it < cases + count; it++) {
        struct outcome burn = run_expecting(
            it->status, "rm -f p.sim; epd-otp burn a.lut " ON_SIM ",%s " COMMIT_ANY " --trace t",
            it->keys);
        assert_contains(burn.err, it->says);
        assert_vpp_ends_off("t");
        cr_assert_eq(is_blank(0), it->leaves_blank, "%s with %s", chip, it->keys);
        if (it->status != 4) {
            assert_contains(burn.err, "Nothing was burned");
            assert_harmless("t");
        }
    }
}

Test(faults, on_ssd1680)
{
    static const struct expectation cases[] = {
        {"fault=absent", "no ssd1680 answers", 3, true},
        {"fault=no-vpp", "Check that VPP reaches", 4, true},
        {"fault=stuck-bit", "partly written, and holds no wrong bit", 4, false},
        {"fault=busy-hang", "partly written, and holds no wrong bit", 4, false},
        {"fault=power-loss", "could not be read", 4, false},
        {"fault=noisy-read", "different bytes", 3, true},
        {"fault=noisy-read,from=burn", "epd-otp verify", 4, false},
        {"fault=read-zeros,from=burn", "epd-otp verify", 4, false},
        {"fault=read-ones,from=burn", "epd-otp verify", 4, false},
        {"fault=read-zeros", "no ssd1680 answers", 3, true},
        {"fault=no-load", "0x31 left the RAM as it was", 3, true},
        {"fault=no-load,from=burn", "0x31 left the RAM as it was", 4, false},
        {"fault=dead-crc", "whatever its RAM holds", 3, true},
        {"fault=dead-crc,from=burn", "CRC", 4, false},
        {"fault=low-supply", "below 2.3 V", 1, true},
        {"fault=no-hv", "high voltages", 1, true},
    };
    expect_all("ssd1680", cases, COUNT_OF(cases));
}

Test(faults, on_uc8179)
{
    static const struct expectation cases[] = {
        {"fault=absent", "no uc8179 answers", 3, true},
        {"fault=no-vpp", "Check that VPP reaches", 4, true},
        {"fault=stuck-bit", "partly written, and holds no wrong bit", 4, false},
        {"fault=busy-hang", "partly written, and holds no wrong bit", 4, false},
        {"fault=power-loss", "could not be read", 4, false},
        {"fault=noisy-read", "different bytes", 3, true},
        {"fault=read-zeros,from=burn", "epd-otp verify", 4, false},
        {"fault=read-ones,from=burn", "epd-otp verify", 4, false},
        {"fault=low-supply", "below 2.5 V", 1, true},
        {"fault=stuck-bit --accept-bank-move", "partly written", 4, false},
    };
    expect_all("uc8179", cases, COUNT_OF(cases));
}

/* Its first burn is that of the slot's choice, so a fault there leaves the image blank. */
Test(faults, on_il3895)
{
    static const struct expectation cases[] = {
        {"fault=absent", "no il3895 answers", 3, true},
        {"fault=no-vpp", "Check that VPP reaches", 4, true},
        {"fault=busy-hang", "still busy", 4, true},
        {"fault=power-loss", "partly written", 4, true},
        {"fault=read-ones,from=burn", "partly written", 4, false},
        {"fault=broken-glass --panel waveshare-2in13", "glass is broken", 1, true},
    };
    expect_all("il3895", cases, COUNT_OF(cases));
}

Test(faults, a_stuck_bit_on_il3895_is_never_called_verified)
{
    make_source("a", "il3895", 10);
    for (int seed = 1; seed <= 3; seed++) {
        struct outcome burn =
            run("epd-otp burn a.lut -p sim:%d.sim,seed=%d,fault=stuck-bit --json " COMMIT_ANY, seed,
                seed);
        json_t *report = parse_json(burn.out);
        cr_assert(json_is_false(json_at(report, "verified")));
        cr_assert_str_eq(json_string_at(report, "result"),
                         burn.status == 4 ? "failed" : "burned, not verified");
    }
}

static void resumes(const char *chip)
{
    make_source("a", chip, 10);
    run_expecting(4, "epd-otp burn a.lut " ON_SIM ",fault=power-loss " COMMIT);
    assert_contains(run_expecting(1, "epd-otp verify a.lut " ON_SIM).err, "a part of this image");
    assert_contains(run_expecting(1, "epd-otp burn a.lut " ON_SIM " " COMMIT).err,
                    "--accept-resume");
    run_ok("epd-otp burn a.lut " ON_SIM " " COMMIT " --accept-resume");
    cr_assert(holds(0, "a.bin", 0));
}

Test(faults, ssd1680_resumes_with_its_own_consent)
{
    resumes("ssd1680");
}

Test(faults, uc8179_resumes_with_its_own_consent)
{
    resumes("uc8179");
}

/* Starts a burn that runs in real time, and sends the signal once the trace shows `line`. */
static struct outcome signal_at(const char *line, const char *signal, const char *options)
{
    make_source("a", "uc8179", 10);
    return run("epd-otp burn a.lut " ON_SIM ",pace=2 " COMMIT " %s --trace t & "
               "until grep -qs '^%s' t && %s; do kill -0 $! || exit 99; sleep 0.02; done; "
               "kill -%s $!; wait $!",
               options, line, *options ? "true" : "grep -q '\"image\": \"A5' p.sim", signal);
}

Test(faults, a_signal_never_cuts_a_burn_short)
{
    struct outcome burn = signal_at("W A1", "TERM", "");
    cr_assert_eq(burn.status, 0, "%s", burn.err);
    cr_assert(holds(0, "a.bin", 0));
    assert_vpp_ends_off("t");
}

Test(faults, a_signal_before_the_burn_stops_it)
{
    struct outcome burn = signal_at("W 80", "HUP", "--vcom sense");
    cr_assert_eq(burn.status, 3, "%s", burn.err);
    assert_contains(burn.err, "Nothing was burned");
    assert_harmless("t");
}

Test(faults, a_host_killed_in_the_burn_leaves_a_panel_that_can_be_finished)
{
    cr_assert_eq(signal_at("W A1", "KILL", "").status, 128 + 9);
    cr_assert(!is_blank(0));
    run_ok("epd-otp burn a.lut " ON_SIM " " COMMIT " --accept-resume");
    cr_assert(holds(0, "a.bin", 0));
}
