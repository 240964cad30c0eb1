/* Rows of the datasheets' tables: both ends of each, and the places where a panel sheet slips. */
#include "formats/chip/codes.h"

#include "tests/support/support.h"

Test(codes, rails)
{
    const struct {
        const char *chip;
        enum knob rail;
        uint16_t code;
        int32_t millivolts;
    } rows[] = {
        {"ssd1680", KNOB_VGH, 0x03, 10000},  {"ssd1680", KNOB_VGH, 0x17, 20000},
        {"ssd1680", KNOB_VSH1, 0x8E, 2400},  {"ssd1680", KNOB_VSH1, 0xCE, 8800},
        {"ssd1680", KNOB_VSH2, 0x4B, 17000}, {"ssd1680a", KNOB_VSL, 0x32, -15000},
        {"ssd1680", KNOB_VSL, 0x0A, -5000},  {"ssd1680", KNOB_VCOM, 0x14, -500},
        {"ssd1680", KNOB_VCOM, 0x78, -3000}, {"ssd1683", KNOB_VSH1, 0x21, 8600},
        {"il3897", KNOB_VCOM, 0x37, -1400},  {"il3897", KNOB_VCOM, 0x73, -2900},
        {"il3897", KNOB_VGH, 0x19, 21000},   {"ssd1677", KNOB_VCOM, 0xA0, -4000},
        {"il3895", KNOB_VCOM, 0x9B, -3000},  {"il3820", KNOB_VSH1, 0x0A, 15000},
        {"uc8179", KNOB_VSH1, 0x14, 6400},   {"uc8179", KNOB_VSL, 0x32, -12400},
        {"uc8179", KNOB_VGH, 4, 17000},      {"uc8179", KNOB_VCOM, 0x4F, -4050},
        {"il0373", KNOB_VSH1, 0x2B, 11000},  {"uc8151d", KNOB_VSL, 0x2B, -15000},
        {"uc8253", KNOB_VCOM, 0x7E, -12700}, {"uc8253", KNOB_VSH2, 0x81, 2500},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        int32_t millivolts = 0;
        const struct chip *chip = chip_find(rows[i].chip);
        cr_assert_eq(rail_millivolts(chip, rows[i].rail, rows[i].code, &millivolts), CODE_LISTED,
                     "row %zu", i);
        cr_assert_eq(millivolts, rows[i].millivolts, "row %zu", i);
        cr_assert_eq(rail_nearest_code(chip, rows[i].rail, millivolts), rows[i].code, "row %zu", i);
    }
}

Test(codes, only_vcom_has_values_between_listed_codes)
{
    int32_t millivolts = 0;
    const struct chip *chip = chip_find("ssd1680");
    cr_assert_eq(rail_millivolts(chip, KNOB_VCOM, 0x36, &millivolts), CODE_BETWEEN);
    cr_assert_eq(millivolts, -1350);
    cr_assert_eq(rail_millivolts(chip, KNOB_VSL, 0x33, &millivolts), CODE_UNKNOWN);
    cr_assert_eq(rail_millivolts(chip, KNOB_VCOM, 0x79, &millivolts), CODE_UNKNOWN);
}

Test(codes, rates)
{
    const struct {
        const char *chip;
        uint16_t code;
        enum code_status status;
        double hertz;
    } rows[] = {
        {"ssd1680a", 0xF, CODE_LISTED, 187.5}, {"ssd1683", 0x8, CODE_BETWEEN, 200},
        {"ssd1680", 0x7, CODE_LISTED, 175},    {"uc8179", 0xD, CODE_LISTED, 130},
        {"uc8151", 0x3A, CODE_LISTED, 100},    {"uc8176", 0x29, CODE_LISTED, 150},
        {"uc8253", 0x17, CODE_LISTED, 120},    {"uc8253", 0x1F, CODE_LISTED, 200},
        {"il3895", 0xB06, CODE_LISTED, 50},    {"ssd1675b", 0xA30, CODE_LISTED, 50},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        double frame_ms = 0;
        cr_assert_eq(rate_frame_ms(chip_find(rows[i].chip), 0, rows[i].code, &frame_ms),
                     rows[i].status, "row %zu", i);
        cr_assert_float_eq(1000 / frame_ms, rows[i].hertz, 0.15, "row %zu", i);
    }
}
