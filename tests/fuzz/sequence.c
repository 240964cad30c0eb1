/* Sequence files, for each command set and either source of VPP. */
#include "otp/sequence/sequence.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const chips[] = {"ssd1680", "uc8179", "il3895"};
    for (size_t i = 0; i < 2 * COUNT_OF(chips); i++) {
        const struct chip *chip = chip_find(chips[i / 2]);
        struct sequence sequence = {0};
        struct diags diags = {0};
        const struct source *source =
            source_from_bytes(&sequence.arena, "fuzz", data, size, SOURCE_PLAIN, &diags);
        if (source)
            sequence_load_source(source, chip, i % 2, &sequence, &diags);
        sequence_free(&sequence);
        diags_free(&diags);
    }
    return 0;
}
