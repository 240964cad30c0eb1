#include "tests/otp/line/fixture.h"

#include <string.h>
#include <unistd.h>

void write_job(const char *rest)
{
    const struct buf *source = read_whole(project_path("waveforms/winstar-2in13-red.lut"));
    write_bytes("panel.lut", source->data, source->size);
    write_text("job.ini", text_of("[job]\npanel = winstar-2in13-red\nimage = panel.lut\n"
                                  "ledger = l.db\n%s",
                                  rest));
}

bool is_burned(const char *serial)
{
    const char *path = text_of("units/%s.sim", serial);
    if (access(path, F_OK) != 0)
        return false;
    if (access("blank.sim", F_OK) != 0)
        run_ok("epd-otp info --panel winstar-2in13-red -p sim:blank.sim");
    const struct buf *blank = read_whole("blank.sim");
    const struct buf *unit = read_whole(path);
    return unit->size != blank->size || memcmp(unit->data, blank->data, unit->size) != 0;
}
