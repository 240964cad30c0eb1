/* A driver is one source file, open for import. */
#pragma once

#include "formats/import/sends.h"

/* What the files of one folder share. Start from {.shelf.options = ...}. */
struct workspace {
    struct shelf shelf;
    struct unit includer; /* the latest that was needed; all zero for none */
};

struct driver {
    struct unit unit;
    struct sends sends;
    bool has_chips;
    uint64_t named_chips; /* a bit for each chip_at that the text names */
};

/* A header that uses names which it does not define is read as its includer sees it. Release the
 * driver even after a failure, and before opening another in the same workspace. */
bool driver_open(struct driver *driver, struct workspace *workspace, const struct shelved *file,
                 uint32_t forced_line, struct diags *diags);
void driver_close(struct driver *driver);
bool driver_names_chip(struct driver *driver, size_t chip_index);
void workspace_clear(struct workspace *workspace);
