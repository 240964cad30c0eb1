/* Tells the kinds of capture file apart by their first lines. */
#pragma once

#include "base/buf.h"
#include "base/diag.h"

enum form_kind {
    FORM_NONE,
    FORM_SESSION, /* an analyser's own binary file, which must be exported first */
    FORM_VCD,
    FORM_SAMPLES,      /* a column a channel: sigrok's CSV and Saleae's raw export */
    FORM_WORD_COLUMNS, /* decoded words, with a column for MOSI and one for MISO */
    FORM_WORD_LIST,    /* decoded words as "MOSI: 0x11C" */
};

struct form {
    enum form_kind kind;
    uint32_t table_line; /* the header, or the first row when there is none */
    char delimiter;
    bool characters;     /* words are shown as ASCII */
    bool bare_quotes;    /* and the character " is not escaped, so the file is not quite CSV */
    struct buf channels; /* the list in sigrok's comment, or empty */
};

/* Release with form_free. */
struct form form_detect(const uint8_t *head, size_t size);
void form_free(struct form *form);
