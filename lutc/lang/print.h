/* The decompiler: writes a document as pinned source that builds to the same bytes. */
#pragma once

#include "base/buf.h"
#include "formats/model/document.h"

enum print_style {
    PRINT_EXACT,
    PRINT_CLEAN, /* without the `dead` blocks */
};

void lang_print(const struct document *document, enum print_style style, struct buf *out);
