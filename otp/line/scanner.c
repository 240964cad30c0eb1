#include "otp/line/scanner.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

/* Stands for a line that is not text. No serial may hold it. */
#define NOT_TEXT "\x1A"

static bool ends_line(uint8_t byte)
{
    return byte == '\n' || byte == '\r';
}

static void drop_taken(struct scanner *scanner)
{
    struct buf *bytes = &scanner->bytes;
    if (!scanner->taken)
        return;
    memmove(bytes->data, bytes->data + scanner->taken, bytes->size - scanner->taken);
    buf_truncate(bytes, bytes->size - scanner->taken);
    scanner->taken = 0;
}

static void cut_endless_line(struct buf *bytes)
{
    size_t start = bytes->size;
    while (start && !ends_line(bytes->data[start - 1]))
        start--;
    if (bytes->size - start > SCAN_MAX_BYTES)
        buf_truncate(bytes, start + SCAN_MAX_BYTES);
}

static void decode_whole(struct scanner *scanner)
{
    struct buf text = {0};
    if (scanner->bytes.size > SCANNER_MAX_UTF16_BYTES ||
        !text_decode(scanner->bytes.data, scanner->bytes.size, &text)) {
        buf_truncate(&text, 0);
        buf_puts(&text, NOT_TEXT);
    }
    buf_free(&scanner->bytes);
    *scanner = (struct scanner){.bytes = text, .begun = true, .ended = true};
}

void scanner_feed(struct scanner *scanner, const uint8_t *data, size_t size)
{
    if (!scanner->begun && size >= 2)
        scanner->is_utf16 = memcmp(data, "\xFF\xFE", 2) == 0 || memcmp(data, "\xFE\xFF", 2) == 0;
    scanner->begun = true;
    scanner->ended = size == 0;
    drop_taken(scanner);
    if (size)
        buf_append(&scanner->bytes, data, size);
    if (!scanner->is_utf16)
        cut_endless_line(&scanner->bytes);
    else if (scanner->ended || scanner->bytes.size > SCANNER_MAX_UTF16_BYTES)
        decode_whole(scanner);
}

/* What follows `word` and a blank, or NULL. */
static char *after_word(char *text, const char *word)
{
    size_t size = strlen(word);
    return strncasecmp(text, word, size) == 0 && isblank((unsigned char)text[size])
               ? text_trim(text + size)
               : NULL;
}

static void interpret(char *text, struct scan_line *line)
{
    char *resumed = after_word(text, "resume");
    char *station = after_word(resumed ? resumed : text, "station");
    char *colon = station && !resumed ? strchr(station, ':') : NULL;
    const char *serial = station || resumed ? "" : text;
    if (colon) {
        *colon = '\0';
        serial = text_trim(colon + 1);
    }
    line->kind = resumed ? SCAN_RESUME : *serial ? SCAN_SERIAL : SCAN_STATION;
    if (!station)
        station = resumed;
    /* "station : X" names a station, though none that there is. */
    const char *name = station ? text_trim(station) : "";
    snprintf(line->station, sizeof line->station, "%s", station && !*name ? "?" : name);
    snprintf(line->serial, sizeof line->serial, "%s", serial);
}

static bool read_line(const uint8_t *data, size_t size, struct scan_line *line)
{
    struct buf text = {0};
    bool too_long = size >= SCAN_MAX_BYTES;
    if (memchr(data, 0, size) || !text_decode(data, too_long ? SCAN_MAX_BYTES : size, &text)) {
        buf_truncate(&text, 0);
        buf_puts(&text, NOT_TEXT);
    }
    /* What was cut must not be trimmed into something that fits. */
    buf_puts(&text, too_long ? NOT_TEXT : " ");
    char *trimmed = text_trim((char *)text.data);
    bool blank = !*trimmed;
    if (!blank)
        interpret(trimmed, line);
    buf_free(&text);
    return !blank;
}

bool scanner_next(struct scanner *scanner, struct scan_line *line)
{
    const struct buf *bytes = &scanner->bytes;
    while (!scanner->is_utf16 && scanner->taken < bytes->size) {
        size_t start = scanner->taken;
        size_t end = start;
        while (end < bytes->size && !ends_line(bytes->data[end]))
            end++;
        if (end == bytes->size && !scanner->ended)
            return false;
        scanner->taken = end + (end < bytes->size);
        if (read_line(bytes->data + start, end - start, line))
            return true;
    }
    return false;
}

void scanner_free(struct scanner *scanner)
{
    buf_free(&scanner->bytes);
}
