#include "calib/cli/files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "calib/stats/population.h"

/* Of all the verbs together. */
static const char *const input_names[] = {"film", "readings", "image"};
static const char *const output_names[] = {"output", "plot", "screen"};

static bool same_file(const char *a, const char *b)
{
    struct stat left;
    struct stat right;
    return stat(a, &left) == 0 && stat(b, &right) == 0 && left.st_dev == right.st_dev &&
           left.st_ino == right.st_ino;
}

/* An operand may be FILE:SYMBOL. */
static bool operand_is_in(const char *operand, const char *path)
{
    const char *colon = strrchr(operand, ':');
    char *file = mem_printf("%.*s", colon ? (int)(colon - operand) : 0, operand);
    bool same = same_file(operand, path) || same_file(file, path);
    free(file);
    return same;
}

static bool is_input(const struct args *args, const char *path)
{
    for (size_t i = 0; i < args->operands.count; i++)
        if (operand_is_in(args->operands.items[i], path))
            return true;
    for (size_t name = 0; name < COUNT_OF(input_names); name++)
        for (size_t i = 0; args_nth(args, input_names[name], i); i++)
            if (same_file(args_nth(args, input_names[name], i), path))
                return true;
    return false;
}

static bool check_output(const struct args *args, size_t name, struct diags *diags)
{
    const char *path = args_value(args, output_names[name], "-");
    if (strcmp(path, "-") == 0)
        return true;
    if (is_input(args, path))
        return diag_error(diags, IN_FILE(path), "the output would overwrite an input");
    if (path_is_ledger(path))
        return diag_error(diags, IN_FILE(path), "the output would overwrite a ledger");
    for (size_t other = 0; other < name; other++)
        if (strcmp(path, args_value(args, output_names[other], "-")) == 0)
            return diag_error(diags, IN_FILE(path), "--%s and --%s name the same file",
                              output_names[other], output_names[name]);
    return true;
}

bool check_files(const struct args *args, struct diags *diags)
{
    const char **inputs = args->operands.items;
    for (size_t i = 0; i < args->operands.count; i++)
        for (size_t j = 0; j < i; j++)
            if (same_file(inputs[i], inputs[j]))
                return diag_error(diags, IN_FILE(inputs[i]),
                                  "this file is named twice, so its rows would count twice");
    for (size_t name = 0; name < COUNT_OF(output_names); name++)
        if (!check_output(args, name, diags))
            return false;
    return true;
}
