/* The stand-in is the judge of the FTDI link, so it is tried first, with MPSSE commands written out
 * by hand: a right exchange, and then that exchange spoilt in each way that it must notice. */
#include "tests/otp/ftdi/rig.h"

/* Levels: CS# is 08, D/C# 10, VPP 40 and RES# 80. DB makes all outputs but DI and BUSY, and D9
 * releases DO too. Setting the pins takes 50 ns, so the repeats give setup and hold times. */
#define AT_2MHZ "8A 86 0E 00 80 88 DB "
#define SELECT "80 80 DB 80 80 DB "
#define DESELECT "80 80 DB 80 80 DB 80 88 DB "
#define ASK_STATUS "11 00 00 2F "
#define TURN_ROUND "80 90 D9 "
#define END_READ "80 90 D9 80 98 D9 87"

static struct usb_run send_to(const char *setup, const char *arguments)
{
    struct usb_run result = usb_run(setup, "\"${LUTKIT_STANDIN%%/*}/mpsse-send\" %s", arguments);
    cr_assert_eq(result.status, 0, "%s", result.err);
    return result;
}

static struct usb_run send_to_ssd1680(const char *arguments)
{
    return send_to(one_adapter("'chip': 'ssd1680'"), arguments);
}

/* The datasheet gives 01 as the status after power-up. */
Test(standin, passes_a_right_read)
{
    struct usb_run result =
        send_to_ssd1680("'" AT_2MHZ SELECT ASK_STATUS TURN_ROUND "20 00 00 " END_READ "' read=1");
    cr_assert_str_eq(result.out, "1: 01\n");
    cr_assert_str_empty(result.violations);
    cr_assert_float_eq(json_number_at(result.report, "wire_ms"), 16 / 2e3, 1e-6);
}

Test(standin, catches_each_misuse_of_the_pins)
{
    static const struct {
        const char *commands;
        const char *violation;
    } cases[] = {
        {AT_2MHZ SELECT "10 00 00 2F", "wrong edge: SDA changes as SCL rises"},
        {AT_2MHZ SELECT ASK_STATUS TURN_ROUND "24 00 00", "wrong edge: SDA is read as SCL falls"},
        {AT_2MHZ "86 00 00 " SELECT ASK_STATUS, "clock too fast: a write cycle is 33 ns"},
        {AT_2MHZ "86 01 00 " SELECT ASK_STATUS, "the hold time of SDA is 33 ns"},
        {AT_2MHZ SELECT ASK_STATUS TURN_ROUND "86 0A 00 20 00 00", "a read cycle is 366 ns"},
        {AT_2MHZ SELECT ASK_STATUS "80 90 DB 20 00 00", "contention on SDA: DO still drives"},
        {AT_2MHZ SELECT ASK_STATUS "80 90 DD 20 00 00", "contention on SDA: DI is an output"},
        {AT_2MHZ SELECT ASK_STATUS "80 80 D9 20 00 00", "D/C# must be high during a read"},
        {AT_2MHZ "80 88 FB", "the adapter drives BUSY"},
        {AT_2MHZ "80 C8 DB", "VPP is left on"},
        {AT_2MHZ SELECT "13 04 2F " DESELECT, "CS# rose in the middle of a byte"},
        {AT_2MHZ SELECT "11 00 00 12 80 88 DB", "the hold time of CS# is 50 ns"},
        {AT_2MHZ SELECT DESELECT SELECT, "the time that CS# stays high is 50 ns"},
        {AT_2MHZ SELECT "11 00 00 30 " DESELECT, "the chip: command 0x30 needs the clock on"},
        {AT_2MHZ "88", "waits for a pin with no deadline"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(send_to_ssd1680(text_of("'%s'", cases[i].commands)).violations,
                        cases[i].violation);
}

Test(standin, holds_each_chip_to_its_own_clock)
{
    const char *at_5mhz = "'" AT_2MHZ "86 05 00 " SELECT "11 00 00 12 " DESELECT "'";
    cr_assert_str_empty(send_to_ssd1680(at_5mhz).violations);
    assert_contains(
        send_to(one_adapter("'chip': 'il3895', 'sim': 'sim:il.sim'"), at_5mhz).violations,
        "a write cycle is 200 ns, and the chip needs 250");
}

Test(standin, a_uc8179_answers_only_after_cs_has_pulsed)
{
    struct usb_run result = send_to(one_adapter("'chip': 'uc8179'"),
                                    "'" AT_2MHZ SELECT "11 00 00 71 " TURN_ROUND "20 00 00'");
    assert_contains(result.violations, "one byte each time that CS# falls");
}

Test(standin, a_uc8179_needs_time_to_reset)
{
    struct usb_run result =
        send_to(one_adapter("'chip': 'uc8179'"), "'" AT_2MHZ "80 08 DB 80 88 DB " SELECT "'");
    assert_contains(result.violations, "the reset pulse is 50 ns");
    assert_contains(result.violations, "the time after a reset is 50 ns");
}

Test(standin, busy_does_not_show_at_once)
{
    struct usb_run result = send_to_ssd1680("'" AT_2MHZ SELECT "11 00 00 12 " DESELECT
                                            "81 87' read=1 sleep=1 '81 87' read=1");
    cr_assert_str_eq(result.out, "1: 88\n1: A8\n");
}

Test(standin, a_reply_waits_for_the_latency_timer_unless_it_is_sent_now)
{
    /* The first read returns at once and empty, as the timer ran out long ago, and restarts it. */
    struct usb_run result = send_to_ssd1680("read=1 time 'AA 87' read=2 time AA read=2 time");
    cr_assert_str_eq(result.out, "0:\n2: FA AA\n0.25 ms\n2: FA AA\n16.00 ms\n");
}

/* Were status bytes missing from any packet, libftdi would strip data instead. */
Test(standin, every_packet_has_its_status_bytes)
{
    struct buf expected = {0};
    buf_puts(&expected, "600:");
    for (int i = 0; i < 300; i++)
        buf_puts(&expected, " FA AB");
    buf_puts(&expected, "\n");
    static const char *const adapters[] = {"'packet': 512", "'packet': 64", "'short_reads': 7"};
    for (size_t i = 0; i < COUNT_OF(adapters); i++) {
        const char *setup = text_of("'adapters': [{'serial': 'STANDIN', %s}]", adapters[i]);
        cr_assert_str_eq(send_to(setup, "'AB*300 87' read=600").out, buf_text(&expected));
    }
    buf_free(&expected);
}

/* An FT232H holds 1024 replies and 1024 commands. */
Test(standin, a_host_that_does_not_read_deadlocks)
{
    cr_assert_str_empty(send_to_ssd1680("'81*2048'").out);
    struct usb_run result = send_to_ssd1680("'81*2049'");
    cr_assert_str_eq(result.out, "write failed\n");
    assert_contains(result.violations, "deadlock");
}
