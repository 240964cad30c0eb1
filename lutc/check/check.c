#include "lutc/check/check.h"

#include "base/nearest.h"
#include "lutc/check/rules.h"

static check_rule check_lut_reloaded, check_waivers;

static const struct check {
    const char *name;
    const char *summary;
    check_rule *each_waveform;
    check_rule *whole_document;
} checks[] = {
    /* Bytes of a wrong length never become a waveform: the loader finds this one. */
    {"length", "the table is not a length that the chip takes", NULL, NULL},
    {"lut-reloaded", "the commands make the chip run its OTP waveform instead", check_lut_reloaded,
     NULL},
    {"empty", "no frame runs, or no pixel is driven", check_empty, check_no_waveform},
    {"skipped-group", "a group has phases that never run", check_skipped_group, NULL},
    {"frame-rate", "a group runs with no rate, or an undocumented one", check_frame_rate, NULL},
    {"voltage-code", "a rail's code is not in the datasheet", check_voltage_code, NULL},
    {"rail-order", "VSH1 is below VSH2", check_rail_order, NULL},
    {"vcom-level", "the VCOM lane takes a level that it must not", check_vcom_level, NULL},
    {"lane-length", "lanes with their own timing end at different times", check_lane_length, NULL},
    {"dc-balance", "a closed loop of updates leaves a net impulse", check_dc_balance, NULL},
    {"hold-drive", "unchanged pixels take a net impulse at every update", check_hold_drive, NULL},
    {"polarity", "a lane's last drive heads away from its colour", check_polarity, NULL},
    {"same-lanes", "two colours or greys are driven alike", check_same_lanes, NULL},
    {"band-gap", "no band holds for some temperatures", NULL, check_band_gap},
    {"band-shadowed", "other bands win over a band", NULL, check_band_shadowed},
    {"waiver", "an `allow` names no check", check_waivers, NULL},
};

size_t check_count(void)
{
    return COUNT_OF(checks);
}

const char *check_name_at(size_t index)
{
    return checks[index].name;
}

const char *check_summary_at(size_t index)
{
    return checks[index].summary;
}

const char *check_choose(const char *name, struct place place, struct diags *diags)
{
    const char *names[COUNT_OF(checks)];
    for (size_t i = 0; i < COUNT_OF(checks); i++)
        names[i] = checks[i].name;
    size_t index = 0;
    if (!name_choose("check", name, names, COUNT_OF(names), &index, place, diags))
        return NULL;
    return names[index];
}

static void check_lut_reloaded(const struct inspection *in)
{
    const struct usage *usage = &in->waveform->usage;
    if (!usage->bypassed_by)
        return;
    check_report(in, SEVERITY_WARNING, usage->bypass_place,
                 "this table never reaches the panel: %s", usage->bypassed_by);
    static const char *const mends[] = {
        [FAMILY_SOLOMON] = "write the table after any reset, then update with bit 4 of register "
                           "0x22 clear (0xC7 or 0xCF, not 0xF7 or 0xFF)",
        [FAMILY_ULTRACHIP] = "write the tables after any reset, and set bit 5 of register 0x00 "
                             "before the refresh",
    };
    check_advise(in, "%s", mends[in->setting->chip->family]);
}

static void check_waivers(const struct inspection *in)
{
    /* A variant has the waivers of the waveform that it was made from. */
    if (in->waveform->is_variant)
        return;
    for (const struct waiver *waiver = in->waveform->waivers; waiver; waiver = waiver->next) {
        struct diags refusal = {0};
        if (!check_choose(waiver->check, waiver->place, &refusal)) {
            check_report(in, SEVERITY_ERROR, waiver->place, "%s", refusal.items[0].message);
            check_advise(in, "%s", refusal.items[0].hint);
        }
        diags_free(&refusal);
    }
}

static void inspect_waveform(struct inspection in, const struct waveform *waveform)
{
    struct timeline timeline;
    timeline_unroll(&waveform->setting, &timeline);
    in.waveform = waveform;
    in.setting = &waveform->setting;
    in.timeline = &timeline;
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        in.check = checks[i].name;
        if (checks[i].each_waveform)
            checks[i].each_waveform(&in);
    }
    timeline_free(&timeline);
}

void check_document(const struct document *document, double tolerance_frames,
                    struct findings *findings)
{
    struct inspection in = {
        .document = document, .tolerance_frames = tolerance_frames, .findings = findings};
    for (size_t i = 0; i < document->waveforms.count; i++)
        inspect_waveform(in, document->waveforms.items[i]);
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        in.check = checks[i].name;
        if (checks[i].whole_document)
            checks[i].whole_document(&in);
    }
}
