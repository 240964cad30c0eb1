/* The packer: fits a timeline into a chip's groups without changing a frame. */
#pragma once

#include "formats/model/timeline.h"

/* Fills the groups, XON bits and rates of an initialised, empty setting. The timeline's rate codes
 * must be those of the setting's chip. When it cannot fit, the error says what ran out and by how
 * much. */
bool pack_timeline(const struct timeline *timeline, struct setting *setting, struct place place,
                   struct diags *diags);
