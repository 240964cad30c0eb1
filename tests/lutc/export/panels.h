/* A small source for each chip, and the compilers that exports must pass. */
#pragma once

#include "tests/support/support.h"

#define STRICT_C "cc -std=c99 -Wall -Wextra -pedantic -Werror"
#define STRICT_CXX "c++ -std=c++11 -Wall -Wextra -pedantic -Werror -x c++"

#define SSD168X_RAILS "vgh 20V vsh1 15V vsh2 5V vsl -15V vcom -1.4V fr 50Hz"

/* 5 + 3 + 7 + 2 = 17 frames, in groups that every chip can hold. */
#define ROWS_OF_17_FRAMES \
    "lanes k->w w->k\n" \
    "group {\n tp 5 vsh1 vsl\n tp 3 vss vss\n }\n" \
    "group {\n tp 7 vsl vsh1\n tp 2 vss vss\n }\n"

/* Writes panel.lut: waveform `full`, with every rail that the chip has. */
void write_panel(const char *chip);
/* Compiles an overlay under a display node, to tree.dtb. */
void compile_overlay(const char *path);
