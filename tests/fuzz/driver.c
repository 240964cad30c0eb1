/* Driver source. The first character picks the language, and the rest of the line is the symbol. */
#include <string.h>

#include "formats/import/survey.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const names[] = {"a.c", "a.py", "a.rs", "a.go", "a.dts"};
    static const struct import_options options = {0};
    const uint8_t *line_end = size ? memchr(data + 1, '\n', size - 1) : NULL;
    if (!line_end)
        return 0;
    struct document document = {0};
    struct diags diags = {0};
    size_t head = (size_t)(line_end - data) + 1;
    const char *symbols = arena_copy(&document.arena, data + 1, head - 2);
    const char *text = arena_copy(&document.arena, data + head, size - head);
    survey_is_worthwhile(text, size - head, LANGUAGE_C);
    import_bytes(names[(uint8_t)(data[0] - '0') % COUNT_OF(names)], data + head, size - head,
                 *symbols ? symbols : NULL, &options, &document, &diags);
    diags_free(&diags);
    document_free(&document);
    return 0;
}
