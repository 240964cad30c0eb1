#include "otp/link/ftdi/wiring.h"

#include "tests/support/support.h"

/* Returns the diagnostics. */
static const char *parse(const char *text, const char *panel_name, struct wiring *wiring)
{
    struct diags diags = {0};
    struct link_spec spec = {0};
    const struct panel *panel = panel_choose(panel_name, NOWHERE, &diags);
    cr_assert(panel && link_spec_parse(text, &spec, &diags), "%s", diags_text(&diags));
    bool ok = wiring_parse(&spec, panel, wiring, &diags);
    cr_assert_eq(ok, diags.errors == 0);
    link_spec_free(&spec);
    return diags_text(&diags);
}

Test(wiring, defaults_suit_the_chip)
{
    struct wiring wiring;
    cr_assert_str_empty(parse("ftdi", "winstar-2in13-red", &wiring));
    cr_assert(wiring.write_hz == 5000000 && wiring.read_hz == 2000000);
    cr_assert(wiring_idle(&wiring).levels == 0x88 && wiring_idle(&wiring).outputs == 0xDB);

    cr_assert_str_empty(parse("ftdi", "waveshare-2in13", &wiring));
    cr_assert_eq(wiring.write_hz, 4000000);

    cr_assert_str_empty(parse("ftdi,clock=500kHz", "waveshare-12in48", &wiring));
    cr_assert(wiring.write_hz == 500000 && wiring.read_hz == 500000);
    cr_assert(wiring_idle(&wiring).levels == 0x0788 && wiring_idle(&wiring).outputs == 0x07DB);
}

Test(wiring, pins_go_by_any_of_their_printed_names)
{
    struct wiring wiring;
    cr_assert_str_empty(parse("ftdi:FT1,channel=b,cs=c7+AC6+acbus2+BDBUS3,reset=bc0,vpp=AD7,dc=D6",
                              "waveshare-12in48", &wiring));
    cr_assert_arr_eq(wiring.cs, ((uint16_t[]){0x8000, 0x4000, 0x0400, 0x0008}), sizeof wiring.cs);
    cr_assert(wiring.reset == 0x0100 && wiring.vpp == 0x80 && wiring.dc == 0x40);
    cr_assert_str_eq(wiring.choice.serial, "FT1");
    cr_assert_eq(wiring.choice.channel, 1);
}

Test(wiring, refuses_what_is_wrong_or_unsafe)
{
    static const char *const cases[][2] = {
        {"ftdi,clok=1MHz", "did you mean 'clock'"},
        {"ftdi,clock=15MHz", "above the ssd1680's limit of 12.5MHz"},
        {"ftdi,read-clock=3MHz", "above the ssd1680's limit of 2.5MHz"},
        {"ftdi,clock=5", "1kHz or more"},
        {"ftdi,clock=5V", "1kHz or more"},
        {"ftdi,channel=C", "no other channel has an MPSSE"},
        {"ftdi,wires=2", "expected 4 or 3"},
        {"ftdi,cs=D8", "'D8' is not a pin"},
        {"ftdi,cs=3", "'3' is not a pin"},
        {"ftdi,cs=bus3", "'bus3' is not a pin"},
        {"ftdi,cs=D3+", "'' is not a pin"},
        {"ftdi,cs=D3+C0", "this takes 1 pin"},
        {"ftdi,reset=none", "'none' is not a pin"},
        {"ftdi,cs=D1", "D1 would be both SDA and cs"},
        {"ftdi,reset=D6", "D6 would be both reset and vpp"},
        {"ftdi,vpp=D4,dc=D6", "vpp=D4 is not safe"},
        {"ftdi,vpp=C0", "vpp=C0 is not safe"},
        {"ftdi,busy=D4,dc=D5", "BUSY cannot be on D4"},
        {"ftdi,dc=none", "needs wires=3"},
    };
    struct wiring wiring;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(parse(cases[i][0], "winstar-2in13-red", &wiring), cases[i][1]);
    assert_contains(parse("ftdi,busy=D5", "waveshare-12in48", &wiring), "this takes 4 pins");
    assert_contains(parse("ftdi,cs=D3+C0+C0+C1", "waveshare-12in48", &wiring), "both cs and cs");
}
