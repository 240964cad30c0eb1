#include "tests/lutc/pack/frames.h"

#include <string.h>

#include "tests/support/support.h"

static void play_pair(const struct setting *setting, enum lane lane, size_t index, size_t pair,
                      struct buf *frames)
{
    const struct group *group = &setting->groups[lane][index];
    const int rate = setting->layout->rate_per_group ? setting->rate_code[index] : 0;
    const int xon = setting->xon[index][pair] && lane != LANE_BORDER;
    for (int run = 0; run < group->sr[pair]; run++)
        for (size_t phase = 2 * pair; phase < 2 * pair + 2; phase++)
            for (int frame = 0; frame < group->tp[phase]; frame++)
                buf_byte(frames, (uint8_t)(group->level[phase] + 4 * xon + 8 * rate));
}

void play_lane(const struct setting *setting, enum lane lane, struct buf *frames)
{
    for (size_t index = 0; index < setting_groups_used(setting, lane); index++)
        for (int run = 0; run < setting->groups[lane][index].rp; run++)
            for (size_t pair = 0; pair < MAX_PAIRS; pair++)
                play_pair(setting, lane, index, pair, frames);
}

void assert_same_frames(const struct setting *a, const struct setting *b, const char *what)
{
    for (enum lane lane = 0; lane < LANE_COUNT; lane++) {
        struct buf first = {0};
        struct buf second = {0};
        play_lane(a, lane, &first);
        play_lane(b, lane, &second);
        for (size_t i = 0; i < first.size || i < second.size; i++)
            if ((i < first.size ? first.data[i] % 8 : 0) !=
                (i < second.size ? second.data[i] % 8 : 0))
                cr_assert_fail("%s: lane %d differs at frame %zu", what, lane, i);
        buf_free(&first);
        buf_free(&second);
    }
}
