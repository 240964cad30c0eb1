/* Command lists: byte arrays that a driver walks, sending each command with its data. 0x32 is also
 * the usual VSL code, so a list is never searched for a byte. It must parse from end to end. */
#pragma once

#include "formats/import/table.h"

struct list_form;

/* The encoding in which the bytes are a whole list that writes a LUT, or NULL. Failing a whole
 * one, it gives an encoding that breaks off inside a LUT, and clears `*is_whole`. */
const struct list_form *command_list_form(const struct value *bytes, enum language language, bool *is_whole);
/* Appends the commands. Fails when the bytes are no list of that form. */
bool command_list_add(const struct list_form *form, const struct value *bytes,
                      const struct token *at, struct unit *unit, struct table *table, struct diags *diags);
