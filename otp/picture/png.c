#include "otp/picture/png.h"

#include <png.h>
#include <stdlib.h>

#include "base/file.h"

static bool decode(const struct buf *data, struct place place, struct picture *picture,
                   struct diags *diags)
{
    static const png_color white = {255, 255, 255};
    png_image image = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_memory(&image, buf_text(data), data->size))
        return diag_error(diags, place, "this is not a PNG picture (%s)", image.message);
    if (image.width > PICTURE_MAX_SIDE || image.height > PICTURE_MAX_SIDE) {
        png_image_free(&image);
        return diag_error(diags, place, "the picture is %ux%u, and the limit is %d pixels a side",
                          image.width, image.height, PICTURE_MAX_SIDE);
    }
    image.format = PNG_FORMAT_RGB;
    *picture = (struct picture){image.width, image.height,
                                mem_alloc((size_t)image.width * image.height, 3)};
    if (png_image_finish_read(&image, &white, picture->rgb, 0, NULL))
        return true;
    picture_free(picture);
    return diag_error(diags, place, "the picture is damaged (%s)", image.message);
}

bool picture_read(const char *path, struct picture *picture, struct diags *diags)
{
    *picture = (struct picture){0};
    struct buf data = {0};
    bool ok = file_read(path, FILE_MAX_BYTES, &data, diags) &&
              decode(&data, IN_FILE(file_display_name(path)), picture, diags);
    buf_free(&data);
    return ok;
}

void picture_free(struct picture *picture)
{
    free(picture->rgb);
    *picture = (struct picture){0};
}

static const uint8_t *pixel(const struct picture *picture, uint32_t x, uint32_t y)
{
    return picture->rgb + 3 * ((size_t)y * picture->width + x);
}

uint8_t picture_grey(const struct picture *picture, uint32_t x, uint32_t y)
{
    const uint8_t *rgb = pixel(picture, x, y);
    return (uint8_t)((299 * rgb[0] + 587 * rgb[1] + 114 * rgb[2]) / 1000); /* Rec. 601 luma */
}

bool picture_is_red(const struct picture *picture, uint32_t x, uint32_t y)
{
    const uint8_t *rgb = pixel(picture, x, y);
    return rgb[0] >= 128 && rgb[1] < rgb[0] / 2 && rgb[2] < rgb[0] / 2;
}
