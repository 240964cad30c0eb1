#include "lutc/lang/defaults.h"

const struct default_register default_registers[] = {
    {"psr", 0, 1, false},
    {"btst", 1, 4, false},
    {"kwopt", 5, 1, false},
    {"cdi", 6, 2, false},
    {"tcon", 8, 1, false},
    {"tres", 9, 3, true},
    {"gsst", 12, 3, true},
    {"pws", 15, 1, false},
    {"lvsel", 16, 1, false},
    {"tsbdry", 17, 1, false},
    {0},
};

const uint8_t reset_defaults[OTP_DEFAULTS_BYTES] = {
    0x0F, 0x17, 0x17, 0x17, 0x17, 0x00, 0x31, 0x07, 0x22,
    0x64, 0x02, 0x58, 0x00, 0x00, 0x00, 0x00, 0x03, 0x00,
};
