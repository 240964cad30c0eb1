/* A controller's serial protocol as MPSSE commands: 4-wire or 9-bit, with one data line that both
 * sides take turns to drive. These only queue, and leave every chip deselected. */
#pragma once

#include "otp/link/ftdi/wiring.h"

struct spi {
    struct mpsse mpsse;
    struct wiring wiring;
    const struct bus_timing *bus;
};

/* Sets the pins in `mask`. */
void spi_drive(struct spi *spi, uint16_t mask, bool high);
void spi_write(struct spi *spi, uint8_t sites, uint8_t command, const uint8_t *data, size_t size);
/* `command` may be LINK_CONTINUE. The bytes are the replies of the next mpsse_run. */
void spi_read(struct spi *spi, uint8_t sites, int command, size_t size);
