/* Finding, choosing and opening an adapter. */
#include "tests/otp/ftdi/rig.h"

#define INFO SANITIZED " info --chip ssd1680 -p "
#define PANEL "'A': {'chip': 'ssd1680'}"

static const char shelf[] = "'adapters': [{'serial': 'ONE', " PANEL "},"
                            "{'model': 'FT2232H', 'serial': 'TWIN'},"
                            "{'model': 'FT4232H', 'serial': 'TWIN'},"
                            "{}, {'model': 'FT2232D', 'serial': 'OLD'}]";

Test(adapters, list_gives_a_programmer_that_picks_each)
{
    json_t *list = parse_json(usb_run_expecting(0, shelf, SANITIZED " list --json").out);
    cr_assert_str_eq(json_string_at(list, "adapters.0.programmer"), "ftdi:ONE");
    cr_assert_str_eq(json_string_at(list, "adapters.1.programmer"), "ftdi,port=1-2.2");
    cr_assert_str_eq(json_string_at(list, "adapters.2.model"), "FT4232H");
    cr_assert_eq(json_array_size(json_at(list, "adapters.2.channels")), 2);
    cr_assert(json_is_null(json_at(list, "adapters.3.serial")));
    cr_assert_str_eq(json_string_at(list, "adapters.4.state"), "not supported");

    assert_contains(usb_run_expecting(0, shelf, SANITIZED " list").out, "ftdi,port=1-2.4 ");
    assert_contains(usb_run_expecting(0, shelf, INFO "ftdi:ONE").out, "FT232H ONE");
    usb_run_expecting(0, shelf, INFO "ftdi,port=1-2.1");
}

Test(adapters, list_says_when_there_is_none_or_no_permission)
{
    struct usb_run none = usb_run_expecting(0, "'adapters': []", SANITIZED " list");
    cr_assert_str_empty(none.out);
    assert_contains(none.err, "no FT232H, FT2232H or FT4232H is plugged in");
    struct usb_run denied =
        usb_run_expecting(0, "'adapters': [{'denied': true}]", SANITIZED " list");
    assert_contains(denied.out, "no permission");
    assert_contains(denied.err, "70-lutkit.rules");
}

Test(adapters, each_refusal_says_what_to_do)
{
    static const char *const cases[][3] = {
        {shelf, "ftdi", "4 adapters match"},
        {shelf, "ftdi", "-p ftdi:ONE or -p ftdi,port=1-2.2"},
        {shelf, "ftdi:TWIN", "2 adapters match"},
        {shelf, "ftdi:OLD", "with serial number OLD is plugged in"},
        {shelf, "ftdi:ONE,port=1-2.2", "at USB port 1-2.2"},
        {shelf, "ftdi:ONE,channel=B", "the FT232H has no channel B"},
        {"'adapters': []", "ftdi", "check the USB cable"},
        {"'adapters': [{'model': 'FT2232D'}]", "ftdi", "another model"},
        {"'adapters': [{'denied': true}]", "ftdi", "70-lutkit.rules"},
        {"'adapters': [{'denied': true, 'serial': 'X'}]", "ftdi:X", "no permission"},
        {"'adapters': [{'denied': true}, {" PANEL "}]", "ftdi", "2 adapters match"},
        {"'adapters': [{'in_use': true}]", "ftdi", "is in use"},
        {"'adapters': [{}], 'fault': {'at': 3, 'kind': 'unplug'}", "ftdi", "was unplugged"},
        {"'adapters': [{}], 'fault': {'at': 1, 'kind': 'mute'}", "ftdi", "does not answer"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(usb_run_expecting(3, cases[i][0], INFO "%s", cases[i][1]).err, cases[i][2]);
}

Test(adapters, one_in_use_is_sent_nothing)
{
    struct usb_run result = usb_run_expecting(3, "'adapters': [{'in_use': true}]", INFO "ftdi");
    cr_assert_eq(usb_count(&result, "transfers"), 0);
}

Test(adapters, an_ft4232h_has_too_few_pins_for_four_chips)
{
    struct usb_run result = usb_run_expecting(2, "'adapters': [{'model': 'FT4232H'}]",
                                              SANITIZED " info --panel waveshare-12in48 -p ftdi");
    assert_contains(result.err, "the FT4232H has no pin C0");
}
