#include "otp/line/ini_file.h"

#include <ctype.h>
#include <ini.h>
#include <string.h>

#include "base/text.h"

/* Debian's inih, which Ubuntu's derives from, takes its longest line from this variable. Upstream's
 * has a fixed INI_MAX_LINE instead. A weak reference builds with either. */
// NOLINTNEXTLINE(readability-redundant-declaration): only some builds of ini.h declare it
extern int ini_max_line __attribute__((weak));

#define LINE_END_BYTES 3 /* inih's allowance */

struct parse {
    struct arena *arena;
    struct ini_entries *entries;
    const char *section;
    bool in_heading;
    struct place place;
};

static char *plain_lower(struct arena *arena, const char *text)
{
    char *copy = arena_copy(arena, text, strlen(text));
    copy[text_plain(copy, strlen(copy))] = '\0';
    for (char *at = copy; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return text_trim(copy);
}

static const char *unquoted(struct arena *arena, const char *value)
{
    size_t size = strlen(value);
    if (size >= 2 && value[0] == '"' && value[size - 1] == '"')
        return arena_copy(arena, value + 1, size - 2);
    return arena_copy(arena, value, size);
}

static int take_pair(void *context, const char *section, const char *key, const char *value)
{
    struct parse *parse = context;
    if (parse->in_heading)
        parse->section = plain_lower(parse->arena, section);
    *LIST_PUSH(parse->entries) = (struct ini_entry){
        .section = parse->section,
        .key = parse->in_heading ? NULL : plain_lower(parse->arena, key),
        .value = unquoted(parse->arena, value),
        .place = parse->place,
    };
    return 1;
}

/* Paths and names keep their typography, so only no-break spaces are undone here. A '#' starts a
 * comment when it stands between blanks, which leaves "batch #7" alone. */
static char *tidy_line(char *line)
{
    char *out = line;
    for (const char *at = line; *at; at++) {
        if (*at == '#' && out > line && isblank((unsigned char)out[-1]) &&
            (!at[1] || isblank((unsigned char)at[1])))
            break;
        bool no_break = strncmp(at, "\u00A0", 2) == 0;
        *out++ = (char)(no_break ? ' ' : *at);
        at += no_break;
    }
    *out = '\0';
    return text_trim(line);
}

static bool parse_line(struct parse *parse, const char *start, size_t size, struct diags *diags)
{
    const size_t longest = &ini_max_line ? INI_MAX_LINE_BYTES : INI_MAX_LINE - LINE_END_BYTES;
    if (size > longest)
        return diag_error(diags, parse->place, "this line is longer than %zu bytes", longest);
    char *line = tidy_line(arena_copy(parse->arena, start, size));
    parse->in_heading = line[0] == '[';
    /* inih tells of a section only along with a key, so a heading is given one. */
    const char *text = parse->in_heading ? arena_printf(parse->arena, "%s\nkey=", line) : line;
    if (ini_parse_string(text, take_pair, parse) != 0)
        return diag_error(diags, parse->place, "expected a [section], or key = value");
    const char *rest = parse->in_heading ? text_trim(strchr(line, ']') + 1) : "";
    return !*rest || *rest == ';' || *rest == '#' ||
           diag_error(diags, parse->place, "a section's heading takes a line of its own");
}

bool ini_file_parse(struct arena *arena, const struct source *source, struct ini_entries *entries,
                    struct diags *diags)
{
    struct parse parse = {.arena = arena, .entries = entries, .section = ""};
    bool good = true;
    if (&ini_max_line)
        ini_max_line = INI_MAX_LINE_BYTES + LINE_END_BYTES;
    for (size_t offset = 0; offset < source->size;) {
        offset += strspn(source->text + offset, " \t");
        size_t size = strcspn(source->text + offset, "\n");
        parse.place = source_place(source, offset, size);
        good = parse_line(&parse, source->text + offset, size, diags) && good;
        offset += size + 1;
    }
    return good;
}
