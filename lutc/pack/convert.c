/* Lanes keep their meaning by themselves, since the model names them by RAM bits on every chip. */
#include "lutc/pack/convert.h"

#include <math.h>
#include <string.h>

#include "formats/codec/image.h"
#include "lutc/pack/convert_knobs.h"
#include "lutc/pack/pack.h"

static bool only_rests(const struct timeline *timeline, enum lane lane)
{
    const struct track_totals totals = track_totals(&timeline->tracks[lane]);
    return totals.frames == totals.frames_at[LEVEL_VSS];
}

static bool is_second_red(const struct setting *setting, enum lane lane)
{
    for (size_t i = 0; lane == LANE_RAM11 && i < MAX_GROUPS; i++)
        if (!group_equal(&setting->groups[LANE_RAM10][i], &setting->groups[LANE_RAM11][i]))
            return false;
    return lane == LANE_RAM11 && setting->colors == COLORS_BWR;
}

static bool check_lanes(const struct waveform *waveform, const struct timeline *timeline,
                        const struct setting *target, struct diags *diags)
{
    const struct setting *from = &waveform->setting;
    for (enum lane lane = 0; lane < LANE_COUNT; lane++)
        if (!layout_table(target->layout, lane) && !only_rests(timeline, lane) &&
            !is_second_red(from, lane))
            return diag_error(diags, waveform->place, "'%s' drives the %s lane, which %s lacks",
                              waveform->label, lane_name(from->colors, lane), target->chip->name);
    if (track_totals(&timeline->tracks[LANE_VCOM]).frames_at[LEVEL_VSH2] &&
        !target->chip->vcom_can_float)
        return diag_error(diags, waveform->place, "'%s' floats VCOM, which %s cannot",
                          waveform->label, target->chip->name);
    return true;
}

static void copy_track(const struct track *from, struct track *to, bool as_rest)
{
    for (size_t i = 0; i < from->count; i++) {
        struct track_node *node = LIST_PUSH(to);
        *node = from->items[i];
        node->run.level = as_rest ? LEVEL_VSS : node->run.level;
    }
}

/* A second red table repeats the first, and a VCOM table rests. */
static void add_missing_lanes(struct timeline *timeline, const struct layout *target)
{
    const uint32_t missing = layout_lanes(target) & ~timeline->lanes & ~LANE_BIT(LANE_BORDER);
    if (missing & LANE_BIT(LANE_RAM11))
        copy_track(&timeline->tracks[LANE_RAM10], &timeline->tracks[LANE_RAM11], false);
    if (missing & LANE_BIT(LANE_VCOM))
        copy_track(&timeline->tracks[LANE_RAM00], &timeline->tracks[LANE_VCOM], true);
    timeline->lanes |= missing;
}

static bool convert_waveform(struct document *document, struct waveform *waveform,
                             const struct chip *chip, struct diags *diags)
{
    const struct setting *from = &waveform->setting;
    if (!chip_layout(chip, from->colors))
        return diag_error(diags, waveform->place, "'%s' has a red lane, which %s lacks",
                          waveform->label, chip->name);
    struct setting target;
    struct timeline timeline;
    setting_init(&target, chip, from->colors);
    target.gates = chip->rates->line_us ? from->gates : 0;
    timeline_unroll(from, &timeline);
    bool ok = check_lanes(waveform, &timeline, &target, diags);
    ok &= convert_knobs(waveform, &timeline, &target, diags);
    add_missing_lanes(&timeline, target.layout);
    ok = ok && convert_rates(waveform, &timeline, &target, diags) &&
         pack_timeline(&timeline, &target, waveform->place, diags);
    timeline_free(&timeline);
    if (!ok)
        return false;
    waveform->setting = target;
    waveform->is_packed = true;
    struct origins origins = {0}; /* rows and groups have moved */
    memcpy(origins.lanes, waveform->origins->lanes, sizeof origins.lanes);
    memcpy(origins.knobs, waveform->origins->knobs, sizeof origins.knobs);
    document_set_origins(document, waveform, &origins);
    return true;
}

static bool convert_band(const struct otp_map *from, const struct chip *chip, bool has_both_modes,
                         struct band *band, struct diags *diags)
{
    const struct otp_map *map = chip->otp;
    const uint8_t implied = band->waveform->setting.layout->display_mode;
    const uint8_t mode = implied ? implied : map->has_modes ? band->mode : 1;
    if (mode != band->mode && has_both_modes)
        return diag_error(diags, band->place,
                          "%s cannot keep this band's mode %u apart from the other", chip->name,
                          band->mode);
    band->mode = mode;
    band->slot = BAND_ANY_SLOT;
    band->high_c = band->high_c == otp_highest_c(from) ? otp_highest_c(map) : band->high_c;
    return (fmod(band->low_c, otp_step_c(map)) == 0 && fmod(band->high_c, otp_step_c(map)) == 0) ||
           diag_error(diags, band->place, "%s holds only whole degrees, and this band is %s",
                      chip->name, band_text(from, band).text);
}

/* Chips of one family keep these alike; between families none has a counterpart that fits. */
static void convert_identity(const struct otp *from, const struct otp_map *map, struct otp *otp,
                             struct diags *diags)
{
    if (map->has_modes && from->user_size <= map->user_bytes) {
        otp->version = from->version;
        otp->ping_pong = from->ping_pong;
    }
    if (from->user_size <= map->user_bytes) {
        memcpy(otp->user, from->user, sizeof otp->user);
        otp->user_size = from->user_size;
    }
    if (otp->version != from->version || otp->ping_pong != from->ping_pong ||
        otp->user_size != from->user_size || from->has_defaults || from->has_border ||
        from->lut_revision != BLANK_REVISION || from->product_revision != BLANK_REVISION)
        diag_warning(diags, from->place, "of the otp block, only the bands%s are carried over",
                     otp->user_size ? " and the user ID" : "");
}

static bool convert_otp(struct document *document, const struct chip *chip, struct diags *diags)
{
    const struct otp *from = document->otp;
    if (!chip->otp) {
        diag_error(diags, from->place, "lutkit does not know the OTP map of %s", chip->name);
        return diag_hint(diags, "convert one waveform, with -w NAME");
    }
    struct otp *otp = document_add_otp(document, from->place);
    const size_t in_mode_2 = (size_t)__builtin_popcountll(otp_mode_bits(from));
    otp->options_known = from->options_known;
    convert_identity(from, chip->otp, otp, diags);
    for (; otp->band_count < from->band_count; otp->band_count++) {
        otp->bands[otp->band_count] = from->bands[otp->band_count];
        if (!convert_band(document->chip->otp, chip, in_mode_2 && in_mode_2 < from->band_count,
                          &otp->bands[otp->band_count], diags))
            return false;
    }
    return otp_settle_bands(chip, otp, diags);
}

bool convert_document(struct document *document, const struct chip *target, struct diags *diags)
{
    bool ok = true;
    if (target == document->chip)
        return true;
    for (size_t i = 0; ok && i < document->waveforms.count; i++)
        ok = convert_waveform(document, document->waveforms.items[i], target, diags);
    ok = ok && (!document->otp || convert_otp(document, target, diags));
    document->chip = target;
    return ok;
}
