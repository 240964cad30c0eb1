#include "formats/capture/form.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

#define DIGITS "0123456789"

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static bool holds(const uint8_t *head, size_t size, const char *part)
{
    return memmem(head, size, part, strlen(part)) != NULL;
}

/* PulseView's .sr and Logic 2's .sal are zip archives. */
static bool is_session(const uint8_t *head, size_t size)
{
    if (size >= 8 && holds(head, 8, "<SALEAE>"))
        return true;
    return size >= 4 && holds(head, 4, "PK\3\4") &&
           (holds(head, size, "metadata") || holds(head, size, "meta.json") ||
            holds(head, size, "digital-"));
}

static bool opens_vcd(const char *line)
{
    static const char *const keywords[] = {"$date",  "$version", "$timescale",
                                           "$scope", "$comment", "$var"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        if (starts_with(line, keywords[i]))
            return true;
    return false;
}

static char delimiter_of(const char *line)
{
    for (const char *candidate = "\t;|"; *candidate; candidate++)
        if (strchr(line, *candidate))
            return *candidate;
    return ',';
}

static size_t count_of(const char *line, char character)
{
    size_t count = 0;
    for (; *line; line++)
        count += *line == character;
    return count;
}

/* Names above a row in which every cell but the first is 0 or 1. */
static bool heads_levels(const char *line, const char *next)
{
    char delimiter = delimiter_of(line);
    size_t cuts = count_of(line, delimiter);
    if (!next || strpbrk(line, "={") || cuts < 2 || cuts != count_of(next, delimiter) ||
        !isalpha((unsigned char)line[*line == '"']))
        return false;
    for (const char *cut = strchr(next, delimiter); cut; cut = strchr(cut + 1, delimiter)) {
        const char *cell = cut + 1 + strspn(cut + 1, " \"");
        if (strspn(cell, "01") != 1 || !strchr((char[]){delimiter, ' ', '"', 0}, cell[1]))
            return false;
    }
    return true;
}

static enum form_kind kind_of_header(const char *line, const char *next)
{
    const char *first = line + (*line == '"');
    bool timed = starts_with(first, "Time [s]") || starts_with(first, "Time[s]") ||
                 (next && isdigit((unsigned char)*next) && strstr(line, "Time [s]"));
    if (!isalpha((unsigned char)*first))
        return FORM_NONE;
    if (strcasestr(line, "Decoded Protocol Result"))
        return FORM_WORD_LIST;
    if (strcasestr(line, "mosi") &&
        (strcasestr(line, "Packet ID") || strcasestr(line, "start_time")))
        return FORM_WORD_COLUMNS;
    return timed || heads_levels(line, next) ? FORM_SAMPLES : FORM_NONE;
}

/* Logic 1 shows a byte that has no character as '18', and Logic 2 as \x12. */
static void detect_characters(const char *rows, struct form *form)
{
    for (const char *at = strchr(rows, '\''); at && !form->bare_quotes; at = strchr(at + 1, '\'')) {
        size_t digits = strspn(at + 1, DIGITS);
        form->bare_quotes = digits > 0 && at[digits + 1] == '\'';
    }
    form->characters = form->bare_quotes || strstr(rows, "\\x") || strstr(rows, "\\0");
}

struct lines {
    char *rest;
    uint32_t number;
};

static char *next_line(struct lines *lines)
{
    while (lines->rest) {
        char *line = text_trim(strsep(&lines->rest, "\n"));
        lines->number++;
        if (line[strspn(line, ",;\t\"")] && !starts_with(line + (*line == '"'), "META ") &&
            !starts_with(line, "sep="))
            return line;
    }
    return NULL;
}

/* "; Channels (4/8): CS, SCK, MOSI, DC" */
static bool read_sigrok_comment(const char *line, struct form *form)
{
    line += *line == '"';
    const char *colon = strchr(line, ':');
    if (starts_with(line, "; Channels (") && colon)
        buf_puts(&form->channels, colon + 1);
    return *line == ';';
}

static void detect_table(char *line, struct lines *lines, struct form *form)
{
    while (line && form->kind == FORM_NONE) {
        form->table_line = lines->number;
        form->delimiter = delimiter_of(line);
        char *next = next_line(lines);
        if (!read_sigrok_comment(line, form))
            form->kind = form->channels.size ? FORM_SAMPLES : kind_of_header(line, next);
        line = next;
    }
    if (lines->rest)
        detect_characters(lines->rest, form);
}

struct form form_detect(const uint8_t *head, size_t size)
{
    struct form form = {.kind = is_session(head, size) ? FORM_SESSION : FORM_NONE};
    struct buf text = {0};
    if (form.kind == FORM_NONE && text_decode(head, size, &text)) {
        struct lines lines = {.rest = (char *)text.data};
        char *first = next_line(&lines);
        if (first && opens_vcd(first))
            form.kind = FORM_VCD;
        else
            detect_table(first, &lines, &form);
    }
    buf_free(&text);
    return form;
}

void form_free(struct form *form)
{
    buf_free(&form->channels);
}
