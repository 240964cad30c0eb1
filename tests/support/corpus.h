/* The public tables in ../shared/corpus, with the figures that a separate decoder gave for them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct corpus_row {
    const char *name; /* "ssd1680/ws-2in9v2-full.hex" */
    const char *path; /* absolute */
    const char *chip;
    const char *colors;
    const char *use;
    const char *frames;
    const char *ms; /* "" where that decoder has no rate */
    const char *drive;
    const char *repo;
    const char *notes;
    bool wrong_length;
};

/* Skips the test when the corpus is absent. The rows live until the test ends. */
size_t corpus_rows(const struct corpus_row **rows);
