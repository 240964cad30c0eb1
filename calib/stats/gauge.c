#include "calib/stats/gauge.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>

/* The squared deviations among the means of `count` rows or columns of cells, each of `size`. */
static double margin_squares(const struct gauge_data *data, size_t count, size_t stride,
                             size_t size, size_t inner_stride)
{
    struct moments means = {0};
    for (size_t i = 0; i < count; i++) {
        struct moments margin = {0};
        for (size_t j = 0; j < size; j++)
            moments_add(&margin, data->cells[i * stride + j * inner_stride].mean);
        moments_add(&means, margin.mean);
    }
    return means.squares * (double)(size * data->trials);
}

static struct anova_row source(size_t degrees, double squares)
{
    return (struct anova_row){(double)degrees, degrees ? squares : 0,
                              degrees ? squares / (double)degrees : NAN, NAN, NAN};
}

static void test_against(struct anova_row *row, const struct anova_row *error)
{
    row->f = row->mean_square / error->mean_square;
    if (!isnan(row->f))
        row->p = isinf(row->f) ? 0 : gsl_cdf_fdist_Q(row->f, row->degrees, error->degrees);
}

static void fill_table(const struct gauge_data *data, struct anova_row *rows)
{
    size_t parts = data->parts.count;
    size_t operators = data->operators.count;
    size_t cells = parts * operators;
    double repeats = 0;
    for (size_t i = 0; i < cells; i++)
        repeats += data->cells[i].squares;
    rows[ANOVA_PARTS] = source(parts - 1, margin_squares(data, parts, 1, operators, parts));
    rows[ANOVA_OPERATORS] = source(operators - 1, margin_squares(data, operators, parts, parts, 1));
    double among_cells = margin_squares(data, cells, 1, 1, 0);
    double rest = among_cells - rows[ANOVA_PARTS].squares - rows[ANOVA_OPERATORS].squares;
    rows[ANOVA_INTERACTION] =
        source((parts - 1) * (operators - 1), rest > 1e-12 * among_cells ? rest : 0);
    rows[ANOVA_REPEATABILITY] = source(cells * (data->trials - 1), repeats);
    /* Parts and operators are samples, so their effects are set against the interaction. */
    test_against(&rows[ANOVA_PARTS],
                 &rows[operators > 1 ? ANOVA_INTERACTION : ANOVA_REPEATABILITY]);
    test_against(&rows[ANOVA_OPERATORS], &rows[ANOVA_INTERACTION]);
    test_against(&rows[ANOVA_INTERACTION], &rows[ANOVA_REPEATABILITY]);
}

/* A variance that comes out negative, or has no degrees of freedom, counts as zero. */
static double component(double mean_square, double baseline, size_t readings)
{
    return fmax(0, (mean_square - baseline) / (double)readings);
}

static void find_components(struct gauge *gauge)
{
    const struct gauge_data *data = gauge->data;
    const struct anova_row *rows = gauge->anova;
    const struct anova_row *both = &rows[ANOVA_INTERACTION];
    const struct anova_row *repeats = &rows[ANOVA_REPEATABILITY];
    double pool = (both->squares + repeats->squares) / (both->degrees + repeats->degrees);
    double baseline = gauge->pooled ? pool : both->mean_square;
    double variance[GAUGE_COMPONENTS] = {
        [GAUGE_EV] = gauge->pooled ? pool : repeats->mean_square,
        [GAUGE_AV] = component(rows[ANOVA_OPERATORS].mean_square, baseline,
                               data->parts.count * data->trials),
        [GAUGE_INTERACTION] =
            gauge->pooled ? 0 : component(baseline, repeats->mean_square, data->trials),
        [GAUGE_PV] = component(rows[ANOVA_PARTS].mean_square, baseline,
                               data->operators.count * data->trials),
    };
    variance[GAUGE_GRR] = variance[GAUGE_EV] + variance[GAUGE_AV] + variance[GAUGE_INTERACTION];
    variance[GAUGE_TV] = variance[GAUGE_GRR] + variance[GAUGE_PV];
    for (size_t i = 0; i < GAUGE_COMPONENTS; i++)
        gauge->sigma[i] = sqrt(variance[i]);
}

double gauge_percent_of_total(const struct gauge *gauge, enum gauge_component component)
{
    return 100 * gauge->sigma[component] / gauge->sigma[GAUGE_TV];
}

double gauge_percent_of_variance(const struct gauge *gauge, enum gauge_component component)
{
    return pow(gauge_percent_of_total(gauge, component), 2) / 100;
}

double gauge_percent_of_tolerance(const struct gauge *gauge, enum gauge_component component)
{
    return 100 * 6 * gauge->sigma[component] / gauge->options.tolerance;
}

struct gauge gauge_analyse(const struct gauge_data *data, struct gauge_options options)
{
    struct gauge gauge = {.data = data, .options = options};
    gsl_set_error_handler_off(); /* a distribution that fails then gives NAN, and does not abort */
    fill_table(data, gauge.anova);
    gauge.pooled = !(gauge.anova[ANOVA_INTERACTION].p <= options.alpha);
    find_components(&gauge);
    gauge.categories = fmax(1, floor(1.41 * gauge.sigma[GAUGE_PV] / gauge.sigma[GAUGE_GRR]));
    gauge.judged_percent = isnan(options.tolerance) ? gauge_percent_of_total(&gauge, GAUGE_GRR)
                                                    : gauge_percent_of_tolerance(&gauge, GAUGE_GRR);
    if (gauge.judged_percent > 30)
        gauge.verdict = GAUGE_UNACCEPTABLE;
    else if (gauge.anova[ANOVA_REPEATABILITY].squares == 0)
        gauge.verdict = GAUGE_UNRESOLVED;
    else
        gauge.verdict = gauge.judged_percent < 10 ? GAUGE_ACCEPTABLE : GAUGE_MARGINAL;
    return gauge;
}
