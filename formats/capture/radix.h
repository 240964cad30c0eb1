/* A decoded word, in whichever radix the analyser was displaying when it exported. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define MAX_WORD 0x1FF

/* Reads 0x12, 18, 0b 0001 0010 and "A (0x41)". With `characters`, a lone character is its own code,
 * so that 2 is 0x32, and '18', \x12 and COMMA stand for the others. False above MAX_WORD. */
bool radix_read(const char *text, bool characters, uint16_t *word);
