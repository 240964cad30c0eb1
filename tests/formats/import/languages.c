#include "tests/formats/import/drivers.h"

#define ONE_TWO "32: 01 02\n"

Test(import_python, reads_each_spelling)
{
    static const char *const sources[] = {
        "class Panel:\n    t = [\n        0x1, 0b10, 0,  # a, b\n" ZEROS_27 "\n    ]\n",
        "'''\nt = [9, 9]\n'''\nt = [1, 2] + [0] * 28\n",
        "t = (\n    b\"\\x01\"  # first\n    b'\\2' +\n    bytes(28)\n)\n",
        "ONE = const(1)\nt: bytes = bytearray((ONE, 5 // 2, *[0] * 28))\n",
        "t = bytes.fromhex('01 02' + '00' * 28)\n",
        "t = 1, 2, 0, " ZEROS_27 "\nu = 3\n",
        "T = 9\nT = 1\nt = [T, 2 ** 1] + 28 * [0]\nT = 8\n",
        "whole = [9, 1, 2] + [0] * 40\nt = whole[1:31]\n",
        "class P:\n    ONE = 1\n    def __init__(self):\n        self.t = [self.ONE, 2] + \\\n"
        "            [0] * 28\n",
        "panel = Panel(bus, t=b'\\x01\\x02' + b'\\0' * 28, width=3)\n",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        check_imported(IMPORT("a.py", sources[i], "t"), ONE_TWO, (int)i);
}

Test(import_python, reads_a_dictionary_entry)
{
    const char *text = "def f(self):\n    self._luts = {\n        'black': [1] + [0] * 29,\n"
                       "        \"red\": [2] + [0] * 29,\n    }\n";
    assert_imports("32: 01\n", "a.py", text, "self._luts['black']");
    assert_imports("32: 02\n", "a.py", text, "_luts/red");
    assert_imports("32: 02\n", "a.py", text, "red");
}

Test(import_python, never_guesses)
{
    static const char *const cases[][2] = {
        {"t = [1] * 30\nt = [2] * 30\n", "lines 1, 2"},
        {"if fast:\n    T = 1\nelse:\n    T = 2\nt = [T] * 30\n",
         "'T' is defined on lines 2 and 4"},
        {"T = 1\nT += 1\nt = [T] * 30\n", "changed at run time"},
        {"t = [1] * 30\nt += [2]\n", "built at run time"},
        {"t = [1] * 30\nt.append(2)\n", "built at run time"},
        {"t = [x for x in range(30)]\n", "a.py:1:6: error"},
        {"t = [1] * 30 if fast else [2] * 30\n", "cannot evaluate 'if'"},
        {"t = os.system('touch ran')\n", "never run"},
        {"t = [-1] * 30\n", "does not fit"},
        {"a, T = 1, 2\nt = [T] * 15\n", "error"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_refused(IMPORT("a.py", cases[i][0], "t"), cases[i][1], (int)i);
    run_ok("test ! -e ran");
    assert_imports("32: 05\n", "a.py", "from b import T\nt = [T] + [0] * 29", "t", .define = "T=5");
}

Test(import_rust, reads_each_spelling)
{
    static const char *const sources[] = {
        "#[rustfmt::skip]\npub(crate) const T: [u8; 30] = [0x01, 0b1_0u8, 0, " ZEROS_27 "];",
        "const N: usize = 30;\nconst A: u16 = 0x101;\nstatic T: [u8; N] =\n[A as u8, 002, "
        "0, " ZEROS_27 "];",
        "/* a /* nested */ const T */ const T: &'static [u8] = &[1, !0xFD, 0, " ZEROS_27 "];",
        "fn f<'a>(x: &'a u8) { let T = vec![1, 2, 0, " ZEROS_27 "]; }",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        check_imported(IMPORT("a.rs", sources[i], "T"), ONE_TWO, (int)i);
    assert_imports(text_of("32:%s\n", repeated(" 11", 30)), "a.rs", "const T: [u8; 30] = [17; 30];",
                   "T");
    assert_refuses("the type says 30 bytes", "a.rs", "const T: [u8; 30] = [1, 2];", "T");
}

Test(import_rust, a_feature_picks_among_twins)
{
    const char *text = "#[cfg(feature = \"v2\")]\n#[rustfmt::skip]\n"
                       "pub(crate) const T: [u8; 30] = [1," ZEROS_29 "];\n"
                       "#[cfg(all(not(feature = \"v2\"), any(v3, v4)))]\n"
                       "const T: [u8; 30] = [2," ZEROS_29 "];\n";
    assert_refuses("lines 3, 5", "a.rs", text, "T");
    assert_imports("32: 01\n", "a.rs", text, "T", .define = "v2");
    assert_imports("32: 02\n", "a.rs", text, "T", .define = "v4");
    assert_imports("32: 02\n", "a.rs", text, "T@5");
}

Test(import_go, reads_each_spelling)
{
    static const char *const sources[] = {
        "var t = [30]uint8{\n\t0x01, 0x02,\n}\nvar u = 3\n",
        "const (\n\tone byte = 1\n\ttwo = 3 &^ 1\n)\nvar t []byte = []byte{one, two, 29: 0}\n",
        /* << binds tighter than + in Go. */
        "func (d *Dev) init() {\n\tt := [...]byte{1, 1<<0 + 1, 0, " ZEROS_27 "}\n}\n",
        "var Panel = Opts{\n\tWidth: 122,\n\tt: LUT{1, 2, 0, " ZEROS_27 "},\n}\n",
    };
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        check_imported(IMPORT("a.go", sources[i], "t"), ONE_TWO, (int)i);
}

Test(import_devicetree, a_node_brings_its_rails)
{
    const char *text = text_of(
        "#include \"absent.dtsi\"\n#define VCOM 0x26\n"
        "&spi0 { #address-cells = <1>;\n#size-cells = <0>;\n"
        "epd: display@0 { compatible = \"solomon,ssd1675a\";\n"
        "  full { lut = [0A 1b // first\n%s]; };\n"
        "  partial { gdv = [15]; sdv = [41 a8 32]; vcom = <VCOM>; lut = [0e0f], [%s]; };\n};};",
        repeated("00 ", 68), repeated("00", 68));
    assert_refuses("lines 6, 8", "a.overlay", text, "lut", "");
    assert_imports("32: 0a 1b\n", "a.overlay", text, "full/lut", "");
    struct imported got = IMPORT("a.overlay", text, "partial", "");
    cr_assert_str_eq(got.name, "partial");
    cr_assert_str_eq(got.registers, IMPORT("a.overlay", text, "partial/lut", "").registers);
    static const char *const expected[] = {"32: 0e 0f\n", "03: 15\n", "04: 41 a8 32\n", "2c: 26\n"};
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_contains(got.registers, expected[i]);
}

Test(import_devicetree, reads_older_names_and_sets)
{
    const char *old =
        text_of("/ { epd { lut-initial = [01 %s]; lut-default = /bits/ 8 <2 (1 + 2) %s>; }; };",
                repeated("00 ", 29), repeated("0 ", 28));
    assert_imports("32: 01\n", "a.dts", old, "lut-initial");
    assert_imports("32: 02 03\n", "a.dts", old, "lut-default");
    assert_refuses("cannot evaluate '1'", "a.dts", "/ { lut = [00 1 00]; };", "lut");

    const char *set =
        "/ { full { lutww = [ff]; }; partial { pll = <0x3c>; lutc = [00 01 00 00 00 01];"
        "lutww = [10 02 00 00 00 01]; lutkw = [20 03 00 00 00 01];"
        "lutwk = [40 04 00 00 00 01]; lutkk = [80 05 00 00 00 01]; }; };";
    const char *whole = IMPORT("b.dts", set, "partial", "uc8176").registers;
    assert_contains(whole, "21: 10 02 00 00 00 01\n22: 20 03 00 00 00 01\n");
    assert_contains(whole, "30: 3c\n");
    assert_imports(whole, "b.dts", set, "partial/lutc,lutww,lutkw,lutwk,lutkk", "uc8176");
    assert_imports(whole, "b.dts", set, NULL, "uc8176");
}
