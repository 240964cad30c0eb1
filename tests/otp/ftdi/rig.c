#include "tests/otp/ftdi/rig.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct usb_run run_on_standin(const char *setup, const char *format, va_list arguments)
{
    struct buf text = {0};
    enter_scratch();
    buf_printf(&text, "{'report': 'usb.json', %s}", setup);
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] == '\'')
            text.data[i] = '"';
    setenv("USB_STANDIN", buf_text(&text), 1);

    buf_truncate(&text, 0);
    buf_vprintf(&text, format, arguments);
    unlink("usb.json");
    struct outcome outcome = run("\"$ROOT/tests/usb/with-standin\" %s", buf_text(&text));
    cr_assert(access("usb.json", F_OK) == 0, "%s\nnever used USB:\n%s", buf_text(&text),
              outcome.err);
    json_t *report = parse_json(buf_text(read_whole("usb.json")));

    buf_truncate(&text, 0);
    json_t *violations = json_at(report, "violations");
    for (size_t i = 0; i < json_array_size(violations); i++)
        buf_printf(&text, "%s\n", json_string_value(json_array_get(violations, i)));
    struct usb_run result = {outcome.status, outcome.out, outcome.err, report,
                             text_of("%s", buf_text(&text))};
    buf_free(&text);
    return result;
}

struct usb_run usb_run(const char *setup, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct usb_run result = run_on_standin(setup, format, arguments);
    va_end(arguments);
    return result;
}

struct usb_run usb_run_expecting(int status, const char *setup, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct usb_run result = run_on_standin(setup, format, arguments);
    va_end(arguments);
    cr_assert(result.status == status && !result.violations[0],
              "%s\n%s\nexited %d, not %d\n%.500s%s", setup, format, result.status, status,
              result.out, result.err);
    return result;
}

const char *one_adapter(const char *board)
{
    return text_of("'adapters': [{'serial': 'STANDIN', 'A': {%s}}]", board);
}

int usb_count(const struct usb_run *run, const char *key)
{
    return (int)json_number_at(run->report, key);
}

#define BURN(chip, consent) \
    { \
        chip, "burn \"$ROOT/tests/fixtures/ftdi/" chip ".lut\" --commit " consent \
    }

const struct sample samples[SAMPLE_COUNT] = {
    BURN("ssd1680", "--accept-inferred"),
    BURN("il3895", "--accept-unverified"),
    BURN("uc8179", ""),
};

const char *blank_state(const char *chip)
{
    return burned_state(text_of("info --chip %s", chip));
}

const char *burned_state(const char *burn)
{
    run_ok("rm -f unit.sim; " RELEASE " %s -p sim:unit.sim", burn);
    const char *state = unit_state();
    unlink("unit.sim");
    return state;
}

const char *unit_state(void)
{
    return buf_text(read_whole("unit.sim"));
}
