#include "lutc/plot/page.h"

void page_place_panel(const struct page *page, double left, double right, double height)
{
    buf_printf(page->script,
               "set lmargin at screen %.5f\nset rmargin at screen %.5f\n"
               "set tmargin at screen %.5f\nset bmargin at screen %.5f\n",
               left / page->width, right / page->width, 1 - page->top / page->height,
               1 - (page->top + height) / page->height);
}

void page_label(const struct page *page, const char *text, double x, double y, const char *style)
{
    buf_puts(page->script, "set label ");
    gnuplot_quote(page->script, text);
    buf_printf(page->script, " at screen %.5f,%.5f front %s\n", x / page->width,
               1 - y / page->height, style);
}

double curve_line_width(const struct chart *chart, size_t curve)
{
    /* Each line is thinner than the one beneath it, so that both show where they agree. */
    return chart->curve_count == 1 ? 1.5
                                   : 3.6 - 1.9 * (double)curve / (double)(chart->curve_count - 1);
}
