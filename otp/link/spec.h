/* A programmer as the user names it: KIND[:ADDRESS][,key=value...]. */
#pragma once

#include "base/diag.h"

enum link_kind {
    LINK_FTDI,
    LINK_SIM,
};

struct link_setting {
    const char *key;   /* in lower case */
    const char *value; /* never empty */
};

#define LINK_MAX_SETTINGS 32

struct link_spec {
    enum link_kind kind;
    const char *address; /* an adapter's serial or a simulator's file; "" when there is none */
    struct link_setting settings[LINK_MAX_SETTINGS]; /* no key comes twice */
    size_t setting_count;
    char *storage;
};

/* Checks the form only: each kind of link judges its own keys. Release with link_spec_free, even
 * after a failure. */
bool link_spec_parse(const char *text, struct link_spec *spec, struct diags *diags);
void link_spec_free(struct link_spec *spec);
