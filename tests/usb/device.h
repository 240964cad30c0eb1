/* What libusb keeps opaque. */
#pragma once

#include <libusb-1.0/libusb.h>

#include "tests/usb/channel.h"

#define MAX_CHANNELS 2

enum {
    STRING_PRODUCT = 2,
    STRING_SERIAL = 3,
};

struct model {
    const char *name;
    uint16_t product_id;
    uint16_t release;
    uint16_t fifo_size;
    uint8_t interfaces;
    bool has_high_byte;
};

struct libusb_device {
    const struct model *model;
    const char *serial; /* NULL for a blank EEPROM */
    uint8_t port;
    bool denied;
    bool unplugged;
    bool mute;
    struct channel channels[MAX_CHANNELS];
};

struct libusb_device_handle {
    struct libusb_device *device;
    struct channel *channel; /* once claimed */
};
