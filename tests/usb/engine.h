/* The MPSSE of one channel. It runs on a time of its own, a step at a time. */
#pragma once

#include "tests/usb/board.h"
#include "tests/usb/fifo.h"

struct engine {
    struct board *board;
    bool has_high_byte;
    struct fifo commands;
    struct fifo replies;
    int64_t now;
    bool running;  /* otherwise the chip is a UART */
    bool send_now; /* the replies are not to wait for the latency timer */

    uint16_t levels;
    uint16_t outputs;
    uint16_t divisor;
    bool divide_by_5;
    bool loopback;

    uint8_t shift_opcode; /* a shift that is under way, and the steps that it has left */
    uint32_t shift_steps;
    uint8_t shift_bits; /* in each step */
};

/* Enters or leaves MPSSE mode. The pins in `mask` start as outputs. */
void engine_set_mode(struct engine *engine, bool running, uint8_t mask);
/* Runs one command, or one byte of a shift. False when it is short of commands, or of room for a
 * reply. */
bool engine_step(struct engine *engine);
void engine_run_until(struct engine *engine, int64_t time);
