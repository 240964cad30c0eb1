/* A straight line by least squares, with intervals. */
#pragma once

#include "calib/stats/capability.h"

struct line_fit {
    size_t n;
    double x_min;
    double x_max;
    double intercept;
    struct estimate slope;
    /* Where the line crosses zero, with Fieller's interval: NAN when the slope may be zero. */
    struct estimate root;
    double r_squared;
    double residual_sigma;
};

/* False unless there are three points, at two values of x or more. */
bool line_fit(const double *x, const double *y, size_t n, double confidence, struct line_fit *fit);
bool slope_is_significant(const struct line_fit *fit);
