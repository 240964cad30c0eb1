#pragma once

#include "base/diag.h"

/* A warning about a result. Scripts can tell it by `name`, which does not change. */
#define caution(diags, name, ...) (diag_warning(diags, NOWHERE, __VA_ARGS__), diag_tag(diags, name))
