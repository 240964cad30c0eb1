#include "tests/usb/vcd.h"

#include <inttypes.h>

#include "tests/usb/standin.h"

void vcd_open(struct vcd *vcd, const char *path, const char *const *names, size_t count)
{
    *vcd = (struct vcd){.stream = fopen(path, "w"), .count = count, .last_ns = -1};
    if (!vcd->stream)
        standin_misused("cannot write %s", path);
    fputs("$timescale 1 ns $end\n$scope module panel $end\n", vcd->stream);
    for (size_t i = 0; i < count; i++)
        fprintf(vcd->stream, "$var wire 1 %c %s $end\n", (int)('a' + i), names[i]);
    fputs("$upscope $end\n$enddefinitions $end\n", vcd->stream);
}

void vcd_record(struct vcd *vcd, int64_t time, uint32_t levels)
{
    uint32_t changed = vcd->last_ns < 0 ? UINT32_MAX : levels ^ vcd->levels;
    if (!vcd->stream || !changed)
        return;
    if (time / NS != vcd->last_ns)
        fprintf(vcd->stream, "#%" PRId64 "\n", (int64_t)(time / NS));
    for (size_t i = 0; i < vcd->count; i++)
        if (changed >> i & 1)
            fprintf(vcd->stream, "%u%c\n", levels >> i & 1, (int)('a' + i));
    vcd->levels = levels;
    vcd->last_ns = time / NS;
}

/* A reader needs a last time after the last change in order to see it. */
void vcd_close(struct vcd *vcd)
{
    if (!vcd->stream)
        return;
    fprintf(vcd->stream, "#%" PRId64 "\n", vcd->last_ns + 1000);
    if (fclose(vcd->stream) != 0)
        standin_misused("cannot finish the VCD file");
    vcd->stream = NULL;
}
