#include "otp/link/spec.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/nearest.h"
#include "base/text.h"

static const char forms[] = "write ftdi[:SERIAL][,key=value...] or sim:FILE[,key=value...]";

static bool parse_head(char *head, struct link_spec *spec, struct diags *diags)
{
    static const char *const kinds[] = {[LINK_FTDI] = "ftdi", [LINK_SIM] = "sim"};
    size_t kind = 0;
    const char *name = text_trim(strsep(&head, ":"));
    if (!name_choose("programmer", name, kinds, COUNT_OF(kinds), &kind, NOWHERE, diags))
        return false;
    spec->kind = (enum link_kind)kind;
    spec->address = head ? text_trim(head) : "";
    if (spec->kind == LINK_SIM && (!*spec->address || strcmp(spec->address, "-") == 0)) {
        diag_add(diags, SEVERITY_ERROR, NOWHERE, "the simulator needs a file to keep its panel in");
        return diag_hint(diags, "%s", forms);
    }
    return true;
}

static bool parse_setting(char *text, struct link_spec *spec, struct diags *diags)
{
    char *key = text_trim(strsep(&text, "="));
    const char *value = text ? text_trim(text) : "";
    if (!*key || !*value) {
        diag_add(diags, SEVERITY_ERROR, NOWHERE, "the programmer's setting '%s' is not key=value",
                 *key ? key : value);
        return diag_hint(diags, "%s", forms);
    }
    for (char *letter = key; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    for (size_t i = 0; i < spec->setting_count; i++)
        if (strcmp(spec->settings[i].key, key) == 0)
            return diag_error(diags, NOWHERE, "the programmer's setting '%s' is given twice", key);
    if (spec->setting_count == LINK_MAX_SETTINGS)
        return diag_error(diags, NOWHERE, "a programmer takes at most %d settings",
                          LINK_MAX_SETTINGS);
    spec->settings[spec->setting_count++] = (struct link_setting){key, value};
    return true;
}

bool link_spec_parse(const char *text, struct link_spec *spec, struct diags *diags)
{
    *spec = (struct link_spec){.address = "", .storage = mem_strdup(text)};
    char *rest = spec->storage;
    bool ok = parse_head(strsep(&rest, ","), spec, diags);
    while (ok && rest)
        ok = parse_setting(strsep(&rest, ","), spec, diags);
    return ok;
}

void link_spec_free(struct link_spec *spec)
{
    free(spec->storage);
    *spec = (struct link_spec){0};
}
