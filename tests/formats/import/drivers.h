/* Small drivers, written inline, and what importing them gives. */
#pragma once

#include "formats/import/import.h"
#include "tests/support/support.h"

/* An SSD1608 table is 30 bytes, and any 30 decode and encode unchanged. */
#define ZEROS_5 "0, 0, 0, 0, 0,"
#define ZEROS_25 ZEROS_5 ZEROS_5 ZEROS_5 ZEROS_5 ZEROS_5
#define ZEROS_27 ZEROS_25 "0, 0,"
#define ZEROS_29 ZEROS_27 "0, 0,"

struct request {
    const char *file;
    const char *text; /* NULL when the file is already written */
    const char *symbols;
    const char *chip; /* NULL for ssd1608; "" for none */
    const char *define;
    const char *include_folder;
};

struct imported {
    bool ok;
    /* A line a register, without its trailing zeros: "32: 0a 14\n". */
    const char *registers;
    const char *messages;
    const char *chip;
    const char *name;
    struct usage usage;
};

struct imported import_request(struct request request);
#define IMPORT(...) import_request((struct request){.file = __VA_ARGS__})

void check_imported(struct imported got, const char *registers, int line);
void check_refused(struct imported got, const char *message, int line);
#define assert_imports(registers, ...) check_imported(IMPORT(__VA_ARGS__), registers, __LINE__)
#define assert_refuses(message, ...) check_refused(IMPORT(__VA_ARGS__), message, __LINE__)

/* `text`, `count` times over. */
const char *repeated(const char *text, size_t count);
