/* Anderson and Darling's test is the one that quality engineers know, but ties alone make it fail,
 * and it needs a sort. Rounded or very many readings get D'Agostino and Pearson's, which looks only
 * at skewness and kurtosis. */
#include "calib/stats/normality.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "base/mem.h"

#define MIN_FOR_ANDERSON 8
#define MIN_FOR_MOMENTS 20
#define MANY 5000
#define SIGNIFICANCE 0.05

/* D'Agostino and Stephens's fit, for a mean and sigma taken from the sample. */
static double anderson_p(double statistic, double n)
{
    /* The first parabola turns upwards far out. */
    double a = fmin(statistic * (1 + 0.75 / n + 2.25 / (n * n)), 100);
    if (a >= 0.6)
        return exp(1.2937 - 5.709 * a + 0.0186 * a * a);
    if (a >= 0.34)
        return exp(0.9177 - 4.279 * a - 1.38 * a * a);
    if (a >= 0.2)
        return 1 - exp(-8.318 + 42.796 * a - 59.938 * a * a);
    return 1 - exp(-13.436 + 101.14 * a - 223.73 * a * a);
}

static void anderson_darling(const double *values, const struct moments *moments,
                             struct normality *result)
{
    size_t n = moments->n;
    double sigma = moments_sigma(moments);
    double *sorted = memcpy(mem_alloc(n, sizeof *sorted), values, n * sizeof *sorted);
    gsl_sort(sorted, 1, n);
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        double below = gsl_cdf_gaussian_P(sorted[i] - moments->mean, sigma);
        double above = gsl_cdf_gaussian_Q(sorted[n - 1 - i] - moments->mean, sigma);
        sum += (double)(2 * i + 1) * log(fmax(below * above, 1e-300));
    }
    free(sorted);
    result->test = "Anderson-Darling";
    result->statistic = -(double)n - sum / (double)n;
    result->p = anderson_p(result->statistic, (double)n);
}

/* D'Agostino's transformation of the skewness to a standard normal deviate. */
static double skewness_z(double skewness, double n)
{
    double y = skewness * sqrt((n + 1) * (n + 3) / (6 * (n - 2)));
    double beta =
        3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
    double w2 = sqrt(2 * (beta - 1)) - 1;
    return asinh(y / sqrt(2 / (w2 - 1))) / sqrt(log(w2) / 2);
}

/* Anscombe and Glynn's, for the kurtosis. */
static double kurtosis_z(double excess, double n)
{
    double variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) * (n + 1) * (n + 3) * (n + 5));
    double x = (excess + 6 / (n + 1)) / sqrt(variance);
    double skew = 6 * (n * n - 5 * n + 2) / ((n + 7) * (n + 9)) *
                  sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)));
    double a = 6 + 8 / skew * (2 / skew + sqrt(1 + 4 / (skew * skew)));
    return (1 - 2 / (9 * a) - cbrt((1 - 2 / a) / (1 + x * sqrt(2 / (a - 4))))) / sqrt(2 / (9 * a));
}

static void dagostino_pearson(double n, struct normality *result)
{
    result->test = "D'Agostino-Pearson";
    result->statistic =
        pow(skewness_z(result->skewness, n), 2) + pow(kurtosis_z(result->excess_kurtosis, n), 2);
    result->p = exp(-result->statistic / 2); /* chi-squared, with two degrees of freedom */
}

struct normality normality_of(const double *values, const struct moments *moments, double step)
{
    struct normality result = {.statistic = NAN, .p = NAN, .skewness = NAN, .excess_kurtosis = NAN};
    double n = (double)moments->n;
    double sigma = sqrt(moments->squares / n);
    if (!(sigma > 0)) {
        result.untested = "the readings do not vary";
        return result;
    }
    result.skewness = gsl_stats_skew_m_sd(values, 1, moments->n, moments->mean, sigma);
    result.excess_kurtosis = gsl_stats_kurtosis_m_sd(values, 1, moments->n, moments->mean, sigma);
    /* Rounding adds about this much to Anderson's statistic, whose critical value is 0.75. */
    bool tied = n * pow(step / sigma, 2) / 25 > 0.1;
    if (n < (tied ? MIN_FOR_MOMENTS : MIN_FOR_ANDERSON))
        result.untested = "there are too few readings";
    else if (sigma < 0.7 * step)
        result.untested = "the step of the readings hides their shape";
    else if (tied || n > MANY)
        dagostino_pearson(n, &result);
    else
        anderson_darling(values, moments, &result);
    bool slight = n > MANY && fabs(result.skewness) < 0.1 && fabs(result.excess_kurtosis) < 0.2;
    result.departs = result.p < SIGNIFICANCE && !slight;
    return result;
}
