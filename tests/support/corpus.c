#include "tests/support/corpus.h"

#include <csv.h>
#include <string.h>

#include "tests/support/support.h"

enum column {
    NAME,
    CHIP,
    COLORS,
    BYTES,
    USE,
    FRAMES,
    MS,
    DRIVE,
    REPO,
    NOTES = 13,
    COLUMN_COUNT
};

static struct {
    struct corpus_row *items;
    size_t count;
    size_t capacity;
} corpus;

struct line {
    const char *cells[COLUMN_COUNT];
    size_t count;
};

static void take_cell(void *text, size_t size, void *context)
{
    struct line *line = context;
    cr_assert_lt(line->count, COLUMN_COUNT);
    line->cells[line->count++] = text_of("%.*s", (int)size, size ? (const char *)text : "");
}

static void take_row(int terminator, void *context)
{
    (void)terminator;
    struct line *line = context;
    const char *const *cells = line->cells;
    line->count = 0;
    if (strcmp(cells[NAME], "file") == 0)
        return;
    *LIST_PUSH(&corpus) = (struct corpus_row){
        .name = cells[NAME],
        .path = shared_path(text_of("corpus/%s", cells[NAME])),
        .chip = cells[CHIP],
        .colors = cells[COLORS],
        .use = cells[USE],
        .frames = cells[FRAMES],
        .ms = cells[MS],
        .drive = cells[DRIVE],
        .repo = cells[REPO],
        .notes = cells[NOTES],
        .wrong_length = strstr(cells[NAME], "wrong-length/") != NULL,
    };
}

size_t corpus_rows(const struct corpus_row **rows)
{
    if (!corpus.count) {
        const struct buf *index = read_whole(shared_path("corpus/index.csv"));
        struct csv_parser parser;
        struct line line = {0};
        csv_init(&parser, 0);
        csv_parse(&parser, index->data, index->size, take_cell, take_row, &line);
        csv_fini(&parser, take_cell, take_row, &line);
        csv_free(&parser);
    }
    *rows = corpus.items;
    return corpus.count;
}
