/* Which character separates the cells. */
#pragma once

#include <stddef.h>

/* The delimiter that a `sep=;` line declares, or else the likeliest. */
char csv_guess_delimiter(const char *text);
/* The length of the `sep=;` line that spreadsheets take as the first, or 0. */
size_t csv_declaration_size(const char *text);
