#include "otp/link/ftdi/spi.h"

#include <stdlib.h>

#define FRAME_BITS 9

static uint16_t with(uint16_t bits, uint16_t mask, bool set)
{
    return set ? bits | mask : bits & (uint16_t)~mask;
}

void spi_drive(struct spi *spi, uint16_t mask, bool high)
{
    struct pin_state pins = spi->mpsse.pins;
    pins.levels = with(pins.levels, mask, high);
    mpsse_set_pins(&spi->mpsse, pins);
}

/* A read opcode does not release DO by itself. */
static void own_sda(struct spi *spi, bool owned)
{
    struct pin_state pins = spi->mpsse.pins;
    pins.outputs = with(pins.outputs, PIN_DO, owned);
    mpsse_set_pins(&spi->mpsse, pins);
}

static void select_chips(struct spi *spi, uint8_t sites)
{
    spi_drive(spi, wiring_pins_of(spi->wiring.cs, sites), false);
    mpsse_dwell(&spi->mpsse, spi->bus->cs_setup_ns);
}

static void deselect_chips(struct spi *spi, uint8_t sites)
{
    mpsse_dwell(&spi->mpsse, spi->bus->cs_hold_ns);
    spi_drive(spi, wiring_pins_of(spi->wiring.cs, sites), true);
    mpsse_dwell(&spi->mpsse, spi->bus->cs_high_ns);
}

/* With half a clock added, the times around CS# cover those that any chip asks around D/C#. */
static void begin_data(struct spi *spi)
{
    mpsse_dwell(&spi->mpsse, spi->bus->cs_hold_ns);
    spi_drive(spi, spi->wiring.dc, true);
    mpsse_dwell(&spi->mpsse, spi->bus->cs_setup_ns);
}

/* Frames follow one another with no padding: a spare bit would begin another frame. */
static void write_frames(struct spi *spi, uint8_t command, const uint8_t *data, size_t size)
{
    size_t bits = (size + 1) * FRAME_BITS;
    uint8_t *packed = mem_alloc(bits / 8 + 2, 1);
    for (size_t i = 0; i <= size; i++) {
        size_t at = i * FRAME_BITS;
        unsigned frame = i == 0 ? command : 0x100U | data[i - 1];
        frame <<= 16 - FRAME_BITS - at % 8;
        packed[at / 8] |= (uint8_t)(frame >> 8);
        packed[at / 8 + 1] = (uint8_t)frame;
    }
    mpsse_write_bits(&spi->mpsse, packed, bits);
    free(packed);
}

static void write_selected(struct spi *spi, uint8_t command, const uint8_t *data, size_t size)
{
    if (spi->wiring.nine_bit) {
        write_frames(spi, command, data, size);
        return;
    }
    mpsse_write_bits(&spi->mpsse, &command, 8);
    if (size > 0) {
        begin_data(spi);
        mpsse_write_bits(&spi->mpsse, data, size * 8);
    }
}

static void return_to_idle(struct spi *spi, uint8_t sites)
{
    deselect_chips(spi, sites);
    spi_drive(spi, spi->wiring.dc, false);
    own_sda(spi, true);
}

void spi_write(struct spi *spi, uint8_t sites, uint8_t command, const uint8_t *data, size_t size)
{
    mpsse_set_clock(&spi->mpsse, spi->wiring.write_hz);
    select_chips(spi, sites);
    write_selected(spi, command, data, size);
    return_to_idle(spi, sites);
}

/* In 3-wire mode the host sends each frame's D/C# bit, and the chip the other eight. */
static void read_selected(struct spi *spi, size_t size)
{
    if (!spi->wiring.nine_bit) {
        mpsse_read_bytes(&spi->mpsse, size);
        return;
    }
    for (size_t i = 0; i < size; i++) {
        own_sda(spi, true);
        mpsse_write_bits(&spi->mpsse, (uint8_t[]){0x80}, 1);
        own_sda(spi, false);
        mpsse_read_bytes(&spi->mpsse, 1);
    }
}

/* The chip may drive from the command's last edge, so SDA is released before anything else. Until
 * then the resistor in DO keeps the two apart. */
void spi_read(struct spi *spi, uint8_t sites, int command, size_t size)
{
    mpsse_set_clock(&spi->mpsse, spi->wiring.read_hz);
    bool selected = command != LINK_CONTINUE;
    if (selected) {
        select_chips(spi, sites);
        write_selected(spi, (uint8_t)command, NULL, 0);
    }
    own_sda(spi, false);
    if (!spi->wiring.nine_bit)
        begin_data(spi);
    size_t run = spi->bus->selects_each_read ? 1 : size;
    for (size_t done = 0; done < size; done += run) {
        if (selected && spi->bus->selects_each_read)
            deselect_chips(spi, sites);
        if (!selected || spi->bus->selects_each_read)
            select_chips(spi, sites);
        selected = true;
        read_selected(spi, run);
    }
    return_to_idle(spi, sites);
}
