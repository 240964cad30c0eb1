#include "formats/command/lift.h"

#include <stdlib.h>

/* How one snapshot was read, and what came of it. */
struct lifted {
    const struct registers *registers;
    struct reading reading;
    struct waveform *waveform;
};

struct lifter {
    struct reading reading;
    const struct chip *likely; /* the chip, or the first that fits while there are several */
    const char *name;
    struct document *document;
    struct lifted done[MAX_SNAPSHOTS];
    size_t count;
};

static bool chip_fits(const struct chip *chip, const struct tracker *tracker)
{
    if (chip->family != tracker->dialect->family)
        return false;
    for (size_t i = 0; i < tracker->snapshots.count; i++) {
        const struct snapshot *snapshot = &tracker->snapshots.items[i];
        if (snapshot->gates > chip->max_gates || snapshot->sources > chip->max_sources ||
            !chip_takes_registers(chip, &snapshot->registers))
            return false;
    }
    return true;
}

/* The panel's size can settle a chip that the LUT's length leaves open. */
static void narrow_chip(struct lifter *lifter, const struct tracker *tracker, struct diags *diags)
{
    size_t fitting = 0;
    for (size_t i = 0; i < chip_count(); i++)
        if (chip_fits(chip_at(i), tracker) && fitting++ == 0)
            lifter->likely = chip_at(i);
    if (fitting != 1)
        return;
    lifter->reading.chip = lifter->likely;
    lifter->document->chip_guessed = true;
    diag_note(diags, tracker->snapshots.items[0].place,
              "read as %s, the only chip that fits these commands", lifter->likely->name);
}

/* The colours that the commands select, if they do. */
static bool selected_colors(const struct chip *chip, const struct snapshot *snapshot,
                            enum colors *colors)
{
    uint8_t mode = snapshot->usage.display_mode;
    if (chip && chip->bw->display_mode && mode) {
        *colors = chip->bw->display_mode == mode ? COLORS_BW : COLORS_BWR;
        return true;
    }
    *colors = snapshot->colors;
    return snapshot->colors_given;
}

static struct reading reading_for(const struct lifter *lifter, const struct snapshot *snapshot,
                                  struct diags *diags)
{
    struct reading reading = lifter->reading;
    const struct chip *chip = lifter->likely;
    if (!reading.gates && (!chip || snapshot->gates <= chip->max_gates))
        reading.gates = snapshot->gates;
    enum colors colors;
    if (!selected_colors(chip, snapshot, &colors))
        return reading;
    if (!reading.colors_given) {
        reading.colors_given = true;
        reading.colors = colors;
    } else if ((reading.colors == COLORS_BWR) != (colors == COLORS_BWR)) {
        diag_warning(diags, snapshot->place, "read as %s, but the commands set the chip to %s",
                     colors_name(reading.colors), colors_name(colors));
    }
    return reading;
}

static struct waveform *lifted_before(const struct lifter *lifter, const struct reading *reading,
                                      const struct registers *registers)
{
    for (size_t i = 0; i < lifter->count; i++) {
        const struct lifted *old = &lifter->done[i];
        if (old->reading.colors == reading->colors && old->reading.gates == reading->gates &&
            registers_alike(old->registers, registers))
            return old->waveform;
    }
    return NULL;
}

static struct usage usage_on(const struct chip *chip, struct usage usage)
{
    /* The chips that have no VCOM table are from before display modes: bit 3 has another job. */
    if (!layout_table(chip->bw, LANE_VCOM))
        usage.display_mode = 0;
    return usage;
}

static bool lift(struct lifter *lifter, const struct snapshot *snapshot, struct diags *diags)
{
    struct reading reading = reading_for(lifter, snapshot, diags);
    struct waveform *waveform = lifted_before(lifter, &reading, &snapshot->registers);
    if (waveform) {
        if (waveform->usage.bypassed_by && !snapshot->usage.bypassed_by)
            waveform->usage = usage_on(waveform->setting.chip, snapshot->usage);
        return true;
    }
    char *name = lifter->count ? mem_printf("%s_%zu", lifter->name, lifter->count + 1)
                               : mem_strdup(lifter->name);
    waveform = identify_registers(&reading, name, &snapshot->registers, snapshot->place,
                                  lifter->document, diags);
    free(name);
    if (!waveform)
        return false;
    waveform->usage = usage_on(waveform->setting.chip, snapshot->usage);
    lifter->reading.chip = lifter->likely = waveform->setting.chip;
    lifter->done[lifter->count++] = (struct lifted){&snapshot->registers, reading, waveform};
    return true;
}

bool lift_snapshots(const struct tracker *tracker, const struct reading *reading, const char *name,
                    struct document *document, struct diags *diags)
{
    struct lifter lifter = {
        .reading = *reading, .likely = reading->chip, .name = name, .document = document};
    if (!reading->chip)
        narrow_chip(&lifter, tracker, diags);
    for (size_t i = 0; i < tracker->snapshots.count; i++)
        if (!lift(&lifter, &tracker->snapshots.items[i], diags))
            return false;
    document->chip_guessed |= !reading->chip;
    return true;
}
