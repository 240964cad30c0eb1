/* Command lists, UltraChip sets, and code that sends other than it stores. */
#include "tests/formats/import/drivers.h"

/* The list sets VSL to 0x32 before the LUT, where a search for the byte would stop. */
static void check_list(const char *file, const char *text)
{
    struct imported got = IMPORT(file, text, "t", "ssd1675a");
    cr_assert(got.ok, "%s", got.messages);
    assert_contains(got.registers, "32: 0a 0b\n");
    assert_contains(got.registers, "04: 41 a8 32\n");
    assert_lacks(got.messages, "warning");
}

Test(import_lists, reads_each_encoding)
{
    const char *lut = text_of("10, 11, %s", repeated("0, ", 68));
    check_list(
        "adafruit.h",
        text_of("uint8_t t[] = {4, 3, 0x41, 0xA8, 0x32, 0xFF, 20, 0x32, 70, %s 0xFE};", lut));
    check_list("counted.inl",
               text_of("uint8_t t[] = {4, 4, 0x41, 0xA8, 0x32, 0xFF, 71, 0x32, %s 0};", lut));
    check_list("narrow.py",
               text_of("t = bytes([4, 0x83, 0x41, 0xA8, 0x32, 20, 0x32, 70, %s])", lut));
    check_list("wide.py",
               text_of("t = bytes([4, 0x80, 3, 0x41, 0xA8, 0x32, 20, 0x32, 0, 70, %s])", lut));
    check_list("u8g2.c",
               text_of("uint8_t t[] = {U8X8_START_TRANSFER(), U8X8_CAAA(4, 0x41, 0xA8, 0x32),"
                       "U8X8_CAA(0x32, 10, 11), %s U8X8_DLY(9), U8X8_END()};",
                       repeated("U8X8_A(0),", 68)));
}

Test(import_lists, carries_the_update_mode)
{
    const char *text = text_of("uint8_t t[] = {0x32, 153, %s 0x22, 1, 0xCF, 0x20, 0, 0xFE};",
                               repeated("1, ", 153));
    cr_assert_eq(IMPORT("a.c", text, "t", "ssd1680").usage.display_mode, 2);
}

Test(import_lists, joins_lists_that_are_sent_in_turn)
{
    const char *text = "uint8_t init[] = {0x2C, 1, 0xA8, 0xFE};\n"
                       "uint8_t t[] = {0x32, 30, 1, " ZEROS_29 " 0xFE};";
    assert_imports("32: 01\n", "a.c", text, "t");
    assert_imports("32: 01\n2c: a8\n", "a.c", text, "init,t");
}

Test(import_lists, reports_defects)
{
    assert_contains(
        IMPORT("a.c", "uint8_t t[] = {0x32, 30, 1, " ZEROS_29 "};", "t", "ssd1680").messages,
        "no 0xFE");
    assert_refuses("breaks off at byte 0", "a.c",
                   text_of("uint8_t t[] = {0x32, 153, %s};", repeated("1,", 120)), "t", "ssd1680");
    assert_refuses("sent 233 bytes, but on ssd1680", "a.c",
                   text_of("// SSD1680\nuint8_t t[] = {0x32, 233, %s 0xFE};", repeated("1,", 233)),
                   "t", "");
}

static const char arrays[] =
    "#define T 9\n"
    "uint8_t a[] = {0x00, T, 0, 0, 0, 1};\nuint8_t b[] = {0x10, T, 0, 0, 0, 1};\n"
    "uint8_t c[] = {0x20, T, 0, 0, 0, 1};\nuint8_t d[] = {0x40, T, 0, 0, 0, 1};\n"
    "uint8_t e[] = {0x80, T, 0, 0, 0, 1};\n";
static const char set[] = "20: 00 09 00 00 00 01\n21: 10 09 00 00 00 01\n22: 20 09 00 00 00 01\n"
                          "23: 40 09 00 00 00 01\n24: 80 09 00 00 00 01\n";

Test(import_sets, pads_short_arrays)
{
    assert_imports(set, "a.c", arrays, "a,b,c,d,e", "uc8176");
    assert_refuses("five or six arrays, not 3", "a.c", arrays, "a,b,c", "uc8176");
    assert_contains(IMPORT("a.c", arrays, "a,b,c,d,e,b", "uc8179").registers, "25: 10 09");
}

Test(import_sets, takes_as_much_as_the_driver_sends)
{
    const char *text =
        text_of("%suint8_t two[] = {0x10, 9, 0, 0, 0, 1, 0x20, 5, 0, 0, 0, 1};\n"
                "void f(void) {\n  sendCommand(0x21);\n"
                "  for (int i = 0; i < 6; i++) { sendData(two[i]); }\n"
                "  sendCommand(0x22);\n  sendData(c, sizeof(c), 42 - sizeof(c));\n"
                "  sendCommand(0x23);\n  for (i = 0; i < 42; ++i) sendData(d[i]);\n}",
                arrays);
    struct imported got = IMPORT("a.c", text, "a,two,c,d,e", "uc8176");
    check_imported(got, set, __LINE__);
    assert_contains(got.messages, "sends 6 of the 12 bytes of 'two'");
    assert_contains(got.messages, "reads past the 6 bytes of 'd'");
    assert_contains(IMPORT("a.c", text, "a,two,d,c,e", "uc8176").messages,
                    "sends 'd' to 0x23, not 0x22");
}

Test(import_sets, drops_each_arrays_command)
{
    struct buf text = {0};
    static const int levels[] = {0x00, 0x10, 0x20, 0x40, 0x80};
    for (int i = 0; i < 5; i++)
        buf_printf(&text, "uint8_t r%d[43] = {%d, %d, 9, 0, 0, 0, 1};\n", i, 0x20 + i, levels[i]);
    assert_imports(set, "a.c", buf_text(&text), "r0,r1,r2,r3,r4", "uc8176");
    buf_free(&text);
}

Test(import_sets, deals_out_a_blob)
{
    struct buf text = {0};
    buf_puts(&text, "uint8_t t[] = {0x3C, 0,9,0,0,0,1, 0x10,9,0,0,0,1, 0x20,9,0,0,0,1,"
                    "0x40,9,0,0,0,1, 0x80,9,0,0,0,1};\nvoid f() {\nio.cmd(0x30); io.data(t[0]);\n");
    for (int i = 0; i < 5; i++)
        buf_printf(&text, "io.cmd(%d); for (n = 0; n < 6; n++) io.data(t[n + %d]);\n", 0x20 + i,
                   1 + 6 * i);
    buf_puts(&text, "}\n");
    assert_imports(text_of("%s30: 3c\n", set), "a.cpp", buf_text(&text), "t", "uc8176");
    buf_free(&text);
}

Test(import_sets, reads_nameless_lists_by_their_function)
{
    const char *text =
        "enum reg { VCOM = 0x20, WW, KW, WK, KK, PLL = 0x30 };\n"
        "void Panel::turbo() {\n command(VCOM, {0, 9, 0, 0, 0, 1});\n"
        " command(WW, {0x10, 9, 0, 0, 0, 1}); command(KW, {0x20, 9, 0, 0, 0, 1});\n"
        " command(WK, {0x40, 9, 0, 0, 0, 1}); command(KK, {0x80, 9, 0, 0, 0, 1});\n"
        " command(PLL, {0x3A});\n}\n"
        "void Panel::pick(int n) {\n command(0x32);\n if (n) data(1); else data(2);\n}\n";
    assert_imports(text_of("%s30: 3a\n", set), "a.cpp", text, "turbo()", "uc8151");
    assert_refuses("settled only at run time", "a.cpp", text, "pick");
}
