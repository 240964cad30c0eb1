/* The questions about bands in image.h. */
#include "base/quantity.h"
#include "formats/codec/image.h"

uint64_t otp_mode_bits(const struct otp *otp)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < otp->band_count; i++)
        bits |= (uint64_t)(otp->bands[i].mode == 2) << otp->bands[i].slot;
    return bits;
}

const struct band *otp_band_at(const struct otp_map *map, const struct otp *otp, double celsius,
                               uint8_t mode)
{
    const struct band *found = NULL;
    for (const struct band *band = otp->bands; band < otp->bands + otp->band_count; band++) {
        if (map->style == OTP_BOUNDARIES && celsius <= band->high_c)
            return band;
        const bool in_range = celsius > band->low_c && celsius <= band->high_c;
        const bool fallback = map->slot0_is_fallback && band->slot == 0;
        if ((in_range || fallback) && (!map->has_modes || band->mode == mode))
            found = band;
    }
    return found;
}

double otp_lowest_c(const struct otp_map *map)
{
    (void)map; /* every style holds a signed byte of whole degrees */
    return INT8_MIN;
}

double otp_highest_c(const struct otp_map *map)
{
    return -INT8_MIN - otp_step_c(map);
}

double otp_step_c(const struct otp_map *map)
{
    return map->style == OTP_RANGES_12_BIT ? 1.0 / 16 : 1;
}

size_t otp_user_capacity(const struct otp_map *map, uint8_t bank)
{
    /* The second bank has no factory area, so its user bytes run on. */
    return (size_t)map->user_bytes + (bank ? map->factory_size : 0U);
}

struct band_text band_text(const struct otp_map *map, const struct band *band)
{
    /* A first boundary may be the lowest temperature itself; the next band must then spell it. */
    const bool follows = map->style == OTP_BOUNDARIES && band->slot;
    const bool has_low = band->low_c > otp_lowest_c(map) || follows;
    const bool has_high = band->high_c < otp_highest_c(map);
    struct band_text out;
    snprintf(out.text, sizeof out.text, "%.16s%s..%.16s%s",
             has_low ? numeral(band->low_c, 4).text : "", has_low ? "C" : "",
             has_high ? numeral(band->high_c, 4).text : "", has_high ? "C" : "");
    return out;
}
