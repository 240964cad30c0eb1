#include <stdlib.h>

#include "otp/line/job.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct job job = {0};
    struct diags diags = {0};
    const bool good = job_parse("job.ini", data, size, &job, &diags);
    if (good != (diags.errors == 0) || (good && !job.station_count))
        abort();
    job_free(&job);
    diags_free(&diags);
    return 0;
}
