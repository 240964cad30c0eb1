/* The waveform settings of Solomon Systech chips, from sections 6.6 and 6.7 of each datasheet. */
#include "formats/chip/rows.h"

/* clang-format off */

/* Five tables of one level byte a group, then the timing that they share. */
#define LEVEL_TABLES(count) \
    .tables = {TABLE(RAM00, 0, count), TABLE(RAM01, count, count), \
               TABLE(RAM10, 2 * (count), count), TABLE(RAM11, 3 * (count), count), \
               TABLE(VCOM, 4 * (count), count)}, \
    .table_count = 5, .groups = (count), .phases = 4, .max_tp = 255, .max_rp = 256, \
    .counts_from_one = true, .shared_timing = true
#define LEVEL_BYTES \
    {FIELD_LEVEL, .per_table = true, .shift = 6, .width = 2, .group_step = 8, .pair_step = 4, \
     .phase_step = 2}
#define SOURCE_RAILS(at) \
    KNOB_BYTE(VGH, at), KNOB_BYTE(VSH1, (at) + 1), KNOB_BYTE(VSH2, (at) + 2), \
    KNOB_BYTE(VSL, (at) + 3)
#define LUT_REGISTER(size) (const struct register_span[]){{0x32, 0, size}, {0}}

/* A group is TPA, TPB, SRAB, TPC, TPD, SRCD, RP. That the even group's rate is the high nibble is
 * inferred from a vendor's table and its stated time. */
const struct layout layout_ssd1680 = {
    LEVEL_TABLES(12), .max_sr = 256, .rate_per_group = true, .xon_phases = 2, .xon_groups = 12,
    .setting_size = 159, .flat_size = 159, .lut_spans = LUT_REGISTER(153),
    .rules = (const struct field_rule[]){
        LEVEL_BYTES,
        {FIELD_TP, .offset = 60, .width = 8, .group_step = 56, .pair_step = 24, .phase_step = 8},
        {FIELD_SR, .offset = 62, .width = 8, .group_step = 56, .pair_step = 24},
        {FIELD_RP, .offset = 66, .width = 8, .group_step = 56},
        {FIELD_RATE, .offset = 144, .shift = 4, .width = 4, .group_step = 4},
        {FIELD_XON, .offset = 150, .shift = 7, .width = 1, .group_step = 2, .pair_step = 1},
        KNOB_BYTE(EOPT, 153), SOURCE_RAILS(154), KNOB_BYTE(VCOM, 158), {0}},
};

/* Each table has its own timing. */
static const struct field_rule ssd1683_rules[] = {
    SEVEN_BYTE_RULES,
    RATE_BITS(224, 0, 4),
    {FIELD_XON, .offset = 225, .width = 1, .low_first = true, .group_step = 2, .pair_step = 1},
    KNOB_BYTE(EOPT, 227), SOURCE_RAILS(228), KNOB_BYTE(VCOM, 232), {0},
};

#define SSD1683_GROUPS(count) \
    .groups = (count), .phases = 4, .max_tp = 63, .max_sr = 255, .max_rp = 255, .xon_phases = 2, \
    .xon_groups = (count), .setting_size = 233, .flat_size = 233, .rules = ssd1683_rules, \
    .lut_spans = LUT_REGISTER(227)

/* The datasheet's names put the new colour first: LUTBW, at 84, ends black. */
const struct layout layout_ssd1683_bw = {
    .tables = {TABLE(VCOM, 0, 6), TABLE(RAM11, 42, 6), TABLE(RAM10, 84, 6), TABLE(RAM01, 126, 6),
               TABLE(RAM00, 168, 6)},
    .table_count = 5, .display_mode = 2, SSD1683_GROUPS(6),
};

const struct layout layout_ssd1683_bwr = {
    .tables = {TABLE(VCOM, 0, 8), TABLE(RAM10, 56, 8), TABLE(RAM01, 112, 8), TABLE(RAM00, 168, 8)},
    .table_count = 4, .display_mode = 1, SSD1683_GROUPS(8),
};

/* A byte a phase holds all four lanes, w->w in its top bits. There is no VCOM table. */
#define PHASE_BYTE_TABLES(count) \
    .tables = {{LANE_RAM00, 0, count, 6}, {LANE_RAM01, 0, count, 4}, {LANE_RAM10, 0, count, 2}, \
               {LANE_RAM11, 0, count, 0}}, \
    .table_count = 4, .groups = (count), .phases = 2, .max_sr = 1, .counts_from_one = true, \
    .shared_timing = true, .setting_size = 32
#define PHASE_BYTES \
    {FIELD_LEVEL, .per_table = true, .shift = 6, .width = 2, .group_step = 16, .phase_step = 8}

/* The controller's datasheet gives 0x32 29 bytes, and the panel's gives it 30. */
const struct layout layout_il3895 = {
    PHASE_BYTE_TABLES(5), .max_tp = 31, .max_rp = 64, .flat_size = 33,
    .lut_spans = (const struct register_span[]){{0x32, 0, 29}, {0x32, 32, 1}, {0}},
    .rules = (const struct field_rule[]){
        PHASE_BYTES,
        {FIELD_TP, .offset = 16, .width = 5, .group_step = 16, .phase_step = 8},
        {FIELD_RP, .offset = 16, .shift = 5, .width = 3, .group_step = 16},
        {FIELD_RP, .offset = 17, .shift = 5, .width = 3, .value_shift = 3, .group_step = 16},
        DUMMY_LINES(29), KNOB_BITS(VSH1, 30, 0, 5), LINE_TIME(31), {0}},
};

/* Twenty phases and no repeats, shown as ten groups of two. */
const struct layout layout_ssd1608 = {
    PHASE_BYTE_TABLES(10), .max_tp = 15, .max_rp = 1, .flat_size = 32,
    .lut_spans = LUT_REGISTER(30),
    .rules = (const struct field_rule[]){
        PHASE_BYTES,
        {FIELD_TP, .offset = 20, .width = 4, .low_first = true, .group_step = 8, .phase_step = 4},
        KNOB_BITS(VSH1, 30, 0, 4), {0}},
};

/* A group is TPA, TPB, TPC, TPD, RP. */
#define FIVE_BYTE_TIMING(at) \
    {FIELD_TP, .offset = (at), .width = 8, .group_step = 40, .pair_step = 16, .phase_step = 8}, \
    {FIELD_RP, .offset = (at) + 4, .width = 8, .group_step = 40}

const struct layout layout_ssd1675a = {
    LEVEL_TABLES(7), .max_sr = 1, .setting_size = 76, .flat_size = 76,
    .lut_spans = LUT_REGISTER(70),
    .rules = (const struct field_rule[]){
        LEVEL_BYTES, FIVE_BYTE_TIMING(35), SOURCE_RAILS(70), DUMMY_LINES(74), LINE_TIME(75), {0}},
};

const struct layout layout_ssd1675b = {
    LEVEL_TABLES(10), .max_sr = 1, .setting_size = 107, .flat_size = 107,
    .lut_spans = LUT_REGISTER(100),
    .rules = (const struct field_rule[]){
        LEVEL_BYTES, FIVE_BYTE_TIMING(50), SOURCE_RAILS(100), KNOB_BYTE(VCOM, 104),
        DUMMY_LINES(105), LINE_TIME(106), {0}},
};

/* The datasheet says only "5 bytes for frame rate". A nibble a group, in SSD1680's order, is
 * inferred. */
const struct layout layout_ssd1677 = {
    LEVEL_TABLES(10), .max_sr = 1, .rate_per_group = true, .setting_size = 112, .flat_size = 112,
    .lut_spans = LUT_REGISTER(105),
    .rules = (const struct field_rule[]){
        LEVEL_BYTES, FIVE_BYTE_TIMING(50),
        {FIELD_RATE, .offset = 100, .shift = 4, .width = 4, .group_step = 4},
        SOURCE_RAILS(105), KNOB_BYTE(VCOM, 109), {0}},
};
