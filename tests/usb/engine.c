#include "tests/usb/engine.h"

#define SK 0x01
#define DO 0x02
/* As a UART the chip drives TXD, RTS# and DTR#, all high. */
#define UART_OUTPUTS 0x15

/* One cycle at 60 MHz. Nothing public says how long a command takes. A cycle a byte is the least
 * that it can be, and so the hardest on setup and hold times. */
#define CYCLE 16667LL

enum {
    WRITE_ON_FALL = 0x01,
    IN_BITS = 0x02,
    READ_ON_FALL = 0x04,
    LSB_FIRST = 0x08,
    WRITES = 0x10,
    READS = 0x20,
    WRITES_TMS = 0x40,
    NOT_A_SHIFT = 0x80,
};

static void drive(struct engine *engine)
{
    board_drive(engine->board, engine->now, engine->levels, engine->outputs);
}

static void set_pin(struct engine *engine, uint16_t pin, bool high)
{
    engine->levels = high ? engine->levels | pin : engine->levels & (uint16_t)~pin;
}

void engine_set_mode(struct engine *engine, bool running, uint8_t mask)
{
    engine->running = running;
    engine->shift_steps = 0;
    engine->divisor = 0;
    engine->divide_by_5 = true;
    engine->loopback = false;
    engine->levels = running ? 0 : UART_OUTPUTS;
    engine->outputs = running ? mask : UART_OUTPUTS;
    drive(engine);
}

static uint8_t take(struct engine *engine)
{
    engine->now += CYCLE;
    return fifo_take(&engine->commands);
}

static uint16_t take_word(struct engine *engine)
{
    uint8_t low = take(engine);
    return (uint16_t)(low | take(engine) << 8);
}

/* Data changes on its own edge. Where that is the bit's second edge, as in mode 0, it is therefore
 * out half a period before the first. */
static bool clock_bit(struct engine *engine, bool out)
{
    uint8_t opcode = engine->shift_opcode;
    int64_t half_period = CYCLE * (engine->divisor + 1) * (engine->divide_by_5 ? 5 : 1);
    bool idles_high = engine->levels & SK;
    bool writes_early = (bool)(opcode & WRITE_ON_FALL) != idles_high;
    bool in = false;
    if (opcode & WRITES && writes_early) {
        set_pin(engine, DO, out);
        drive(engine);
    }
    for (int edge = 0; edge < 2; edge++) {
        bool falls = engine->levels & SK;
        engine->now += half_period;
        if (opcode & READS && falls == (bool)(opcode & READ_ON_FALL))
            in = engine->loopback ? engine->levels & DO
                                  : board_sample_sda(engine->board, engine->now, falls);
        if (opcode & WRITES && !writes_early && edge == 0)
            set_pin(engine, DO, out);
        set_pin(engine, SK, !falls);
        drive(engine);
    }
    if (opcode & (READS | WRITES))
        tally.wire_time += 2 * half_period;
    return in;
}

static bool continue_shift(struct engine *engine)
{
    uint8_t opcode = engine->shift_opcode;
    if ((opcode & WRITES && engine->commands.count == 0) ||
        (opcode & READS && fifo_full(&engine->replies)))
        return false;
    uint8_t out = opcode & WRITES ? fifo_take(&engine->commands) : 0;
    uint8_t in = 0;
    for (int i = 0; i < engine->shift_bits; i++) {
        if (opcode & LSB_FIRST)
            in = (uint8_t)(in >> 1 | clock_bit(engine, out >> i & 1) << 7);
        else
            in = (uint8_t)(in << 1 | clock_bit(engine, out << i & 0x80));
    }
    if (opcode & READS)
        fifo_put(&engine->replies, in);
    engine->shift_steps--;
    return true;
}

static void begin_shift(struct engine *engine, uint8_t opcode)
{
    if (opcode & WRITES_TMS || !(opcode & (WRITES | READS)))
        standin_violation("opcode %02X is no SPI transfer", opcode);
    engine->shift_opcode = opcode;
    engine->shift_bits = opcode & IN_BITS ? (take(engine) & 7) + 1 : 8;
    engine->shift_steps = opcode & IN_BITS ? 1 : take_word(engine) + 1U;
}

static void set_byte(struct engine *engine, int shift)
{
    uint16_t kept = (uint16_t)(0xFF00 >> shift);
    engine->levels = (uint16_t)((engine->levels & kept) | take(engine) << shift);
    engine->outputs = (uint16_t)((engine->outputs & kept) | take(engine) << shift);
    drive(engine);
}

static void run_pin_command(struct engine *engine, uint8_t opcode)
{
    int shift = opcode & 0x02 ? 8 : 0;
    if (shift > 0 && !engine->has_high_byte)
        standin_violation("opcode %02X on a chip that has no high byte", opcode);
    if (opcode & 0x01)
        fifo_put(&engine->replies, (uint8_t)(board_levels(engine->board, engine->now) >> shift));
    else
        set_byte(engine, shift);
}

static void run_command(struct engine *engine, uint8_t opcode)
{
    if (!(opcode & NOT_A_SHIFT)) {
        begin_shift(engine, opcode);
    } else if (opcode <= 0x83) {
        run_pin_command(engine, opcode);
    } else if (opcode == 0x84 || opcode == 0x85) {
        engine->loopback = opcode == 0x84;
    } else if (opcode == 0x86) {
        engine->divisor = take_word(engine);
    } else if (opcode == 0x87) {
        engine->send_now = engine->replies.count > 0;
    } else if (opcode == 0x8A || opcode == 0x8B) {
        engine->divide_by_5 = opcode == 0x8B;
    } else if (opcode == 0x8F) {
        engine->shift_opcode = 0; /* clocks with no data */
        engine->shift_bits = 8;
        engine->shift_steps = take_word(engine) + 1U;
    } else if (opcode == 0x88 || opcode == 0x89) {
        standin_violation("opcode %02X waits for a pin with no deadline", opcode);
    } else if (opcode > 0x9E) {
        fifo_put(&engine->replies, 0xFA);
        fifo_put(&engine->replies, opcode);
    } else if (opcode != 0x8D && opcode != 0x97) { /* these two turn off what is never on */
        standin_violation("opcode %02X is not modelled", opcode);
    }
}

static size_t command_size(uint8_t opcode)
{
    if (!(opcode & NOT_A_SHIFT))
        return opcode & IN_BITS ? 2 : 3;
    return opcode == 0x80 || opcode == 0x82 || opcode == 0x86 || opcode == 0x8F ? 3 : 1;
}

static size_t reply_size(uint8_t opcode)
{
    return opcode > 0x9E ? 2 : opcode == 0x81 || opcode == 0x83;
}

bool engine_step(struct engine *engine)
{
    if (engine->shift_steps > 0)
        return continue_shift(engine);
    if (engine->commands.count == 0)
        return false;
    if (!engine->running) {
        standin_violation("bytes sent outside MPSSE mode go out on SCL as serial data");
        engine->commands.count = 0;
        return false;
    }
    uint8_t opcode = fifo_peek(&engine->commands);
    if (engine->commands.count < command_size(opcode) ||
        engine->replies.count + reply_size(opcode) > engine->replies.size)
        return false;
    run_command(engine, take(engine));
    return true;
}

void engine_run_until(struct engine *engine, int64_t time)
{
    while (engine->now < time)
        if (!engine_step(engine))
            engine->now = time;
}
