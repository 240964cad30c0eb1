/* Which adapter, which pins and which clocks: the keys of -p ftdi. See docs/wiring.md. */
#pragma once

#include "otp/link/ftdi/mpsse.h"
#include "otp/link/link.h"

/* A pin is a mask, as in mpsse.h, and 0 when it is not connected. */
struct wiring {
    struct adapter_choice choice;
    bool nine_bit; /* 3-wire SPI: D/C# travels in front of each byte */
    uint32_t write_hz;
    uint32_t read_hz;
    uint8_t site_count;
    uint16_t cs[PANEL_MAX_SITES];
    uint16_t busy[PANEL_MAX_SITES];
    uint16_t dc;
    uint16_t reset;
    uint16_t vpp;
};

bool wiring_parse(const struct link_spec *spec, const struct panel *panel, struct wiring *wiring,
                  struct diags *diags);
bool wiring_fits(const struct wiring *wiring, const struct adapter_model *model,
                 struct diags *diags);

/* Those of `pins`, one a site, that belong to `sites`. */
uint16_t wiring_pins_of(const uint16_t pins[PANEL_MAX_SITES], uint8_t sites);
/* Between transfers: no chip selected or in reset, and VPP off. */
struct pin_state wiring_idle(const struct wiring *wiring);
