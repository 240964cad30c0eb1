#include "base/json.h"
#include "formats/chip/panel.h"
#include "formats/chip/programming.h"
#include "lutc/cli/verbs.h"

static void append_aliases(const struct chip *chip, struct buf *out)
{
    for (size_t i = 0; i < MAX_CHIP_ALIASES && chip->aliases[i]; i++)
        buf_join(out, ", ", chip->aliases[i]);
}

static void print_limits(const struct chip *chip)
{
    const struct layout *layout = chip->bw;
    char size[16];
    char groups[16];
    char otp[32] = "-";
    struct buf aliases = {0};
    snprintf(size, sizeof size, "%ux%u", chip->max_sources, chip->max_gates);
    snprintf(groups, sizeof groups, "%u x %u", layout->groups, layout->phases);
    if (chip->otp)
        snprintf(otp, sizeof otp, "%u (%u)", chip->otp->size, chip->otp->slots);
    append_aliases(chip, &aliases);
    printf("%-9s %-8s %-7s %4zu  %-7s %4u %4u %4u  %-*s%s\n", chip->name, size,
           chip->bwr ? "bw, bwr" : "bw", layout_lut_size(layout), groups, layout->max_tp,
           layout->max_sr, layout->max_rp, aliases.size ? 12 : 0, otp, buf_text(&aliases));
    buf_free(&aliases);
}

static bool is_shown(const struct chip *chip, const struct chip *only)
{
    return !only || chip == only;
}

static bool is_programmed(const struct chip *chip, const struct chip *only)
{
    return chip->programming && is_shown(chip, only);
}

/* The heading is the row of OPERATION_COUNT. */
static void print_evidence_row(enum operation operation, const struct chip *only)
{
    bool heading = operation == OPERATION_COUNT;
    int padding = 14 - printf("%s", heading ? "evidence" : operation_name(operation));
    for (size_t i = 0; i < chip_count(); i++) {
        const struct chip *chip = chip_at(i);
        if (!is_programmed(chip, only))
            continue;
        printf("%*s", padding, "");
        const char *cell = heading ? chip->name
                           : chip_can(chip, operation)
                               ? evidence_name(chip_evidence(chip, operation))
                               : "-";
        padding = 11 - printf("%s", cell);
    }
    putchar('\n');
}

static void print_programming(const struct chip *only)
{
    if (only && !only->programming) {
        printf("\n%s is for LUT work only: epd-otp cannot program it.\n", only->name);
        return;
    }
    printf("\n%-18s %-9s %-9s %s\n", "panel", "chip", "size", "description");
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        char size[16];
        snprintf(size, sizeof size, "%ux%u", panel->width, panel->height);
        if (is_shown(panel_chip(panel), only))
            printf("%-18s %-9s %-9s %s\n", panel->name, panel->chip_name, size, panel->description);
    }
    putchar('\n');
    print_evidence_row(OPERATION_COUNT, only);
    for (enum operation operation = 0; operation < OPERATION_COUNT; operation++)
        print_evidence_row(operation, only);
    putchar('\n');
    puts(only ? only->programming->caveat
              : "The other chips are for LUT work only. 'lutc chips CHIP' says more of one.");
    puts("No operation has run on hardware.");
}

static void print_text(const struct chip *only)
{
    printf("%-9s %-8s %-7s %4s  %-7s %4s %4s %4s  %-12s%s\n", "chip", "size", "colors", "lut",
           "groups", "tp", "sr", "rp", "otp (bands)", "also known as");
    for (size_t i = 0; i < chip_count(); i++)
        if (is_shown(chip_at(i), only))
            print_limits(chip_at(i));
    print_programming(only);
}

static json_t *layout_json(const struct layout *layout, enum colors colors)
{
    return json_pack("{ss sI si si si si si si}", "colors", colors_name(colors), "lut_bytes",
                     (json_int_t)layout_lut_size(layout), "setting_bytes", layout->setting_size,
                     "groups", layout->groups, "phases", layout->phases, "max_tp", layout->max_tp,
                     "max_sr", layout->max_sr, "max_rp", layout->max_rp);
}

static json_t *programming_json(const struct chip *chip)
{
    const struct programming *programming = chip->programming;
    if (!programming)
        return json_null();
    json_t *evidence = json_object();
    for (enum operation operation = 0; operation < OPERATION_COUNT; operation++)
        json_object_set_new(evidence, operation_name(operation),
                            json_string(evidence_name(programming->evidence[operation])));
    return json_pack("{so so sI sI ss}", "evidence", evidence, "vpp_volts",
                     json_rounded(programming->vpp_mv / 1000.0, 2), "write_hz",
                     (json_int_t)programming->bus.write_hz, "read_hz",
                     (json_int_t)programming->bus.read_hz, "caveat", programming->caveat);
}

static json_t *chip_json(const struct chip *chip)
{
    json_t *aliases = json_array();
    for (size_t i = 0; i < MAX_CHIP_ALIASES && chip->aliases[i]; i++)
        json_array_append_new(aliases, json_string(chip->aliases[i]));
    json_t *layouts = json_pack("[o]", layout_json(chip->bw, COLORS_BW));
    if (chip->bwr)
        json_array_append_new(layouts, layout_json(chip->bwr, COLORS_BWR));
    json_t *otp = chip->otp ? json_pack("{si si si}", "bytes", chip->otp->size, "bands",
                                        chip->otp->slots, "user_bytes", chip->otp->user_bytes)
                            : json_null();
    return json_pack("{ss so si si so so so}", "name", chip->name, "aliases", aliases,
                     "max_sources", chip->max_sources, "max_gates", chip->max_gates, "layouts",
                     layouts, "otp", otp, "programming", programming_json(chip));
}

static json_t *panel_json(const struct panel *panel)
{
    return json_pack("{ss ss ss si si si ss ss?}", "name", panel->name, "chip", panel->chip_name,
                     "colors", colors_name(panel->colors), "width", panel->width, "height",
                     panel->height, "chip_count", panel->site_count, "description",
                     panel->description, "caveat", panel->caveat);
}

static void print_json(const struct chip *only)
{
    json_t *chips = json_array();
    json_t *panels = json_array();
    for (size_t i = 0; i < chip_count(); i++)
        if (is_shown(chip_at(i), only))
            json_array_append_new(chips, chip_json(chip_at(i)));
    for (size_t i = 0; i < panel_count(); i++)
        if (is_shown(panel_chip(panel_at(i)), only))
            json_array_append_new(panels, panel_json(panel_at(i)));
    json_print(json_pack("{so so}", "chips", chips, "panels", panels));
}

static enum exit_code run_chips(const struct args *args, struct diags *diags)
{
    const struct chip *only = NULL;
    if (args->operands.count > 0 && !(only = chip_choose(args->operands.items[0], NOWHERE, diags)))
        return EXIT_BAD_INPUT;
    (args_has(args, "json") ? print_json : print_text)(only);
    return EXIT_DONE;
}

const struct verb verb_chips = {
    .name = "chips",
    .operands = "[CHIP]",
    .max_operands = 1,
    .summary = "List chips and panels, their limits, and the evidence for each operation",
    .details = "Sizes are sources by gates. The limits are those of the black and white layout: "
               "bytes of LUT, groups by phases, and the largest tp, sr and rp. Evidence is "
               "'datasheet' where the chip's own sheet gives the operation, 'inferred' where it "
               "comes from sister chips or public drivers, and 'unknown' where no source says.",
    .example = "lutc chips\nlutc chips ssd1681 --json",
    .options = {json_option},
    .run = run_chips,
};
