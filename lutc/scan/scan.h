/* Walks source trees, and reports each waveform table with its duration and findings. */
#pragma once

#include "formats/import/survey.h"
#include "lutc/check/check.h"

/* All of it is borrowed for the length of the call. */
struct scanned {
    const struct survey_find *find;
    const struct waveform *waveform; /* the first; NULL when the table cannot be read */
    uint64_t frames;
    double ms;
    bool ms_is_assumed; /* the table does not give its frame rate */
    /* Of the checks, and of reading it: a table that cannot be evaluated has an "import" error. */
    const struct findings *findings;
};

typedef void scan_visitor(const struct scanned *table, void *context);

/* Start from the first three fields, and release with scan_free. */
struct scan {
    const struct import_options *options;
    scan_visitor *visit;
    void *context;
    size_t files; /* of source */
    size_t tables;
    struct workspace workspace;
    struct buf text;
};

/* A folder is searched in the order of its names, without its hidden folders. A file inside it that
 * cannot be read is a warning; a `path` that cannot is an error. */
bool scan_path(struct scan *scan, const char *path, struct diags *diags);
void scan_free(struct scan *scan);
