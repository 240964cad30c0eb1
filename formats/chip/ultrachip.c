/* UltraChip controllers and their equivalents. Codes are from each datasheet's command pages. One
 * code sets VGH and VGL together, so there is no VGL knob. */
#include "formats/chip/programming.h"
#include "formats/chip/rows.h"

/* clang-format off */

/* 200 mV a code up to `last`; the codes above it stay at that voltage. */
#define CLAMPED(first_mv, last, sign) \
    {0x00, last, 1, (sign) * (first_mv), (sign) * 200}, \
    {last, 0x3F, 1, (sign) * ((first_mv) + 200 * (last)), 0}

static const struct named_code vcom_endings[] = {{"dc", 0}, {"float", 1}, {0}};
static const struct named_code border_endings[] = {{"vss", 0}, {"dc", 2}, {"float", 3}, {0}};

/* The assumed voltages are the reset values, and for VCOM a usual one. */
static const struct knob_spec uc8179_knobs[KNOB_COUNT] = {
    [KNOB_VGH] = RAIL(RANGES({0, 3, 1, 9000, 1000}, {4, 7, 1, 17000, 1000}), 7, 20000),
    [KNOB_VSH1] = RAIL(RANGES(CLAMPED(2400, 0x3F, 1)), 0x3F, 14000),
    [KNOB_VSH2] = RAIL(RANGES(CLAMPED(2400, 0x3F, 1)), 0x3F, 3000),
    [KNOB_VSL] = RAIL(RANGES(CLAMPED(2400, 0x3F, -1)), 0x3F, -14000),
    [KNOB_VCOM] = RAIL(RANGES({0x00, 0x4F, 1, -100, -50}), 0x7F, -1500),
    [KNOB_VCEND] = OPTION(vcom_endings, 1, 0),
    [KNOB_BDEND] = OPTION(border_endings, 3, 2),
    [KNOB_KWE] = OPTION(NULL, 0x3FF, 0),
};
static const struct knob_spec uc8151_knobs[KNOB_COUNT] = {
    [KNOB_VGH] = RAIL(RANGES({0, 3, 1, 16000, -1000}), 3, 16000),
    [KNOB_VSH1] = RAIL(RANGES(CLAMPED(2400, 0x2B, 1)), 0x3F, 10000),
    [KNOB_VSH2] = RAIL(RANGES(CLAMPED(2400, 0x2B, 1)), 0x3F, 3000),
    [KNOB_VSL] = RAIL(RANGES(CLAMPED(2400, 0x2B, -1)), 0x3F, -10000),
    [KNOB_VCOM] = RAIL(RANGES({0x00, 0x3A, 1, -100, -50}), 0x3F, -1500),
    [KNOB_VCOM_HV] = OPTION(NULL, 0x7F, 0),
};
static const struct knob_spec uc8151d_knobs[KNOB_COUNT] = {
    [KNOB_VGH] = RAIL(RANGES({0, 3, 1, 20000, -1000}), 3, 20000),
    [KNOB_VSH1] = RAIL(RANGES(CLAMPED(6400, 0x2B, 1)), 0x3F, 14000),
    [KNOB_VSH2] = RAIL(RANGES(CLAMPED(2400, 0x2B, 1)), 0x3F, 3000),
    [KNOB_VSL] = RAIL(RANGES(CLAMPED(6400, 0x2B, -1)), 0x3F, -14000),
    [KNOB_VCOM] = RAIL(RANGES({0x00, 0x3A, 1, -100, -50}, {0x3B, 0x3F, 1, -3000, 0}), 0x3F, -1500),
};
static const struct knob_spec uc8253_knobs[KNOB_COUNT] = {
    [KNOB_VGH] = RAIL(RANGES({0, 10, 1, 20000, -1000}), 0xF, 20000),
    [KNOB_VSH1] = RAIL(RANGES(CLAMPED(2400, 0x3F, 1)), 0x3F, 15000),
    [KNOB_VSH2] = RAIL(RANGES(CLAMPED(2400, 0x3F, 1), {0x80, 0xFE, 1, 2400, 100}), 0xFF, 5000),
    [KNOB_VSL] = RAIL(RANGES(CLAMPED(2400, 0x3F, -1)), 0x3F, -15000),
    [KNOB_VCOM] = RAIL(RANGES({0x00, 0x7E, 1, -100, -100}), 0x7F, -1500),
};

#define HZ(code, hertz) {code, (hertz) * 1000, true}
#define SEVEN(code, a, b, c, d, e, f, g) \
    HZ(code, a), HZ((code) + 1, b), HZ((code) + 2, c), HZ((code) + 3, d), HZ((code) + 4, e), \
    HZ((code) + 5, f), HZ((code) + 6, g)
#define EIGHT_STEPS(code, first, step) \
    HZ(code, first), SEVEN((code) + 1, (first) + (step), (first) + 2 * (step), \
        (first) + 3 * (step), (first) + 4 * (step), (first) + 5 * (step), (first) + 6 * (step), \
        (first) + 7 * (step))

static const struct rate_spec uc8179_rates = {
    .max_code = 0xF, .reset_code = 0x6, .codes = (const struct rate_code[]){
        SEVEN(0x0, 5, 10, 15, 20, 30, 40, 50), SEVEN(0x7, 60, 70, 80, 90, 100, 110, 130),
        HZ(0xE, 150), HZ(0xF, 200), {0}}};
/* A row for each multiplier, the highest first since drivers use it. */
static const struct rate_spec uc8151_rates = {
    .max_code = 0x3F, .reset_code = 0x3C, .codes = (const struct rate_code[]){
        SEVEN(0x39, 200, 100, 67, 50, 40, 33, 29), SEVEN(0x31, 171, 86, 57, 43, 34, 29, 24),
        SEVEN(0x29, 150, 72, 48, 36, 29, 24, 20), SEVEN(0x21, 114, 57, 38, 29, 23, 19, 16),
        SEVEN(0x19, 86, 43, 29, 21, 17, 14, 12), SEVEN(0x11, 57, 29, 19, 14, 11, 10, 8),
        SEVEN(0x09, 29, 14, 10, 7, 6, 5, 4), {0}}};
static const struct rate_spec uc8253_rates = {
    .max_code = 0x1F, .reset_code = 0x09, .codes = (const struct rate_code[]){
        EIGHT_STEPS(0x00, 5, 5), EIGHT_STEPS(0x08, 45, 5), EIGHT_STEPS(0x10, 85, 5),
        EIGHT_STEPS(0x18, 130, 10), {0}}};

#define POWER_RULES(gate_bits, red_bits) \
    {KNOB_BITS(VGH, 1, 0, gate_bits), KNOB_BITS(VSH1, 2, 0, 6), KNOB_BITS(VSL, 3, 0, 6), \
     KNOB_BITS(VSH2, 4, 0, red_bits)}
#define UC8151_REGISTERS \
    {0x01, 5, {0x03, 0x00, 0x26, 0x26, 0x03}, POWER_RULES(2, 6)}, \
    {0x30, 1, {0}, {RATE_BITS(0, 0, 6)}}, {0x82, 1, {0}, {KNOB_BITS(VCOM, 0, 0, 6)}}

static const struct register_spec uc8179_registers[] = {
    {0x01, 5, {0x07, 0x17, 0x3A, 0x3A, 0x03}, POWER_RULES(3, 6)},
    {0x30, 1, {0}, {RATE_BITS(0, 0, 4)}},
    {0x82, 1, {0}, {KNOB_BITS(VCOM, 0, 0, 7)}},
    {0x52, 1, {0x02}, {KNOB_BITS(VCEND, 0, 3, 1), KNOB_BITS(BDEND, 0, 0, 2)}},
    {0x2A, 2, {0}, {
        {FIELD_XON, .offset = 1, .width = 1, .low_first = true, .group_step = 1, .group_count = 8},
        {FIELD_XON, .shift = 6, .width = 1, .low_first = true, .group_step = 1, .first_group = 8}}},
    {0x2B, 3, {0}, {
        KNOB_BYTE(KWE, 2),
        {FIELD_KNOB, KNOB_KWE, .offset = 1, .shift = 6, .width = 2, .value_shift = 8}}},
    {0}};
static const struct register_spec uc8151_registers[] = {UC8151_REGISTERS, {0}};
static const struct register_spec uc8151d_registers[] = {
    UC8151_REGISTERS,
    {0x2A, 1, {0}, {{FIELD_XON, .width = 1, .low_first = true, .group_step = 1, .group_count = 6}}},
    {0}};
static const struct register_spec uc8253_registers[] = {
    {0x01, 5, {0x03, 0x10, 0x3F, 0x3F, 0x0D}, POWER_RULES(4, 8)},
    {0x30, 1, {0}, {RATE_BITS(0, 0, 5)}},
    {0x82, 1, {0}, {KNOB_BITS(VCOM, 0, 0, 7)}},
    {0x2A, 5, {0x00, 0x00, 0x00, 0xFF, 0x00}, {
        {FIELD_XON, .offset = 1, .width = 1, .low_first = true, .group_step = 2, .pair_step = 1}}},
    {0}};

static const struct otp_map uc8179_otp = {
    .style = OTP_BOUNDARIES, .size = 6144, .blank = 0xFF, .slots = 12, .first_slot = 0x049,
    .first_range = 0x001, .user_bytes = 13, .bank_size = 0xC00, .factory_offset = 0xBF0,
    .factory_size = 16};

#define ULTRACHIP(layout) \
    .family = FAMILY_ULTRACHIP, .vcom_can_float = true, .bw = &layout##_bw, .bwr = &layout##_bwr

const struct chip ultrachip_chips[] = {
    {.name = "uc8179", .aliases = {"gd7965", "il0326"}, .max_sources = 800, .max_gates = 600,
     ULTRACHIP(layout_uc8179), .knobs = uc8179_knobs, .rates = &uc8179_rates,
     .registers = uc8179_registers, .otp = &uc8179_otp, .programming = &programming_uc8179},
    {.name = "uc8151", .aliases = {"uc8151c", "il0373"}, .max_sources = 160, .max_gates = 296,
     ULTRACHIP(layout_uc8151), .knobs = uc8151_knobs, .rates = &uc8151_rates,
     .registers = uc8151_registers},
    {.name = "uc8151d", .max_sources = 160, .max_gates = 296, ULTRACHIP(layout_uc8151d),
     .knobs = uc8151d_knobs, .rates = &uc8151_rates, .registers = uc8151d_registers},
    /* Its datasheet leaves out the LUT pages. UC8151C's layout is inferred from drivers. */
    {.name = "uc8176", .aliases = {"il0398"}, .max_sources = 400, .max_gates = 300,
     ULTRACHIP(layout_uc8151), .knobs = uc8151_knobs, .rates = &uc8151_rates,
     .registers = uc8151_registers},
    {.name = "uc8253", .max_sources = 240, .max_gates = 480, ULTRACHIP(layout_uc8253),
     .knobs = uc8253_knobs, .rates = &uc8253_rates, .registers = uc8253_registers},
    {0},
};
