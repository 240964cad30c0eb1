#include "calib/report/figures_json.h"

#include <math.h>
#include <stdlib.h>

json_t *json_figure(double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.10g", value);
    return isfinite(value) ? json_real(strtod(text, NULL) + 0.0) : json_null();
}

json_t *json_count(size_t count)
{
    return json_integer((json_int_t)count);
}

void json_put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value);
}

void json_put_estimate(json_t *object, const char *key, struct estimate estimate)
{
    char name[64];
    json_put(object, key, json_figure(estimate.value));
    snprintf(name, sizeof name, "%s_low", key);
    json_put(object, name, json_figure(estimate.low));
    snprintf(name, sizeof name, "%s_high", key);
    json_put(object, name, json_figure(estimate.high));
}

json_t *json_cautions(const struct diags *cautions)
{
    json_t *list = json_array();
    for (size_t i = 0; i < cautions->count; i++)
        json_array_append_new(list, json_pack("{s:s, s:o}", "name", cautions->items[i].check,
                                              "message", json_text(cautions->items[i].message)));
    return list;
}
