/* What `lutc info` says of a document: the same facts for people and for scripts. */
#pragma once

#include "base/json.h"
#include "formats/model/document.h"

void info_text(const struct document *document, struct buf *out);
json_t *info_json(const struct document *document);
