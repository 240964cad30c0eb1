/* Runs the named checks on a document. */
#pragma once

#include "formats/model/document.h"

/* How far a closed loop may be from zero, in frames at full swing. */
#define DEFAULT_TOLERANCE_FRAMES 2.0

struct finding {
    const char *check;
    enum severity severity;
    struct place place;   /* borrowed from the document */
    const char *waveform; /* its label; NULL for a finding about bands or the whole input */
    const char *message;
    const char *advice; /* what to change */
    const char *waiver; /* the reason given for it, or NULL when it is not waived */
};

/* Start from {0}. Places point into the document, so use them before it is released. */
struct findings {
    struct finding *items;
    size_t count;
    size_t capacity;
    struct arena arena;
};

/* Appends the findings, with the source's waivers applied. An `allow` that names no check is an
 * error of the check "waiver". */
void check_document(const struct document *document, double tolerance_frames,
                    struct findings *findings);

/* The check's own spelling of `name`. NULL, with an error that suggests the nearest. */
const char *check_choose(const char *name, struct place place, struct diags *diags);
/* Waives that check's warnings and notes, as --allow does. An error cannot be waived. */
void findings_waive(struct findings *findings, const char *check, const char *reason);

/* How many of that severity are not waived. */
size_t findings_count(const struct findings *findings, enum severity severity);
/* Adds a tagged diagnostic, with the advice as its hint, for each finding of at least that
 * severity which is not waived. */
void findings_to_diags(const struct findings *findings, enum severity least, struct diags *diags);
/* A loader reports a wrong length as a tagged diagnostic. This moves all tagged ones out of
 * `diags` and into `findings`, and returns how many. */
size_t findings_take_diags(struct findings *findings, struct diags *diags);
void findings_free(struct findings *findings);

/* The table of checks, for listing. */
size_t check_count(void);
const char *check_name_at(size_t index);
const char *check_summary_at(size_t index);
