/* The LUT registers and OTP blocks of UltraChip controllers. In red mode register 0x22 holds red,
 * 0x23 white and 0x24 black, and 0x21 is sent but unused. */
#include "formats/chip/rows.h"

/* clang-format off */

/* A group is a level byte, four frame counts and RP. */
#define SIX_BYTE_GROUPS(count) \
    .groups = (count), .phases = 4, .group_bytes = 6, .max_tp = 255, .max_sr = 1, .max_rp = 255, \
    .ends_at_empty_group = true
#define SIX_BYTE_RULES \
    {FIELD_LEVEL, .per_table = true, .shift = 6, .width = 2, .group_step = 48, .pair_step = 4, \
     .phase_step = 2}, \
    {FIELD_TP, .per_table = true, .offset = 1, .width = 8, .group_step = 48, .pair_step = 16, \
     .phase_step = 8}, \
    {FIELD_RP, .per_table = true, .offset = 5, .width = 8, .group_step = 48}

/* UC8179 datasheet, page 51. The border table, and 0x21 in red mode, follow the 247-byte block. */
#define UC8179_HEADER \
    RATE_BITS(0, 4, 4), KNOB_BITS(VCEND, 0, 3, 1), KNOB_BITS(VGH, 0, 0, 3), \
    KNOB_BITS(BDEND, 1, 6, 2), KNOB_BITS(VSH1, 1, 0, 6), KNOB_BITS(VSL, 2, 0, 6), \
    KNOB_BITS(VSH2, 3, 0, 6), KNOB_BITS(VCOM, 5, 0, 7), \
    {FIELD_XON, .offset = 4, .width = 1, .low_first = true, .group_step = 1, .group_count = 8}, \
    {FIELD_XON, .offset = 2, .shift = 6, .width = 1, .low_first = true, .group_step = 1, \
     .first_group = 8}

const struct layout layout_uc8179_bw = {
    .tables = {TABLE(VCOM, 6, 7), TABLE(RAM11, 48, 7), TABLE(RAM01, 90, 7), TABLE(RAM10, 132, 7),
               TABLE(RAM00, 174, 7), TABLE(BORDER, 247, 7)},
    .table_count = 6, SIX_BYTE_GROUPS(7), .xon_phases = 4, .xon_groups = 7,
    .setting_size = 247, .reserved_from = 216, .flat_size = 289,
    .lut_spans = (const struct register_span[]){
        {0x20, 6, 42}, {0x21, 48, 42}, {0x22, 90, 42}, {0x23, 132, 42}, {0x24, 174, 42},
        {0x25, 247, 42}, {0}},
    .rules = (const struct field_rule[]){SIX_BYTE_RULES, UC8179_HEADER, {0}},
};

const struct layout layout_uc8179_bwr = {
    .tables = {TABLE(VCOM, 7, 10), TABLE(RAM10, 67, 10), TABLE(RAM01, 127, 10),
               TABLE(RAM00, 187, 10), TABLE(BORDER, 247, 7)},
    .table_count = 5, SIX_BYTE_GROUPS(10), .xon_phases = 4, .xon_groups = 10,
    .setting_size = 247, .flat_size = 331,
    .lut_spans = (const struct register_span[]){
        {0x20, 7, 60}, {0x21, 289, 42}, {0x22, 67, 60}, {0x23, 127, 60}, {0x24, 187, 60},
        {0x25, 247, 42}, {0}},
    .rules = (const struct field_rule[]){
        SIX_BYTE_RULES, UC8179_HEADER, KNOB_BYTE(KWE, 6),
        {FIELD_KNOB, KNOB_KWE, .offset = 3, .shift = 6, .width = 2, .value_shift = 8}, {0}},
};

/* No datasheet gives these chips' OTP blocks, so the flat form is the registers end to end. Nor
 * does one list 0x25; drivers send it, and it is taken to be a border table as on UC8179. */
static const struct register_span uc8151_spans[] = {
    {0x20, 0, 44}, {0x21, 44, 42}, {0x22, 86, 42}, {0x23, 128, 42}, {0x24, 170, 42},
    {0x25, 212, 42}, {0},
};
#define UC8151_BW \
    .tables = {TABLE(VCOM, 0, 7), TABLE(RAM11, 44, 7), TABLE(RAM01, 86, 7), TABLE(RAM10, 128, 7), \
               TABLE(RAM00, 170, 7), TABLE(BORDER, 212, 7)}, \
    .table_count = 6, SIX_BYTE_GROUPS(7), .flat_size = 254, .lut_spans = uc8151_spans
#define UC8151_BWR \
    .tables = {TABLE(VCOM, 0, 7), TABLE(RAM10, 86, 7), TABLE(RAM01, 128, 7), TABLE(RAM00, 170, 7), \
               TABLE(BORDER, 212, 7)}, \
    .table_count = 5, SIX_BYTE_GROUPS(7), .flat_size = 254, .lut_spans = uc8151_spans

/* UC8151C datasheet, page 16: the VCOM register ends in two masks of a bit a group. */
static const struct field_rule uc8151_rules[] = {
    SIX_BYTE_RULES, {FIELD_XON, .offset = 42, .width = 1, .low_first = true, .group_step = 1},
    KNOB_BITS(VCOM_HV, 43, 0, 7), {0},
};
const struct layout layout_uc8151_bw = {
    UC8151_BW, .xon_phases = 4, .xon_groups = 7, .rules = uc8151_rules};
const struct layout layout_uc8151_bwr = {
    UC8151_BWR, .xon_phases = 4, .xon_groups = 7, .rules = uc8151_rules};

/* UC8151D is driven with UC8151C's tables, but keeps six XON bits in register 0x2A. */
static const struct field_rule uc8151d_rules[] = {SIX_BYTE_RULES, {0}};
const struct layout layout_uc8151d_bw = {
    UC8151_BW, .xon_phases = 4, .xon_groups = 6, .rules = uc8151d_rules};
const struct layout layout_uc8151d_bwr = {
    UC8151_BWR, .xon_phases = 4, .xon_groups = 6, .rules = uc8151d_rules};

/* UC8253 datasheet, pages 22 and 52. */
static const struct field_rule uc8253_rules[] = {
    SEVEN_BYTE_RULES,
    RATE_BITS(0, 0, 5), KNOB_BITS(VGH, 1, 0, 4), KNOB_BITS(VSH1, 2, 0, 6), KNOB_BITS(VSL, 3, 0, 6),
    KNOB_BYTE(VSH2, 4), KNOB_BITS(VCOM, 5, 0, 7),
    {FIELD_XON, .offset = 7, .width = 1, .low_first = true, .group_step = 2, .pair_step = 1}, {0},
};
#define UC8253_GROUPS(count) \
    .groups = (count), .phases = 4, .group_bytes = 7, .max_tp = 63, .max_sr = 255, .max_rp = 255, \
    .xon_phases = 2, .xon_groups = (count), .setting_size = 233, .rules = uc8253_rules

const struct layout layout_uc8253_bw = {
    .tables = {TABLE(VCOM, 9, 6), TABLE(RAM11, 51, 6), TABLE(RAM01, 93, 6), TABLE(RAM10, 135, 6),
               TABLE(RAM00, 177, 6)},
    .table_count = 5, UC8253_GROUPS(6), .reserved_from = 219, .flat_size = 233,
    .lut_spans = (const struct register_span[]){
        {0x20, 9, 42}, {0x21, 51, 42}, {0x22, 93, 42}, {0x23, 135, 42}, {0x24, 177, 42}, {0}},
};

const struct layout layout_uc8253_bwr = {
    .tables = {TABLE(VCOM, 9, 8), TABLE(RAM10, 65, 8), TABLE(RAM01, 121, 8), TABLE(RAM00, 177, 8)},
    .table_count = 4, UC8253_GROUPS(8), .flat_size = 275,
    .lut_spans = (const struct register_span[]){
        {0x20, 9, 56}, {0x21, 233, 42}, {0x22, 65, 56}, {0x23, 121, 56}, {0x24, 177, 56}, {0}},
};
