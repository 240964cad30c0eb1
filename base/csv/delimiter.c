#include "base/csv/delimiter.h"

#include <stdbool.h>
#include <strings.h>

#include "base/mem.h"

#define SAMPLED_LINES 200

size_t csv_declaration_size(const char *text)
{
    return strncasecmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n' ? 6 : 0;
}

/* The most lines that `delimiter` splits into the same number of cells. */
static size_t evenly_split_lines(const char *text, char delimiter)
{
    size_t lines_with[64] = {0};
    size_t most = 0;
    for (size_t line = 0; *text && line < SAMPLED_LINES; line++) {
        size_t count = 0;
        for (bool quoted = false; *text && *text != '\n'; text++) {
            quoted ^= *text == '"';
            count += !quoted && *text == delimiter;
        }
        text += *text == '\n';
        if (count > 0 && ++lines_with[count % COUNT_OF(lines_with)] > most)
            most++;
    }
    return most;
}

/* A comma comes last and loses ties, because it may be a decimal mark. */
char csv_guess_delimiter(const char *text)
{
    if (csv_declaration_size(text))
        return text[4];
    char best = ',';
    size_t most = 0;
    for (const char *candidate = "\t;|,"; *candidate; candidate++) {
        size_t lines = evenly_split_lines(text, *candidate);
        if (lines > most) {
            most = lines;
            best = *candidate;
        }
    }
    return best;
}
