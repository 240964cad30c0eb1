/* A picture being laid out. Places are in pixels from the top left, so that all panels align. */
#pragma once

#include "lutc/plot/chart.h"

enum {
    LEFT_PX = 96,
    RIGHT_PX = 96,
    TITLE_PX = 34,
    LEGEND_ROW_PX = 17,
    KEY_PX = 26,
    PANEL_PX = 112,
    PANEL_GAP_PX = 20,
    AXIS_PX = 50,
    AXIS_TITLE_PX = 38,
    CLIMATE_PX = 230,
    CLIMATE_GAP_PX = 72,
    CHARACTER_PX = 7,
};

struct page {
    const struct chart *chart;
    struct buf *script;
    double width;
    double height;
    double unit; /* the height of a full panel, with its gap */
    double top;  /* of what is drawn next */
};

/* Puts the next plot at the page's `top`. */
void page_place_panel(const struct page *page, double left, double right, double height);
/* `style` is gnuplot's own words; `text` may be anything. */
void page_label(const struct page *page, const char *text, double x, double y, const char *style);
double curve_line_width(const struct chart *chart, size_t curve);

/* Duration and rails against temperature, in CLIMATE_PX under the time axis. */
void page_draw_climates(struct page *page);
