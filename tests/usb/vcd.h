/* One-bit signals as a value change dump, for sigrok-cli or a waveform viewer. */
#pragma once

#include <stdint.h>
#include <stdio.h>

struct vcd {
    FILE *stream; /* NULL when nothing is recorded */
    size_t count;
    uint32_t levels;
    int64_t last_ns;
};

void vcd_open(struct vcd *vcd, const char *path, const char *const *names, size_t count);
/* Bit n of `levels` is signal n. */
void vcd_record(struct vcd *vcd, int64_t time, uint32_t levels);
void vcd_close(struct vcd *vcd);
