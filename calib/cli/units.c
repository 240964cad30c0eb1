#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "calib/cli/files.h"
#include "calib/cli/statistics.h"
#include "calib/cli/verbs.h"
#include "calib/report/attempt_rows.h"
#include "otp/ledger/ledger.h"

#define FLUSH_BYTES ((size_t)64 << 10)

static const struct option_spec options[] = {
    {"serial", 0, "SERIAL", "Only the attempts at this unit"},
    {"latest", 0, NULL, "Only the latest attempt at each unit"},
    {0},
};

struct listing {
    const struct args *args;
    bool json;
    bool streamed; /* a file is written whole, at the end */
    struct buf text;
    size_t rows;
};

static bool matches(const struct args *args, const char *option, const char *value)
{
    return strcasecmp(args_value(args, option, value), value) == 0;
}

static bool list_attempt(const struct attempt *attempt, void *context, struct diags *diags)
{
    struct listing *listing = context;
    const struct args *args = listing->args;
    if (!matches(args, "serial", attempt->serial) || !matches(args, "lot", attempt->run->lot) ||
        !matches(args, "station", attempt->station) ||
        (args_has(args, "latest") && !attempt->latest))
        return true;
    if (listing->json) {
        buf_puts(&listing->text, listing->rows ? ",\n" : "\n");
        json_render(attempt_json_row(attempt), &listing->text);
        buf_truncate(&listing->text, listing->text.size - 1);
    } else {
        attempt_csv_row(&(struct csv_writer){.out = &listing->text}, attempt);
    }
    listing->rows++;
    if (!listing->streamed || listing->text.size < FLUSH_BYTES)
        return true;
    bool ok = file_write("-", listing->text.data, listing->text.size, diags);
    buf_truncate(&listing->text, 0);
    return ok;
}

/* Opens each ledger, so that a bad one is found before any row is written. Where there are real
 * units, the others are left out unless they were asked for. */
static bool choose_kinds(const struct args *args, unsigned *kinds, struct diags *diags)
{
    unsigned present_kinds = 0;
    for (size_t i = 0; i < args->operands.count; i++) {
        unsigned here = 0;
        struct ledger *ledger = ledger_open_to_read(args->operands.items[i], diags);
        bool ok = ledger && ledger_kinds(ledger, &here, diags);
        ledger_close(ledger);
        if (!ok)
            return false;
        present_kinds |= here;
    }
    if (*kinds)
        return true;
    *kinds = present_kinds & RUN_REAL ? RUN_REAL : RUN_ANY_KIND;
    if (present_kinds & ~*kinds)
        diag_warning(diags, NOWHERE,
                     "rehearsals and simulated runs are left out; --kind all lists them too");
    return true;
}

static bool list_ledgers(struct listing *listing, unsigned kinds, struct diags *diags)
{
    bool ok = true;
    if (listing->json)
        buf_puts(&listing->text, "{\"attempts\": [");
    else
        attempt_csv_header(&(struct csv_writer){.out = &listing->text});
    for (size_t i = 0; ok && i < listing->args->operands.count; i++) {
        struct ledger *ledger = ledger_open_to_read(listing->args->operands.items[i], diags);
        ok = ledger && ledger_scan(ledger, kinds, LEDGER_WHOLE, list_attempt, listing, diags);
        ledger_close(ledger);
    }
    if (listing->json)
        buf_puts(&listing->text, "\n]}\n");
    return ok;
}

static enum exit_code run(const struct args *args, struct diags *diags)
{
    unsigned kinds = 0;
    if (!read_kinds(args, &kinds, diags) || !check_files(args, diags) ||
        !choose_kinds(args, &kinds, diags))
        return EXIT_BAD_INPUT;
    const char *output = args_value(args, "output", "-");
    struct listing listing = {
        .args = args, .json = args_has(args, "json"), .streamed = strcmp(output, "-") == 0};
    bool ok = list_ledgers(&listing, kinds, diags) &&
              file_write(output, buf_text(&listing.text), listing.text.size, diags);
    if (ok && listing.rows == 0)
        diag_note(diags, NOWHERE, "no attempt was found");
    buf_free(&listing.text);
    return ok ? EXIT_DONE : EXIT_BAD_INPUT;
}

const struct verb verb_units = {
    .name = "units",
    .operands = "LEDGER...",
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .summary = "Write a CSV row for each attempt in the ledgers",
    .details = "Text that a spreadsheet would run as a formula gets an apostrophe in front; --json "
               "gives it unchanged, and adds each step with its time. Where there are real units, "
               "rehearsals and simulated ones are left out unless --kind asks for them.",
    .example = "epd-calib units line1.db -o units.csv\n"
               "epd-calib units line1.db --serial A17-0042 --json",
    .options = {options, selection_options, output_option, json_option},
    .run = run,
};
