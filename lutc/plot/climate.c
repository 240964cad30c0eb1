/* The row of panels against temperature. */
#include <math.h>

#include "formats/chip/codes.h"
#include "lutc/plot/page.h"

/* A step a band, with a break where there is none. RAIL_COUNT stands for the duration. */
static void put_steps(struct buf *script, const struct climate *climate, enum knob rail)
{
    for (size_t i = 0; i < climate->step_count; i++) {
        const struct climate_step *step = &climate->steps[i];
        double value = rail == RAIL_COUNT ? step->ms : step->rail_volts[rail];
        if (i > 0 && step->low_c != step[-1].high_c)
            buf_byte(script, '\n');
        buf_printf(script, "%g %g\n%g %g\n", step->low_c, value, step->high_c, value);
    }
    buf_puts(script, "e\n");
}

struct climate_panel {
    const char *title;
    enum knob first;
    enum knob last;
};

/* Leaves room round the values, and takes in zero so that a small change looks small. */
static void set_climate_range(const struct page *page, const struct climate_panel *panel)
{
    double low = 0;
    double high = 0;
    for (size_t i = 0; i < page->chart->climate_count; i++) {
        const struct climate *climate = page->chart->climates[i];
        for (size_t j = 0; j < climate->step_count; j++) {
            for (enum knob rail = panel->first; rail <= panel->last; rail++) {
                const struct climate_step *step = &climate->steps[j];
                double value = rail == RAIL_COUNT ? step->ms : step->rail_volts[rail];
                low = fmin(low, value);
                high = fmax(high, value);
            }
        }
    }
    high = high > low ? high : 1;
    buf_printf(page->script, "set yrange [%g:%g]\nset ytics %g\n", low * 1.3, high * 1.3,
               axis_round_step((high - low) * 1.3, 6));
}

static void name_rails(const struct page *page, const struct climate_panel *panel)
{
    const struct climate_step *step = &page->chart->climates[0]->steps[0];
    for (enum knob rail = panel->first; rail <= panel->last && panel->first != panel->last; rail++)
        if (!isnan(step->rail_volts[rail]))
            buf_printf(page->script, "set label '%s' at first %g,%g offset %d,0.6 front\n",
                       knob_name(rail), step->low_c, step->rail_volts[rail],
                       rail == KNOB_VSH2 ? 7 : 1);
}

static void draw_climate_panel(const struct page *page, const struct climate_panel *panel,
                               double left, double right)
{
    const struct chart *chart = page->chart;
    double height = CLIMATE_PX - AXIS_PX - 2 * PANEL_GAP_PX;
    page_place_panel(page, left, right, height);
    page_label(page, "temperature (°C)", (left + right) / 2, page->top + height + AXIS_TITLE_PX,
               "center");
    page_label(page, panel->title, left, page->top - 14, "font 'sans-serif:Bold'");
    set_climate_range(page, panel);
    name_rails(page, panel);
    buf_puts(page->script, "plot 0 lc rgb '#C8C8C8'");
    for (size_t i = 0; i < chart->climate_count; i++)
        for (enum knob rail = panel->first; rail <= panel->last; rail++)
            buf_printf(page->script, ", '-' with lines lw %.2f lc rgb '%s'",
                       fmax(2, curve_line_width(chart, chart->climates[i]->curve)),
                       palette_color(chart->climates[i]->curve));
    buf_byte(page->script, '\n');
    for (size_t i = 0; i < chart->climate_count; i++)
        for (enum knob rail = panel->first; rail <= panel->last; rail++)
            put_steps(page->script, chart->climates[i], rail);
    buf_puts(page->script, "unset label\n");
}

void page_draw_climates(struct page *page)
{
    static const struct climate_panel panels[] = {
        {"duration (ms)", RAIL_COUNT, RAIL_COUNT},
        {"source rails (V)", KNOB_VSH1, KNOB_VSL},
        {"vcom (V)", KNOB_VCOM, KNOB_VCOM},
    };
    const struct chart *chart = page->chart;
    page->top += AXIS_PX + 2 * PANEL_GAP_PX;
    buf_printf(page->script,
               "unset y2tics\nset border 3\nset grid ytics\n"
               "set xrange [%g:%g]\nset xtics %g\n",
               chart->low_c, chart->high_c, axis_round_step(chart->high_c - chart->low_c, 7));
    double pitch = (page->width - LEFT_PX - RIGHT_PX / 2.0 + CLIMATE_GAP_PX) / 3;
    for (size_t i = 0; i < COUNT_OF(panels); i++) {
        double left = LEFT_PX + pitch * (double)i;
        draw_climate_panel(page, &panels[i], left, left + pitch - CLIMATE_GAP_PX);
    }
}
