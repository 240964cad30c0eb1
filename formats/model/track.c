/* The track half of timeline.h. */
#include "formats/model/timeline.h"

void track_add_run(struct track *track, struct run run)
{
    if (run.frames)
        LIST_PUSH(track)->run = run;
}

size_t track_open_repeat(struct track *track)
{
    LIST_PUSH(track)->times = 1;
    return track->count - 1;
}

/* The frames of the nodes from `first` on, when they are runs that are all alike; else 0. */
static uint64_t uniform_frames(const struct track *track, size_t first)
{
    const struct run *model = &track->items[first].run;
    uint64_t frames = 0;
    for (size_t i = first; i < track->count; i++) {
        const struct track_node *node = &track->items[i];
        if (node->body || node->run.level != model->level || node->run.xon != model->xon ||
            node->run.rate_code != model->rate_code)
            return 0;
        frames += node->run.frames;
    }
    return frames;
}

void track_close_repeat(struct track *track, size_t mark, uint64_t times)
{
    const size_t body = track->count - mark - 1;
    if (!body || !times) {
        track->count = mark;
        return;
    }
    /* A repeat of one level is one run, so that no walk has to count through it. */
    const uint64_t frames = uniform_frames(track, mark + 1);
    if (frames) {
        track->items[mark] = track->items[mark + 1];
        track->items[mark].run.frames = frames * times;
        track->count = mark + 1;
    } else {
        track->items[mark] = (struct track_node){.body = (uint32_t)body, .times = times};
    }
}

static void add_totals(const struct track_node *nodes, size_t count, uint64_t times,
                       struct track_totals *totals)
{
    for (size_t i = 0; i < count; i += 1 + nodes[i].body) {
        const struct track_node *node = &nodes[i];
        if (node->body) {
            add_totals(node + 1, node->body, times * node->times, totals);
            continue;
        }
        const uint64_t frames = node->run.frames * times;
        totals->frames += frames;
        totals->frames_at[node->run.level] += frames;
        totals->ms += (double)frames * node->run.frame_ms;
        totals->ms_at[node->run.level] += (double)frames * node->run.frame_ms;
    }
}

struct track_totals track_totals(const struct track *track)
{
    struct track_totals totals = {0};
    add_totals(track->items, track->count, 1, &totals);
    return totals;
}
