#include "calib/report/figures_json.h"
#include "calib/report/plots.h"
#include "calib/report/reports.h"

json_t *sweep_json(const struct sweep *sweep)
{
    json_t *root = json_object();
    json_put(root, "n", json_count(sweep->fit.n));
    json_put(root, "confidence", json_figure(sweep->confidence));
    json_put_estimate(root, "vcom", sweep->fit.root);
    json_put(root, "sensed", json_figure(sweep->sensed_v));
    json_put_estimate(root, "offset", sweep->offset_v);
    json_put_estimate(root, "slope", sweep->fit.slope);
    json_put(root, "r_squared", json_figure(sweep->fit.r_squared));
    json_put(root, "warnings", json_cautions(&sweep->cautions));
    return root;
}

static const char *volts_text(const struct sweep *sweep, struct sheet *sheet, struct estimate volts)
{
    return sheet_text(sheet, "%s V (%g %%: %s to %s V)", sheet_fixed(sheet, volts.value, 3),
                      100 * sweep->confidence, sheet_fixed(sheet, volts.low, 3),
                      sheet_fixed(sheet, volts.high, 3));
}

static void put_offset(const struct sweep *sweep, struct sheet *sheet)
{
    sheet_heading(sheet, "Offset");
    if (isnan(sweep->sensed_v)) {
        sheet_paragraph(sheet, "Give the VCOM that this panel senses, with --sensed, to get the "
                               "offset for the job file.");
        return;
    }
    sheet_fact(sheet, "Sensed",
               sheet_text(sheet, "%s V%s", sheet_fixed(sheet, sweep->sensed_v, 3),
                          sweep->several_panels ? ", the mean over the panels" : ""));
    sheet_fact(sheet, "Offset", volts_text(sweep, sheet, sweep->offset_v));
    if (sweep->offset_v.low <= 0 && sweep->offset_v.high >= 0)
        sheet_paragraph(sheet, "The interval holds zero, so no offset may be needed.");
    sheet_paragraph(sheet, "In the job file, under [vcom]:");
    sheet_paragraph(
        sheet, sheet_text(sheet, "offset = %sV", sheet_fixed(sheet, sweep->offset_v.value, 3)));
}

bool sweep_report(const struct sweep *sweep, const char *sources, struct sheet *sheet,
                  struct diags *diags)
{
    const struct line_fit *fit = &sweep->fit;
    bool found = slope_is_significant(fit);
    sheet_begin(sheet, "VCOM sweep", sources);
    if (found)
        sheet_verdict(sheet, sweep->cautions.count ? TONE_WARN : TONE_GOOD, "ZERO DRIFT",
                      sheet_text(sheet, "VCOM %s.", volts_text(sweep, sheet, fit->root)));
    else
        sheet_verdict(sheet, TONE_BAD, "NO ZERO FOUND",
                      "The drift shows no clear slope. Sweep wider, or hold the grey for longer.");
    sheet_cautions(sheet, &sweep->cautions);
    sheet_heading(sheet, "Fit");
    bool ok = !sheet->html ||
              sheet_plot(sheet, plot_sweep(sweep),
                         "The readings, the fitted line, and the interval of its zero.", diags);
    sheet_fact(sheet, "Readings",
               sheet_text(sheet, "%zu, from %.3f to %.3f V", fit->n, fit->x_min, fit->x_max));
    sheet_fact(sheet, "Slope",
               sheet_text(sheet, "%s per volt (%s to %s)", sheet_digits(sheet, fit->slope.value, 3),
                          sheet_digits(sheet, fit->slope.low, 3),
                          sheet_digits(sheet, fit->slope.high, 3)));
    sheet_fact(sheet, "R squared", sheet_fixed(sheet, fit->r_squared, 4));
    if (found)
        put_offset(sweep, sheet);
    sheet_end(sheet);
    return ok;
}
