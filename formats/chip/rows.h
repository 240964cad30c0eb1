/* Shorthand for the chip and layout tables, and the names that those files share. */
#pragma once

#include "formats/chip/chip.h"

/* clang-format off */
#define TABLE(name, at, count) {.lane = LANE_##name, .offset = (at), .groups = (count)}
#define KNOB_BITS(name, byte, low, bits) \
    {FIELD_KNOB, KNOB_##name, .offset = (byte), .shift = (low), .width = (bits)}
#define KNOB_BYTE(name, byte) KNOB_BITS(name, byte, 0, 8)
#define RATE_BITS(byte, low, bits) {FIELD_RATE, .offset = (byte), .shift = (low), .width = (bits)}
/* The two halves of a line-timed chip's rate code. */
#define DUMMY_LINES(byte) RATE_BITS(byte, 0, 7)
#define LINE_TIME(byte) {FIELD_RATE, .offset = (byte), .width = 4, .value_shift = 8}

/* A group that both makers use: RP, four phases of level and TP, SRAB, SRCD. */
#define SEVEN_BYTE_RULES \
    {FIELD_RP, .per_table = true, .width = 8, .group_step = 56}, \
    {FIELD_LEVEL, .per_table = true, .offset = 1, .shift = 6, .width = 2, .group_step = 56, \
     .pair_step = 16, .phase_step = 8}, \
    {FIELD_TP, .per_table = true, .offset = 1, .width = 6, .group_step = 56, .pair_step = 16, \
     .phase_step = 8}, \
    {FIELD_SR, .per_table = true, .offset = 5, .width = 8, .group_step = 56, .pair_step = 8}

#define RANGES(...) (const struct code_range[]){__VA_ARGS__, {0}}
#define RAIL(list, most, usual_mv) \
    {.present = true, .max_code = (most), .ranges = (list), .assumed_mv = (usual_mv)}
#define OPTION(list, most, usual) \
    {.present = true, .max_code = (most), .names = (list), .default_code = (usual)}
/* clang-format on */

extern const struct layout layout_ssd1680;
extern const struct layout layout_ssd1683_bw;
extern const struct layout layout_ssd1683_bwr;
extern const struct layout layout_il3895;
extern const struct layout layout_ssd1608;
extern const struct layout layout_ssd1675a;
extern const struct layout layout_ssd1675b;
extern const struct layout layout_ssd1677;

extern const struct layout layout_uc8179_bw;
extern const struct layout layout_uc8179_bwr;
extern const struct layout layout_uc8151_bw;
extern const struct layout layout_uc8151_bwr;
extern const struct layout layout_uc8151d_bw;
extern const struct layout layout_uc8151d_bwr;
extern const struct layout layout_uc8253_bw;
extern const struct layout layout_uc8253_bwr;

/* Each ends in a row without a name. */
extern const struct chip solomon_chips[];
extern const struct chip ultrachip_chips[];
