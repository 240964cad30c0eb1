/* The packer: fits a timeline into a chip's groups without changing a frame. Each result is
 * unrolled and compared before it is returned. */
#pragma once

#include "formats/model/timeline.h"

/* Fills the groups and XON bits of an initialised setting, and the rates where each group has its
 * own; the timeline's rate codes must then be those of the setting's chip. When it cannot fit, the
 * error says what ran out and by how much. */
bool pack_timeline(const struct timeline *timeline, struct setting *setting, struct place place,
                   struct diags *diags);

/* The same, but all lanes except the border get one timing, and short ones are filled with rest. */
bool pack_together(const struct timeline *timeline, struct setting *setting, struct place place,
                   struct diags *diags);
