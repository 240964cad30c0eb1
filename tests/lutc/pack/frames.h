/* An oracle for the packer that shares none of its code: a setting played frame by frame. */
#pragma once

#include "base/buf.h"
#include "formats/model/setting.h"

/* Appends a byte a frame: level + 4 x XON + 8 x rate code where groups have their own. */
void play_lane(const struct setting *setting, enum lane lane, struct buf *frames);
/* Fails the test unless each lane plays the same in both, apart from rest at the end. */
void assert_same_frames(const struct setting *a, const struct setting *b, const char *what);
