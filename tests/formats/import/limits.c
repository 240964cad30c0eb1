#include "tests/formats/import/drivers.h"

Test(import_limits, refuses_a_macro_bomb)
{
    struct buf text = {0};
    buf_puts(&text, "#define M0 1,\n");
    for (int i = 1; i <= 40; i++)
        buf_printf(&text, "#define M%d M%d M%d\n", i, i - 1, i - 1);
    buf_puts(&text, "uint8_t t[] = {M40};");
    assert_refuses("more than 4000000 tokens", "a.c", buf_text(&text), "t");
    buf_free(&text);
}

Test(import_limits, refuses_deep_nesting)
{
    assert_refuses("includes nest more than 32", "a.c", "#include \"a.c\"\n", "t");
    assert_refuses("#if nests more than 64", "a.c", repeated("#if 1\n", 65), "t");
    assert_refuses("nest more than 200", "a.py",
                   text_of("t = %s1%s", repeated("[", 5000), repeated("]", 5000)), "t");
    assert_refuses("nest more than 200", "a.c",
                   text_of("uint8_t t[] = {%s1};", repeated("~", 5000)), "t");
    assert_refuses("macros nest more than 128", "a.c",
                   text_of("#define F(x) x\n%s1%s", repeated("F(", 200), repeated(")", 200)), "t");
}

Test(import_limits, ends_on_circular_names)
{
    assert_refuses("'A' has no value", "a.c", "#define A B\n#define B A\nuint8_t t[30] = {A};",
                   "t");
    assert_refuses("error", "a.rs",
                   "const A: u8 = B; const B: u8 = A; const T: [u8; 30] = [A; 30];", "T");
}

Test(import_limits, refuses_huge_lists_and_reads_past_them)
{
    assert_refuses("more than 16384 bytes", "a.py", "t = [0] * 10**15", "t");
    assert_refuses("outside 0 to 16384", "a.c", "uint8_t t[1 << 40] = {0};", "t");
    const char *text =
        text_of("uint8_t big[] = {%s};\nuint8_t t[30] = {1};", repeated("0xFF,", 50000));
    assert_refuses("far too long", "a.c", text, "big");
    assert_imports("32: 01\n", "a.c", NULL, "t");
}

/* Each mark makes the outliner look at what stands before or after it, and here nothing does. */
Test(import_limits, a_pattern_at_either_end_of_a_file_stays_inside_it)
{
    const char *const files[] = {"a.c", "a.py", "a.rs", "a.go", "a.dts"};
    const char *const texts[] = {"{ }",     "= 1",         "::a = {", "] = (",
                                 "enum {}", "fn (){} a =", ". pop",   "a: ["};
    for (size_t i = 0; i < COUNT_OF(files) * COUNT_OF(texts); i++)
        assert_refuses("error", files[i % COUNT_OF(files)], texts[i / COUNT_OF(files)], "t");
}
