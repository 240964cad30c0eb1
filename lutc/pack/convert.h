/* Moves waveforms to another chip, frame for frame and volt for volt. */
#pragma once

#include "formats/model/document.h"

/* Changes the document in place. It refuses, with the reason, a rate, rail, lane or band that the
 * target lacks; the document is then fit only to be released. */
bool convert_document(struct document *document, const struct chip *target, struct diags *diags);
