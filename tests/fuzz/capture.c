/* Any bytes as a capture, read as the loader reads them: the head first, then the stream. */
#include "formats/capture/capture.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t head_size = size < CAPTURE_SNIFF_BYTES ? size : CAPTURE_SNIFF_BYTES;
    if (!capture_sniff(data, head_size))
        return 0;
    FILE *stream = fmemopen((void *)data, size, "rb");
    fseek(stream, (long)head_size, SEEK_SET);
    /* The length picks the chip, or none, so that the seeds stay ordinary files. */
    size_t pick = size % (2 * chip_count());
    struct capture_options options = {.reading.chip = pick < chip_count() ? chip_at(pick) : NULL};
    struct document document = {0};
    struct diags diags = {0};
    capture_read(stream, data, head_size, "fuzz", &options, &document, &diags);
    document_free(&document);
    diags_free(&diags);
    fclose(stream);
    return 0;
}
