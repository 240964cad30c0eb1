#include "calib/stats/population.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/nearest.h"

double tally_pass_rate(struct tally tally)
{
    return tally.judged ? (double)tally.passed / (double)tally.judged : NAN;
}

bool cohorts_are_named(const struct cohorts *cohorts)
{
    return cohorts->count > 1 || (cohorts->count == 1 && *cohorts->names.items[0]);
}

/* The slack is for the last bits of -1.8 + 0.1. */
int side_of_limits(double value, struct limits limits)
{
    double slack = 1e-12 * fabs(value);
    return (value > limits.upper + slack) - (value < limits.lower - slack);
}

bool run_kinds_parse(const char *list, unsigned *kinds, struct diags *diags)
{
    const char *names[] = {run_kind_name(RUN_REAL), run_kind_name(RUN_REHEARSAL),
                           run_kind_name(RUN_SIMULATED), run_kind_name(RUN_SIMULATED_REHEARSAL),
                           "all"};
    char *copy = mem_strdup(list);
    bool ok = true;
    for (char *rest = copy; ok && rest;) {
        size_t index = 0;
        ok = name_choose("kind of run", strsep(&rest, ","), names, COUNT_OF(names), &index, NOWHERE,
                         diags);
        *kinds |= index == COUNT_OF(names) - 1 ? RUN_ANY_KIND : 1U << index;
    }
    free(copy);
    return ok;
}

static void cohorts_free(struct cohorts *cohorts)
{
    names_free(&cohorts->names);
    free(cohorts->items);
}

void population_free(struct population *population)
{
    struct readings *readings = &population->readings;
    free(readings->values);
    free(readings->temperatures_c);
    free(readings->subgroups);
    free(readings->serials);
    buf_free(&readings->serial_text);
    names_free(&readings->subgroup_names);
    cohorts_free(&population->lots);
    cohorts_free(&population->stations);
    cohorts_free(&population->causes);
    cohorts_free(&population->chips);
}

const char *population_serial(const struct population *population, size_t reading)
{
    return buf_text(&population->readings.serial_text) + population->readings.serials[reading];
}

/* Unless kinds were asked for, the units are all of one: the nearest to real that has turned up. A
 * stream cannot be read twice, so a better kind starts the population again. */
static bool admit_kind(struct population *population, enum run_kind kind)
{
    unsigned asked = population->selection->kinds;
    if (!asked && kind < population->kinds) {
        struct population fresh = {
            .selection = population->selection,
            .left_out = population->left_out + population->attempts,
            .not_selected = population->not_selected,
        };
        population_free(population);
        *population = fresh;
    }
    if (asked ? !(asked & kind) : population->kinds && kind != population->kinds) {
        population->left_out++;
        return false;
    }
    population->kinds |= kind;
    return true;
}

static bool is_selected(const struct selection *selection, const struct unit *unit)
{
    return (!selection->lot || strcasecmp(selection->lot, unit->lot) == 0) &&
           (!selection->station || strcasecmp(selection->station, unit->station) == 0);
}

static void keep_reading(struct population *population, const struct unit *unit)
{
    struct readings *kept = &population->readings;
    size_t index = population->all.readings.n;
    if (index == kept->capacity) {
        kept->capacity = index ? 2 * index : 1024;
        kept->values = mem_resize(kept->values, kept->capacity, sizeof(double));
        kept->temperatures_c = mem_resize(kept->temperatures_c, kept->capacity, sizeof(double));
        kept->subgroups = mem_resize(kept->subgroups, kept->capacity, sizeof(uint32_t));
        kept->serials = mem_resize(kept->serials, kept->capacity, sizeof(size_t));
    }
    kept->values[index] = unit->value;
    kept->temperatures_c[index] = unit->temperature_c;
    if (population->selection->subgroup_column)
        kept->subgroups[index] = (uint32_t)names_index(&kept->subgroup_names, unit->subgroup);
    kept->serials[index] = kept->serial_text.size;
    buf_append(&kept->serial_text, unit->serial, strlen(unit->serial) + 1);
    double offset_v = isnan(unit->offset_v) ? 0 : unit->offset_v;
    population->offsets_differ |= index > 0 && offset_v != population->offset_v;
    population->offset_v = offset_v;
}

static struct cohort *cohort_named(struct cohorts *cohorts, const char *name)
{
    size_t index = names_index(&cohorts->names, name);
    return index == cohorts->count ? LIST_PUSH(cohorts) : &cohorts->items[index];
}

static void count_in(struct cohort *cohort, struct tally outcome, double value)
{
    cohort->tally.judged += outcome.judged;
    cohort->tally.passed += outcome.passed;
    if (!isnan(value))
        moments_add(&cohort->readings, value);
}

/* By the unit's own result, or else by the limits. */
static struct tally judge(const struct unit *unit, struct limits limits, const char **cause)
{
    *cause = *unit->cause ? unit->cause : "unstated";
    if (unit->has_result)
        return (struct tally){1, unit->result == ATTEMPT_PASS};
    if (isnan(unit->value) || !limits_given(limits))
        return (struct tally){0};
    int side = side_of_limits(unit->value, limits);
    *cause = side < 0 ? "below-lsl" : "above-usl";
    return (struct tally){1, side == 0};
}

/* UTC times in ISO 8601 sort as text. */
static void note_time(struct population *population, const char *time)
{
    const size_t most = sizeof population->first_time - 1;
    if (!*time)
        return;
    if (!*population->first_time || strcmp(time, population->first_time) < 0)
        strncpy(population->first_time, time, most);
    if (strcmp(time, population->last_time) > 0)
        strncpy(population->last_time, time, most);
}

static void count_unit(struct population *population, const struct unit *unit, struct tally outcome,
                       const char *cause)
{
    if (isnan(unit->value))
        population->unread++;
    else
        keep_reading(population, unit);
    count_in(&population->all, outcome, unit->value);
    count_in(cohort_named(&population->lots, unit->lot), outcome, unit->value);
    count_in(cohort_named(&population->stations, unit->station), outcome, unit->value);
    if (*unit->chip)
        cohort_named(&population->chips, unit->chip);
    if (outcome.judged > outcome.passed)
        count_in(cohort_named(&population->causes, cause), outcome, NAN);
    note_time(population, unit->time);
}

static bool check_size(const struct population *population, struct place place, struct diags *diags)
{
    const char *crowded = population->lots.count > MAX_COHORTS       ? "lots"
                          : population->stations.count > MAX_COHORTS ? "stations"
                          : population->causes.count > MAX_COHORTS   ? "causes"
                          : population->chips.count > MAX_COHORTS    ? "chips"
                                                                     : NULL;
    if (crowded)
        return diag_error(diags, place, "there are more than %d different %s", MAX_COHORTS,
                          crowded);
    if (population->all.readings.n > MAX_UNITS)
        return diag_error(diags, place, "there are more than %d readings", MAX_UNITS);
    return true;
}

bool population_add(struct population *population, const struct unit *unit, struct place place,
                    struct diags *diags)
{
    if (!is_selected(population->selection, unit)) {
        population->not_selected++;
        return true;
    }
    if (!admit_kind(population, unit->kind))
        return true;
    population->attempts++;
    bool cut_off = unit->has_result && unit->result != ATTEMPT_PASS && unit->result != ATTEMPT_FAIL;
    const char *cause = NULL;
    struct tally outcome = judge(unit, population->selection->limits, &cause);
    if (unit->first && !cut_off) {
        population->first_pass.judged += outcome.judged;
        population->first_pass.passed += outcome.passed;
    }
    if (!unit->latest)
        population->retries++;
    else if (cut_off)
        population->unjudged++;
    else
        count_unit(population, unit, outcome, cause);
    return check_size(population, place, diags);
}
