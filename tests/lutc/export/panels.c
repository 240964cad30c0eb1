#include "tests/lutc/export/panels.h"

#include <string.h>

static const char *rails_of(const char *chip)
{
    if (strcmp(chip, "il3895") == 0 || strcmp(chip, "ssd1608") == 0)
        return "vgh 22V vgl -20V vsh1 15V vcom raw(0x4B) fr 50Hz";
    if (strcmp(chip, "uc8151") == 0 || strcmp(chip, "uc8176") == 0)
        return "vgh 16V vsh1 11V vsh2 5V vsl -11V vcom -1.4V fr 100Hz";
    return SSD168X_RAILS;
}

void write_panel(const char *chip)
{
    write_text("panel.lut", text_of("chip %s\nwaveform full {\n%s\n" ROWS_OF_17_FRAMES "}\n", chip,
                                    rails_of(chip)));
}

void compile_overlay(const char *path)
{
    write_text("board.dts", "/dts-v1/;\n/ { epd: display { }; };\n");
    cr_assert_str_empty(run_ok("cat board.dts %s | dtc -I dts -O dtb -o tree.dtb -", path).err);
}
