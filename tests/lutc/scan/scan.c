#include <string.h>

#include "tests/support/support.h"

/* An SSD1680 table: both changing lanes push 10 frames and pull 10, at rate code 2 (50 Hz). */
static const char *solomon_table(void)
{
    static const uint8_t table[153] = {
        [12] = 0x60, [24] = 0x90, [60] = 10, [61] = 10, [144] = 0x22};
    struct buf text = {0};
    for (size_t i = 0; i < sizeof table; i++)
        buf_printf(&text, "0x%02X,", table[i]);
    const char *kept = text_of("%s", buf_text(&text));
    buf_free(&text);
    return kept;
}

static const char *numbers(size_t count, unsigned step)
{
    struct buf text = {0};
    for (size_t i = 0; i < count; i++)
        buf_printf(&text, "%zu,", i * step % 256);
    const char *kept = text_of("%s", buf_text(&text));
    buf_free(&text);
    return kept;
}

static json_t *tables_in(const char *arguments)
{
    return json_at(parse_json(run_ok("lutc scan --json %s", arguments).out), "tables");
}

Test(scan, finds_a_table_whatever_its_name)
{
    run_ok("mkdir -p tree/src tree/.git");
    const char *table = solomon_table();
    write_text("tree/src/a.c", text_of("// nothing\nconst char blob_7[] = {%s};", table));
    write_text("tree/b.py", text_of("class P:\n    data = [%s]", table));
    write_text("tree/c.inc", table);
    write_text("tree/.git/d.c", text_of("const char lut[] = {%s};", table));
    write_text("tree/e.txt", text_of("const char lut[] = {%s};", table));
    json_t *tables = tables_in("tree");
    cr_assert_eq(json_array_size(tables), 3);
    cr_assert_str_eq(json_string_at(tables, "0.input"), "tree/b.py:data");
    cr_assert_str_eq(json_string_at(tables, "1.file"), "tree/c.inc");
    cr_assert_str_eq(json_string_at(tables, "2.symbol"), "blob_7");
    cr_assert_str_eq(json_string_at(tables, "2.chip"), "ssd1680");
    cr_assert_eq(json_number_at(tables, "2.line"), 2);
    cr_assert_eq(json_number_at(tables, "2.frames"), 20);
    cr_assert_eq(json_number_at(tables, "2.ms"), 400);
    assert_contains(run_ok("lutc scan tree").out, "tree/src/a.c:2: blob_7  ssd1680?  400 ms");
}

Test(scan, passes_over_pictures_fonts_and_other_tables)
{
    write_text("a.c", text_of("const char font8[] = {%s};\nconst char arrow[] = {%s};\n"
                              "const char blank[153] = {0};\nconst char gamma_lut[] = {%s};\n"
                              "const char lut_sine[] = {%s};\nconst char dot[30] = {0, 24, 24};",
                              solomon_table(), numbers(153, 37), numbers(256, 1), numbers(100, 3)));
    cr_assert_eq(json_array_size(tables_in("a.c")), 0);
}

static const char group[] = "= {0x60, 5, 5, 0, 0, 1};\n";

Test(scan, groups_a_set_by_where_it_is_sent)
{
    write_text("a.c",
               text_of("char lut_vcom[] %s char lut_ww[] %s char lut_bw[] %s char lut_wb[] %s"
                       "char lut_bb[] %s void load(void) {\n"
                       "cmd(0x20, lut_vcom); cmd(0x21, lut_ww); cmd(0x22, lut_bw);\n"
                       "cmd(0x23, lut_bb); cmd(0x24, lut_wb); cmd(0x25, lut_ww); }",
                       group, group, group, group, group));
    json_t *tables = tables_in("a.c");
    cr_assert_eq(json_array_size(tables), 1);
    cr_assert_str_eq(json_string_at(tables, "0.symbol"),
                     "lut_vcom,lut_ww,lut_bw,lut_bb,lut_wb,lut_ww");
    cr_assert_eq(json_number_at(tables, "0.frames"), 10);
}

Test(scan, groups_sets_by_their_names)
{
    /* Only the first word of a name that could be a role is one. */
    static const char *const names[] = {"BB", "BB_QUICK", "VCOM0", "VCOM0_QUICK", "WW", "WW_QUICK",
                                        "BW", "BW_QUICK", "WB",    "WB_QUICK"};
    struct buf text = {0};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        buf_printf(&text, "const LUT_%s_BW_RED: [u8; 6] = [0x60, 5, 5, 0, 0, 1];\n", names[i]);
    write_text("a.rs", buf_text(&text));
    buf_free(&text);
    json_t *tables = tables_in("a.rs");
    cr_assert_eq(json_array_size(tables), 2);
    cr_assert_str_eq(json_string_at(tables, "0.symbol"),
                     "LUT_VCOM0_BW_RED,LUT_WW_BW_RED,LUT_BW_BW_RED,LUT_WB_BW_RED,LUT_BB_BW_RED");
    assert_contains(json_string_at(tables, "1.symbol"),
                    "LUT_VCOM0_QUICK_BW_RED,LUT_WW_QUICK_BW_RED,");
}

Test(scan, each_input_that_it_gives_loads)
{
    const char *table = solomon_table();
    write_text("a.c", text_of("#if 1\nchar lut[] = {%s};\n#else\nchar lut[] = {%s};\n#endif\n"
                              "void f(void) { char twin[] = {%s}; }\n"
                              "void g(void) { char twin[] = {%s}; }\n",
                              table, table, table, table));
    json_t *tables = tables_in("a.c");
    cr_assert_eq(json_array_size(tables), 4);
    cr_assert_str_eq(json_string_at(tables, "3.symbol"), "lut@4");
    cr_assert(json_is_true(json_at(tables, "3.left_out")));
    for (size_t i = 0; i < 4; i++) {
        const char *input = json_string_at(tables, text_of("%zu.input", i));
        json_t *info = parse_json(run_ok("lutc info --json '%s'", input).out);
        cr_assert_eq(json_number_at(info, "waveforms.0.frames"), 20);
    }
}

Test(scan, reports_tables_that_cannot_be_read)
{
    write_text("a.c", text_of("char lut_a[] = {\nFIRST, %s};\nchar b[] = {%s 0};\n"
                              "void f(void) { command(0x32, b, sizeof(b)); }",
                              solomon_table() + strlen("0x00,"), solomon_table()));
    const char *out = run_expecting(1, "lutc scan --strict a.c").out;
    assert_contains(out, "error: line 2: 'FIRST' has no value");
    assert_contains(out, "a.c:3: b  error: length");
    cr_assert_eq(json_number_at(tables_in("-D FIRST=0 a.c"), "0.frames"), 20);
}

Test(scan, goes_on_past_trouble)
{
    run_ok("mkdir tree && mkfifo tree/pipe.c && ln -s . tree/loop && ln -s gone tree/link.h");
    write_text("tree/a.c", text_of("#endif\nchar lut[] = {%s};", solomon_table()));
    write_text("tree/b.c", text_of("char lut[] = {%s};", solomon_table()));
    struct outcome outcome = run_expecting(2, "lutc scan absent tree");
    assert_contains(outcome.err, "absent: error: cannot read");
    assert_contains(outcome.err, "tree/a.c:1: warning: passed over");
    assert_contains(outcome.out, "1 table in 2 source files");
}
