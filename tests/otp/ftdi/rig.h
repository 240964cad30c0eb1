/* Runs programs on the USB stand-in. JSON is written with ' for ", to spare the backslashes. */
#pragma once

#include "tests/support/support.h"

/* The program as it ships, and the same under the sanitizers. */
#define RELEASE "\"$LUTKIT_RELEASE/epd-otp\""
#define SANITIZED "epd-otp"

struct usb_run {
    int status;
    const char *out;
    const char *err;
    json_t *report;         /* the stand-in's */
    const char *violations; /* from the report, a line each; "" when there are none */
};

/* `setup` is the inside of the stand-in's JSON object: "'adapters': [...]". */
struct usb_run usb_run(const char *setup, const char *format, ...) PRINTF_LIKE(2, 3);
/* Fails the test on another exit code, or on any violation. */
struct usb_run usb_run_expecting(int status, const char *setup, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* One FT232H with the serial number STANDIN, and the inside of its board's JSON object. */
const char *one_adapter(const char *board);
int usb_count(const struct usb_run *run, const char *key);

/* A chip of each command set, with a small image from tests/fixtures/ftdi/. */
struct sample {
    const char *chip;
    const char *burn; /* the verb and options that burn its image, less the programmer */
};

#define SAMPLE_COUNT 3
extern const struct sample samples[SAMPLE_COUNT];

/* The state files of a blank chip, and of one that `burn` has burned through the simulator's link.
 */
const char *blank_state(const char *chip);
const char *burned_state(const char *burn);
/* That of the chip on the stand-in. */
const char *unit_state(void);
