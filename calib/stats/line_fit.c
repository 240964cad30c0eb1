#include "calib/stats/line_fit.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

bool slope_is_significant(const struct line_fit *fit)
{
    return fit->slope.low > 0 || fit->slope.high < 0;
}

/* The x at which the line's confidence band holds zero: a quadratic in the distance from the mean
 * of x, where the height and the slope are independent. */
static struct estimate find_root(const struct line_fit *fit, double x_mean, double t)
{
    if (!slope_is_significant(fit))
        return (struct estimate){NAN, NAN, NAN};
    double slope = fit->slope.value;
    double height = fit->intercept + slope * x_mean;
    double slope_margin = fit->slope.high - slope;
    double height_margin = t * fit->residual_sigma / sqrt((double)fit->n);
    double a = slope * slope - slope_margin * slope_margin;
    double half = sqrt(pow(height * slope_margin, 2) + a * height_margin * height_margin) / a;
    double middle = x_mean - slope * height / a;
    return (struct estimate){x_mean - height / slope, middle - half, middle + half};
}

bool line_fit(const double *x, const double *y, size_t n, double confidence, struct line_fit *fit)
{
    *fit = (struct line_fit){0};
    if (n < 3)
        return false;
    gsl_stats_minmax(&fit->x_min, &fit->x_max, x, 1, n);
    if (fit->x_min == fit->x_max)
        return false;
    double slope, intercept_variance, covariance, slope_variance, squares;
    gsl_fit_linear(x, 1, y, 1, n, &fit->intercept, &slope, &intercept_variance, &covariance,
                   &slope_variance, &squares);
    double degrees = (double)(n - 2);
    double t = gsl_cdf_tdist_Qinv((1 - confidence) / 2, degrees);
    double margin = t * sqrt(slope_variance);
    fit->n = n;
    fit->slope = (struct estimate){slope, slope - margin, slope + margin};
    fit->residual_sigma = sqrt(squares / degrees);
    fit->r_squared = slope == 0 ? 0 : slope * slope / (slope * slope + degrees * slope_variance);
    fit->root = find_root(fit, gsl_stats_mean(x, 1, n), t);
    return true;
}
