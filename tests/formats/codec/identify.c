#include "formats/codec/identify.h"

#include "base/file.h"
#include "formats/file/table_file.h"
#include "tests/support/corpus.h"
#include "tests/support/support.h"

/* "chip colors", then whatever was said. */
static const char *read_as(const char *chip, const uint8_t *data, size_t size)
{
    struct document document = {0};
    struct diags diags = {0};
    const struct reading reading = {.chip = chip ? chip_find(chip) : NULL};
    const bool ok =
        table_file_read(&reading, "t", data, size, &document, &diags) && document.waveforms.count;
    const char *result = text_of(
        "%s %s\n%s", ok ? document.chip->name : "-",
        ok ? colors_name(document.waveforms.items[0]->setting.colors) : "-", diags_text(&diags));
    document_free(&document);
    return result;
}

static const uint8_t zeros[MAX_IMAGE_BYTES];

Test(identify, says_what_the_bytes_settle_and_lists_candidates_otherwise)
{
    assert_contains(read_as(NULL, zeros, 159),
                    "read as ssd1680, from its length (ssd1681 reads the same)");
    assert_contains(read_as(NULL, zeros, 76), "ssd1675a bw");
    assert_contains(read_as(NULL, zeros, 29), "il3895 bw");
    assert_contains(read_as(NULL, zeros, 30), "they fit il3895, ssd1608");
}

Test(identify, a_wrong_length_names_all_three_facts)
{
    const char *message = read_as("ssd1680", zeros, 70);
    assert_contains(message, "has 70 bytes");
    assert_contains(message,
                    "153 (the LUT), 159 (the LUT with its rails), 5832 (an OTP image) [length]");
    assert_contains(message, "70 bytes would fit ssd1675a");
    assert_contains(read_as("ssd1683", zeros, 228),
                    "the nearest length is 227, for ssd1683, ssd1680a");
    assert_contains(read_as(NULL, zeros, 1000), "a length that no chip takes");
    assert_contains(read_as(NULL, (const uint8_t[160]){0x32}, 160), "may be the command");
    const char registers[] = "20: 00\n21:\n22:\n23:\n24:";
    assert_contains(read_as("uc8179", (const uint8_t *)registers, sizeof registers - 1),
                    "register 0x20 is sent 1 bytes, but on uc8179 it takes 42");
}

Test(identify, tells_the_layout_of_every_corpus_table_that_has_two)
{
    const struct corpus_row *rows = NULL;
    const size_t count = corpus_rows(&rows);
    for (const struct corpus_row *row = rows; row < rows + count; row++) {
        const struct chip *chip = chip_find(row->chip);
        const struct buf *file = read_whole(row->path);
        const char *result = read_as(row->chip, file->data, file->size);
        if (row->wrong_length && chip->bw != chip->bwr)
            assert_contains(result, "[length]");
        else if (chip->bwr && chip->bw != chip->bwr)
            assert_contains(text_of("%s%s", result, row->name),
                            text_of("%s %s\n", row->chip, row->colors));
    }
}
