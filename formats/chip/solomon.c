/* Solomon Systech chips and their equivalents. Codes are from each datasheet's command table. */
#include "formats/chip/programming.h"
#include "formats/chip/rows.h"

/* clang-format off */

#define ONE_CODE(code, mv) {code, code, 1, mv, 0}

#define VGH_RESET ONE_CODE(0x00, 20000)
#define VGH_FROM_10V(last) {0x03, last, 1, 10000, 500}
#define VGH_FROM_12V {0x07, 0x17, 1, 12000, 500}
#define VSH_LOW(last) {0x8E, last, 1, 2400, 100}
#define VSH_HIGH(last) {0x23, last, 1, 9000, 200}
#define VSL_FROM_5V {0x0A, 0x3A, 2, -5000, -500}
#define VSL_FROM_9V(last) {0x1A, last, 2, -9000, -500}
#define VCOM_TO(last) {0x08, last, 4, -200, -100}

/* The assumed voltages are the reset values, and for VCOM a usual one. */
#define VGH(...) [KNOB_VGH] = RAIL(RANGES(__VA_ARGS__), 0xFF, 20000)
#define VSH1(...) [KNOB_VSH1] = RAIL(RANGES(__VA_ARGS__), 0xFF, 15000)
#define VSH2(...) [KNOB_VSH2] = RAIL(RANGES(__VA_ARGS__), 0xFF, 5000)
#define VSL(...) [KNOB_VSL] = RAIL(RANGES(__VA_ARGS__), 0xFF, -15000)
#define VCOM(...) [KNOB_VCOM] = RAIL(RANGES(__VA_ARGS__), 0xFF, -1500)

static const struct named_code endings[] = {{"normal", 0x22}, {"hold", 0x07}, {0}};

static const struct knob_spec ssd1680_knobs[KNOB_COUNT] = {
    VGH(VGH_FROM_10V(0x17), VGH_RESET), VSH1(VSH_HIGH(0x4B), VSH_LOW(0xCE)),
    VSH2(VSH_HIGH(0x4B), VSH_LOW(0xCE)), VSL(VSL_FROM_5V), VCOM(VCOM_TO(0x78)),
    [KNOB_EOPT] = OPTION(endings, 0xFF, 0x22),
};
static const struct knob_spec ssd1683_knobs[KNOB_COUNT] = {
    VGH(VGH_FROM_10V(0x17), VGH_RESET), VSH1({0x21, 0x4B, 1, 8600, 200}),
    VSH2({0x21, 0x4B, 1, 8600, 200}, VSH_LOW(0xCC)), VSL(VSL_FROM_5V), VCOM(VCOM_TO(0x78)),
    [KNOB_EOPT] = OPTION(endings, 0xFF, 0x22),
};
static const struct knob_spec ssd1677_knobs[KNOB_COUNT] = {
    VGH(VGH_FROM_12V, VGH_RESET), VSH1(VSH_HIGH(0x4B)), VSH2(VSH_HIGH(0x4B), VSH_LOW(0xCE)),
    VSL(VSL_FROM_9V(0x3A)), VCOM(VCOM_TO(0xA0)),
};
static const struct knob_spec ssd1675b_knobs[KNOB_COUNT] = {
    VGH(VGH_FROM_12V), VSH1(VSH_HIGH(0x4B), VSH_LOW(0xCE)), VSH2(VSH_HIGH(0x4B), VSH_LOW(0xCE)),
    VSL(VSL_FROM_9V(0x3A)), VCOM(VCOM_TO(0x78)),
};
/* IL3897's VCOM table is one code lower than its sisters' in ten places. */
static const struct knob_spec ssd1675a_knobs[KNOB_COUNT] = {
    VGH(VGH_FROM_10V(0x19)), VSH1(VSH_HIGH(0x50), VSH_LOW(0xCE)),
    VSH2(VSH_HIGH(0x50), VSH_LOW(0xCE)), VSL(VSL_FROM_9V(0x3E)),
    VCOM({0x08, 0x0B, 3, -200, -100}, {0x10, 0x14, 4, -400, -100}, {0x17, 0x1B, 4, -600, -100},
         {0x20, 0x2C, 4, -800, -100}, ONE_CODE(0x2F, -1200), {0x34, 0x37, 3, -1300, -100},
         {0x3C, 0x48, 4, -1500, -100}, ONE_CODE(0x4B, -1900), {0x50, 0x58, 4, -2000, -100},
         {0x5B, 0x5F, 4, -2300, -100}, {0x64, 0x6C, 4, -2500, -100}, {0x6F, 0x73, 4, -2800, -100},
         ONE_CODE(0x78, -3000)),
};
/* Only the reset values of IL3895's rails are published. */
static const struct knob_spec il3895_knobs[KNOB_COUNT] = {
    [KNOB_VGH] = RAIL(RANGES(ONE_CODE(0x10, 22000)), 0x1F, 22000),
    [KNOB_VGL] = RAIL(RANGES(ONE_CODE(0x0A, -20000)), 0x0F, -20000),
    [KNOB_VSH1] = RAIL(RANGES(ONE_CODE(0x19, 15000)), 0x1F, 15000),
    VCOM({0x0F, 0x9B, 5, -200, -100}),
};
/* SSD1608's datasheet has no VCOM table. */
static const struct knob_spec ssd1608_knobs[KNOB_COUNT] = {
    [KNOB_VGH] = RAIL(RANGES({0x0, 0xE, 1, 15000, 500}), 0x0F, 22000),
    [KNOB_VGL] = RAIL(RANGES({0x0, 0xA, 1, -15000, -500}), 0x0F, -20000),
    [KNOB_VSH1] = RAIL(RANGES({0x0, 0xE, 1, 10000, 500}), 0x0F, 15000),
    [KNOB_VCOM] = RAIL(NULL, 0xFF, -1500),
};

/* SSD1680A's table. It is taken to hold on its sisters, as every published measurement agrees.
 * `known` has a bit for each code that a chip's datasheet allows or that was measured on it. */
#define RATE(code, millihertz, known) {code, millihertz, ((known) >> (code) & 1) != 0}
#define RATES(known) &(const struct rate_spec){ \
    .max_code = 0xF, .reset_code = 2, .codes = (const struct rate_code[]){ \
        RATE(1, 25000, known), RATE(2, 50000, known), RATE(3, 75000, known), \
        RATE(4, 100000, known), RATE(5, 125000, known), RATE(6, 150000, known), \
        RATE(7, 175000, known), RATE(8, 200000, known), RATE(9, 37500, known), \
        RATE(10, 62500, known), RATE(11, 87500, known), RATE(12, 112500, known), \
        RATE(13, 137500, known), RATE(14, 162500, known), RATE(15, 187500, known), {0}}}
#define CODES_1_TO(last) ((2 << (last)) - 2)
#define CODES_9_TO_C 0x1E00
#define SSD1677_MEASURED 0x915E /* 1 to 4, 6, 8, C and F */

#define LINE_RATES(table, reset) \
    &(const struct rate_spec){.line_us = (table), .max_code = 0xF7F, .reset_code = (reset)}
static const uint8_t ssd1608_lines[16] = {
    30, 34, 38, 40, 44, 46, 52, 56, 62, 68, 78, 88, 104, 125, 156, 208};
/* Inferred: these fit the datasheets' frequency tables within 0.6 %. */
static const uint8_t ssd1675_lines[16] = {
    0, 0, 16, 19, 22, 26, 30, 36, 42, 50, 58, 68, 88, 118, 158, 0};
/* Only code B is published. Code 8 is inferred from a driver's measured refresh times. */
static const uint8_t il3895_lines[16] = {[0x8] = 58, [0xB] = 78};

#define GATE_REGISTER {0x03, 1, {0}, {KNOB_BYTE(VGH, 0)}}
#define SOURCE_REGISTER {0x04, 3, {0}, {KNOB_BYTE(VSH1, 0), KNOB_BYTE(VSH2, 1), KNOB_BYTE(VSL, 2)}}
#define VCOM_REGISTER {0x2C, 1, {0}, {KNOB_BYTE(VCOM, 0)}}
#define LINE_REGISTERS {0x3A, 1, {0}, {DUMMY_LINES(0)}}, {0x3B, 1, {0}, {LINE_TIME(0)}}

static const struct register_spec ssd1680_registers[] = {
    {0x3F, 1, {0x02}, {KNOB_BYTE(EOPT, 0)}}, GATE_REGISTER, SOURCE_REGISTER, VCOM_REGISTER, {0}};
static const struct register_spec ssd1677_registers[] = {
    GATE_REGISTER, SOURCE_REGISTER, VCOM_REGISTER, {0}};
static const struct register_spec ssd1675_registers[] = {
    GATE_REGISTER, SOURCE_REGISTER, VCOM_REGISTER, LINE_REGISTERS, {0}};
static const struct register_spec il3895_registers[] = {
    {0x03, 2, {0x10, 0x0A}, {KNOB_BITS(VGH, 0, 0, 5), KNOB_BITS(VGL, 1, 0, 4)}},
    {0x04, 1, {0}, {KNOB_BITS(VSH1, 0, 0, 5)}}, VCOM_REGISTER, LINE_REGISTERS, {0}};
static const struct register_spec ssd1608_registers[] = {
    {0x03, 1, {0xEA}, {KNOB_BITS(VGH, 0, 4, 4), KNOB_BITS(VGL, 0, 0, 4)}},
    {0x04, 1, {0}, {KNOB_BITS(VSH1, 0, 0, 4)}}, VCOM_REGISTER, LINE_REGISTERS, {0}};

/* The settings, then their ranges. That a blank byte is 00 is inferred. */
#define OTP(kind, count, setting_bytes, range_bytes) \
    .style = (kind), .slots = (count), .first_range = (count) * (setting_bytes), \
    .size = (count) * ((setting_bytes) + (range_bytes))
#define OPTION_REGISTERS .has_modes = true, .max_version = UINT32_MAX, .user_bytes = 10

static const struct otp_map ssd1680_otp = {OTP(OTP_RANGES_12_BIT, 36, 159, 3), OPTION_REGISTERS};
static const struct otp_map ssd1683_otp = {OTP(OTP_RANGES_8_BIT, 24, 233, 2), OPTION_REGISTERS};
static const struct otp_map ssd1675a_otp = {OTP(OTP_RANGES_12_BIT, 25, 76, 3)};
static const struct otp_map ssd1675b_otp = {OTP(OTP_RANGES_12_BIT, 36, 107, 3)};
static const struct otp_map ssd1677_otp = {OTP(OTP_RANGES_12_BIT, 34, 112, 3)};
static const struct otp_map il3895_otp = {
    .style = OTP_RANGES_12_BIT, .slots = 7, .first_range = 224, .size = 242,
    .slot0_is_fallback = true, .max_version = 0xF};

#define ONE_LAYOUT(layout) .bw = &(layout), .bwr = &(layout)

const struct chip solomon_chips[] = {
    {.name = "ssd1680", .max_sources = 176, .max_gates = 296, ONE_LAYOUT(layout_ssd1680),
     .knobs = ssd1680_knobs, .rates = RATES(CODES_1_TO(7)), .registers = ssd1680_registers,
     .otp = &ssd1680_otp, .programming = &programming_ssd1680},
    {.name = "ssd1681", .max_sources = 200, .max_gates = 200, ONE_LAYOUT(layout_ssd1680),
     .knobs = ssd1680_knobs, .rates = RATES(CODES_1_TO(7) | CODES_9_TO_C),
     .registers = ssd1680_registers, .otp = &ssd1680_otp, .programming = &programming_ssd1681},
    {.name = "ssd1683", .max_sources = 400, .max_gates = 300, .bw = &layout_ssd1683_bw,
     .bwr = &layout_ssd1683_bwr, .knobs = ssd1683_knobs, .vcom_can_float = true,
     .rates = RATES(CODES_1_TO(5) | CODES_9_TO_C), .registers = ssd1680_registers,
     .otp = &ssd1683_otp, .programming = &programming_ssd1683},
    /* Its datasheet draws only the red layout; that the other is SSD1683's is inferred. */
    {.name = "ssd1680a", .max_sources = 176, .max_gates = 296, .bw = &layout_ssd1683_bw,
     .bwr = &layout_ssd1683_bwr, .knobs = ssd1680_knobs, .vcom_can_float = true,
     .rates = RATES(CODES_1_TO(15)), .registers = ssd1680_registers, .otp = &ssd1683_otp,
     .programming = &programming_ssd1680a},
    {.name = "il3895", .aliases = {"ssd1673", "ssd1673a"}, .max_sources = 150, .max_gates = 250,
     .bw = &layout_il3895, .knobs = il3895_knobs, .vsl_mirrors_vsh1 = true, .short_lut_size = 29,
     .rates = LINE_RATES(il3895_lines, 0xB06), .registers = il3895_registers, .otp = &il3895_otp,
     .programming = &programming_il3895},
    {.name = "ssd1608", .aliases = {"il3820"}, .max_sources = 240, .max_gates = 320,
     .bw = &layout_ssd1608, .knobs = ssd1608_knobs, .vsl_mirrors_vsh1 = true,
     .rates = LINE_RATES(ssd1608_lines, 0x802), .registers = ssd1608_registers,
     .otp = &il3895_otp},
    {.name = "ssd1675a", .aliases = {"il3897", "ssd1675"}, .max_sources = 160, .max_gates = 296,
     ONE_LAYOUT(layout_ssd1675a), .knobs = ssd1675a_knobs,
     .rates = LINE_RATES(ssd1675_lines, 0xA30), .registers = ssd1675_registers,
     .otp = &ssd1675a_otp},
    {.name = "ssd1675b", .max_sources = 160, .max_gates = 296, ONE_LAYOUT(layout_ssd1675b),
     .knobs = ssd1675b_knobs, .rates = LINE_RATES(ssd1675_lines, 0xA30),
     .registers = ssd1675_registers, .otp = &ssd1675b_otp},
    {.name = "ssd1677", .max_sources = 960, .max_gates = 680, ONE_LAYOUT(layout_ssd1677),
     .knobs = ssd1677_knobs, .rates = RATES(SSD1677_MEASURED), .registers = ssd1677_registers,
     .otp = &ssd1677_otp},
    {0},
};
