/* A reader for each form of capture. Each feeds the bus until its file ends. */
#pragma once

#include "base/csv/reader.h"
#include "base/text_blocks.h"
#include "formats/capture/bus.h"
#include "formats/capture/form.h"

bool vcd_read(struct text_blocks *blocks, struct bus *bus, struct diags *diags);

/* `first` is the row at form->table_line, and `reader` stands after it. */
bool samples_read(struct csv_reader *reader, const struct csv_row *first, const struct form *form,
                  struct bus *bus, struct diags *diags);
bool words_read(struct csv_reader *reader, const struct csv_row *first, const struct form *form,
                struct bus *bus, struct diags *diags);
