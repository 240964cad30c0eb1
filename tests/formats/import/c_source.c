#include "tests/formats/import/drivers.h"

#define ONE_TWO "32: 01 02\n"

Test(import_c, reads_each_way_to_declare_an_array)
{
    static const char *const declarations[] = {
        "UBYTE t[30] =\n{\n\t0x1,\t0X02,\n};",
        "static const unsigned char t[30] = // a {comment}\n{1, /* 9, */ 2};",
        "const unsigned char Panel::t[30] PROGMEM = {1, 2};",
        "const uint8_t PROGMEM t[30] = {1, 2};",
        "uint8_t t[30] __attribute__((aligned(4))) = {1, 2};",
        "static const uint8_t t[30] {1, 2};",
        "enum { A = 28, B, SIZE };\nuint8_t t[SIZE] = {1, 2};",
        "static constexpr size_t SIZE = 5 * 6;\nuint8_t t[SIZE] = {1, 2};",
        "constexpr std::array<uint8_t, 30> t{{1, 2}};",
        "void init(void) { if (ready) { const uint8_t t[30] = {1, 2}; send(t); } }",
        "#define TWO 2\n#define t (uint8_t[]){ \\\n 1, TWO, 0, \\\n" ZEROS_27 "}\n",
        "#define t 1, 2, 0, " ZEROS_27 "\n",
        "uint8_t t[5][6] = {{1, 2}, {0}};",
        "uint8_t t[30] = {[1] = 2, [0] = 1, [2 ... 9] = 0};",
        "const struct init t = {0x32, {1, 2}, 30};",
        "uint8_t other[] = {9}, t[30] = {1, 2};",
        "/* uint8_t t[30] = {9}; */\n// uint8_t t[30] = {9};\nuint8_t t[30] = {1, 2};",
        "const char *s = \"t[30] = {9}; /*\";\nuint8_t t[30] = {1, 2};",
        "extern const uint8_t t[];\nconst uint8_t t[30] = {1,\302\2402};",
    };
    for (size_t i = 0; i < COUNT_OF(declarations); i++)
        check_imported(IMPORT("a.cpp", declarations[i], "t"), ONE_TWO, (int)i);
}

Test(import_c, evaluates_elements)
{
    static const char macros[] = "#define SHIFT(x) x << 6\n#define LOW SHIFT(0b10)\n"
                                 "#define V(a, b, c, d) (a << 6 | b << 4 | c << 2 | d)\n"
                                 "#define ROW V(1, 0, 0, 2)\n#define T(n) TIME_##n\n"
                                 "#define TIME_3 7\n#define LAST(a, ...) __VA_ARGS__\n";
    static const struct {
        const char *text;
        unsigned value;
    } cases[] = {
        {"010", 8},        {"0b01'01", 5},        {"17u", 17},
        {"'A'", 65},       {"B00101100", 44},     {"2 + 3 * 4", 14},
        {"1 << 2 + 1", 8}, {"LOW | 0x3f", 0xBF},  {"ROW", 0x42},
        {"T(3)", 7},       {"LAST(1, 9)", 9},     {"(uint8_t)0x1234", 0x34},
        {"~0x0F", 0xF0},   {"3 > 2 ? 5 : 6", 5},  {"static_cast<uint8_t>(257)", 1},
        {"47 / 5 % 4", 1}, {"uint8_t(0x102)", 2}, {"(2 <= 2) + (2 != 2)", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_imported(
            IMPORT("a.c", text_of("%suint8_t t[30] = {%s};", macros, cases[i].text), "t"),
            text_of("32: %02x\n", cases[i].value), (int)i);
}

Test(import_c, takes_the_macro_in_force_at_the_array)
{
    const char *text = "//#define T 9\n#define T 1\nuint8_t a[30] = {T};\n"
                       "#undef T\n#define T 2\nuint8_t b[30] = {T};\n";
    assert_imports("32: 01\n", "a.c", text, "a");
    assert_imports("32: 02\n", "a.c", text, "b");
}

Test(import_c, follows_conditions_and_defines)
{
    const char *text = "#if defined(FAST) && FAST > 1\nuint8_t t[30] = {1};\n"
                       "#elif defined FAST\nuint8_t t[30] = {2};\n"
                       "#else\nuint8_t t[30] = {3};\n#endif\n";
    assert_imports("32: 03\n", "a.c", text, "t");
    assert_imports("32: 02\n", "a.c", text, "t", .define = "FAST");
    assert_imports("32: 01\n", "a.c", text, "t", .define = "FAST=1+1");
    assert_imports("32: 01\n", "a.c", text, "t@2");
    assert_contains(IMPORT("a.c", text, "t").messages, "t@2 selects the other");
}

Test(import_c, reads_a_table_that_is_left_out)
{
    const char *text = "#ifdef USE_PANEL\n#define T 4\n#if 0\nit's off\nuint8_t t[30] = {T};\n"
                       "#endif\n#endif\n";
    assert_imports("32: 04\n", "a.c", text, "t");
    assert_imports("32: 04\n", "a.c", text, NULL, .define = "USE_PANEL=0");
    assert_contains(IMPORT("a.c", text, "t").messages, "a.c:5:9: note: #if leaves this table out");
}

Test(import_c, a_name_defined_twice_needs_a_choice)
{
    const char *text = "void full(void) {\n  uint8_t t[30] = {1};\n}\n"
                       "void Panel::fast() const {\n  uint8_t t[30] = {2};\n}\n";
    assert_refuses("lines 2, 5", "a.cpp", text, "t");
    assert_refuses("a.cpp:t@2", "a.cpp", text, "t");
    assert_refuses("not defined there", "a.cpp", text, "t@3");
    assert_imports("32: 02\n", "a.cpp", text, "t@5");
    assert_imports("32: 01\n", "a.cpp", text, "full/t");
    assert_imports("32: 02\n", "a.cpp", text, "Panel::fast::t");
}

Test(import_c, picks_a_row)
{
    const char *text = "uint8_t t[2][30] = {{1," ZEROS_29 "}, {2, 0," ZEROS_27 "}};";
    assert_imports("32: 02\n", "a.c", text, "t[1]");
}

Test(import_c, reads_includes)
{
    run_ok("mkdir other");
    write_text("rows.inc", "// rows\n1, 2, 0,\n" ZEROS_27);
    write_text("other/times.h", "#pragma once\nconst int T = 2;\n");
    assert_imports(ONE_TWO, "rows.inc", NULL, NULL);
    assert_imports(ONE_TWO, "a.h",
                   "PROGMEM static constexpr uint8_t t[] = {\n#include \"rows.inc\"\n};", "t");
    const char *text = "#include <times.h>\n#include <times.h>\nuint8_t t[30] = {1, T};";
    assert_imports(ONE_TWO, "b.c", text, "t", .include_folder = "other");
    assert_refuses("'T' has no value", "b.c", text, "t");
}

Test(import_c, a_header_sees_what_its_includer_had_defined)
{
    run_ok("mkdir panels");
    write_text("all.h", "#define ONE 1\nenum { TWO = 2 };\n#include \"panels/p.h\"\n"
                        "#undef ONE\n#define ONE 9\n");
    assert_imports(ONE_TWO, "panels/p.h",
                   "#ifndef P\n#define P\nuint8_t t[30] = {ONE, TWO};\n#endif", "t");
}

Test(import_c, never_guesses)
{
    static const char *const cases[][2] = {
        {"uint8_t t[30] = {1,\n  MISSING};", "a.c:2:3: error: 'MISSING' has no value"},
        {"#define M MISSING\nuint8_t t[30] = {M};", "a.c:2:18: error: 'MISSING'"},
        {"uint8_t t[SIZE] = {1};", "'SIZE' has no value"},
        {"uint8_t t[30] = {f(1)};", "never run"},
        {"int n = 3;\nuint8_t t[30] = {n};", "a variable"},
        {"uint8_t t[30] = {256};", "256 does not fit in a byte"},
        {"uint8_t t[30] = {1.5};", "not a whole number"},
        {"uint8_t t[30] = {09};", "not a whole number"},
        {"uint8_t t[30] = {1 2};", "cannot evaluate '2'"},
        {"uint8_t t[30] = {1,, 2};", "cannot evaluate ','"},
        {"uint8_t t[30] = {1 / 0};", "no certain value"},
        {"uint8_t t[30] = {~0u >> 28};", "no certain value"},
        {"uint8_t t[2] = {1, 2, 3};", "declared with 2"},
        {"uint8_t t[30] = {1, 2", "no closing '}'"},
        {"uint8_t t[30] = {1,\n#include \"gone.inc\"\n};", "cannot read the included gone.inc"},
        {"uint8_t t[30] = {1,\n#if VERSION(2)\n2,\n#endif\n};", "condition cannot be evaluated"},
        {"#if VERSION(2)\n#define T 1\n#else\n#define T 2\n#endif\nuint8_t t[30] = {T};",
         "under an #if that cannot be evaluated"},
        {"#if V(2)\nuint8_t t[30] = {1};\n#else\nuint8_t t[30] = {2};\n#endif", "lines 2, 4"},
        {"void f(void) { uint8_t t[30]; t[0] = 1; }", "has no initialiser"},
        {"void f(void) { uint8_t t[30] = {0}; t[0] = 1; }", "built at run time"},
        {"struct s t = {{1}, {2}};", "a struct"},
        {"const int t = 3;", "not a list of bytes"},
        {"uint8_t tt[30] = {1};", "a.c: error: no table is called 't'"},
        {"#if 1\nuint8_t t[30] = {1};", "no #endif"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_refused(IMPORT("a.c", cases[i][0], "t"), cases[i][1], (int)i);
}

Test(import_c, warns_of_a_byte_patched_at_run_time)
{
    struct imported got = IMPORT("a.c", "uint8_t t[30] = {1};\nvoid f(int n) { t[20] = n; }", "t");
    cr_assert(got.ok);
    assert_contains(got.messages, "a.c:2:17: warning: 't' is changed here");
}

Test(import_c, drops_a_leading_command)
{
    assert_imports(ONE_TWO, "a.c", "uint8_t t[31] = {0x32, 1, 2};", "t");
    assert_imports(ONE_TWO, "a.c", "uint8_t t[154] = {0x32, 1, 2};", "t", "ssd1680");
    assert_imports("32: 32 01\n", "a.c", "uint8_t t[153] = {0x32, 1};", "t", "ssd1680");
    /* Thirty bytes with the command are the 29 of an IL3895. */
    struct imported got = IMPORT("a.c", "uint8_t t[30] = {0x32, 1, 2};", "t", "");
    check_imported(got, ONE_TWO, __LINE__);
    cr_assert_str_eq(got.chip, "il3895");
}

Test(import_c, takes_the_chip_that_the_file_names)
{
    const char *array = "uint8_t t[153] = {1};";
    cr_assert_str_eq(IMPORT("a.c", text_of("// Controller: SSD1681\n%s", array), "t", "").chip,
                     "ssd1681");
    cr_assert_str_eq(IMPORT("a.c", NULL, "t", "ssd1680").chip, "ssd1680");
    cr_assert_str_eq(IMPORT("epd_ssd1681.c", array, "t", "").chip, "ssd1681");
}

Test(import_c, a_file_alone_means_its_only_table)
{
    const char *one = "uint8_t pins[] = {1, 2};\nuint8_t lut_a[153] = {1};\n";
    assert_imports("32: 01\n", "a.c", one, NULL, "ssd1680");
    assert_refuses("2 tables: lut_a  lut_b", "a.c", text_of("%suint8_t lut_b[153] = {2};", one),
                   NULL, "");
    assert_refuses("found no waveform table", "a.c", "int main(void) { return 0; }", NULL);
}
