#include "lutc/lang/evaluate.h"
#include "lutc/pack/convert.h"
#include "lutc/pack/pack.h"
bool convert_document(struct document *document, const struct chip *target, struct diags *diags)
{
    (void)document;
    (void)target;
    return diag_error(diags, NOWHERE, "conversion is not available");
}
bool pack_timeline(const struct timeline *timeline, struct setting *setting, struct place place,
                   struct diags *diags)
{
    (void)timeline;
    (void)setting;
    return diag_error(diags, place, "rows outside a group are not available");
}
bool eval_arrhenius(struct evaluator *evaluator, const struct statement *statement,
                    struct arrhenius *law)
{
    *law = (struct arrhenius){0};
    return !item_find(statement->clauses, "arrhenius") ||
           diag_error(evaluator->diags, statement->place, "arrhenius is not available");
}
void retime_band(struct evaluator *evaluator, const struct arrhenius *law, struct band *band)
{
    (void)evaluator;
    (void)law;
    (void)band;
}
