/* The value of -p, for each named panel. Checking it touches no adapter and no file. */
#include <stdlib.h>
#include <string.h>

#include "otp/link/link.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    for (size_t i = 0; text && i < panel_count(); i++) {
        struct link_spec spec = {0};
        struct diags diags = {0};
        bool good = link_spec_parse(text, &spec, &diags) && link_check(&spec, panel_at(i), &diags);
        if (good != (diags.errors == 0))
            abort();
        link_spec_free(&spec);
        diags_free(&diags);
    }
    free(text);
    return 0;
}
