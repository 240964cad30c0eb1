#include "tests/support/support.h"

Test(calib_files, no_verb_writes_over_what_it_reads)
{
    static const char *const commands[] = {
        "fit kept -o ./kept",
        "fit a.csv --readings kept -o kept",
        "predict kept a.csv --plot kept",
        "arrhenius kept --plot kept",
        "tune a.lut --film kept -o kept",
        "tune kept:lut_full --film a.film -o kept",
        "preview a.lut --film a.film --image kept --screen kept",
        "sweep kept -o kept",
    };
    write_text("kept", "hours of work");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        assert_contains(run_expecting(2, "epd-calib %s", commands[i]).err, "overwrite an input");
    cr_assert_str_eq(buf_text(read_whole("kept")), "hours of work");
    assert_contains(run_expecting(2, "epd-calib fit kept -o a.png --plot a.png").err, "same file");
}
