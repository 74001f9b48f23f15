"""The x86-64 back end: generated code is run, and the encoder is held against GNU as."""

import re
import signal

import pytest

import random_ir
import vector_ir
from corpus import KERNELS, WITHOUT_ASSEMBLY
from harness import LEVELS, TESTS, execute

PROGRAMS = TESTS / "programs" / "x86"
WINDOWS = "--target=x86_64-windows"
SYNTAXES = ["--asm-syntax=att", "--asm-syntax=intel"]


def tool(baa, *command, **options):
    result = execute(command, baa.folder, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def through_assembler(baa, source, *flags):
    """What a program prints when it is built from our assembly text."""
    baa.ok("--verify-ir", "-S", source, *flags, "-o", "program.s")
    tool(baa, "gcc", "program.s", "-o", "program", *(["-no-pie"] if "-fno-pie" in flags else []))
    return tool(baa, "./program")


def under_wine(baa, wine, source, *flags):
    baa.ok("--verify-ir", WINDOWS, source, *flags, "-o", "program.exe")
    return tool(baa, "wine", "program.exe", env=wine).replace("\r\n", "\n")


@pytest.mark.parametrize("seed", range(3))
def test_random_ir_runs_as_it_is_interpreted(baa, seed):
    source = baa.write("random.ir", random_ir.program(seed, count=8))
    expected = baa.ok("-O0", "--interpret", source)
    assert len(set(expected.split())) >= 8
    for flags in (
        ["-O0"],
        ["-O0", "--registers=3"],
        ["-O1", f"--stop-after={seed + 1}", f"--registers={seed + 4}"],
        ["-O2", "--registers=3"],
        ["-O2", "-fno-pie"],
    ):
        assert baa.ok("--jit", "--verify-ir", source, *flags) == expected, flags


@pytest.mark.once
def test_random_ir_on_windows(baa, wine):
    source = baa.write("random.ir", random_ir.program(4))
    expected = baa.ok("-O0", "--interpret", source)
    for flags in (["-O0"], ["-O2", SYNTAXES[1]], ["-O2", "--registers=3"]):
        assert under_wine(baa, wine, source, *flags) == expected, flags


def test_long_lives_in_a_long_function(baa):
    """Enough values across enough blocks that liveness gives up their holes."""
    names = [f"v{n}" for n in range(450)]
    lines = ["int printf(const char *, ...); volatile unsigned in = 3; int main(void) {"]
    lines += [f"unsigned {name} = in + {n};" for n, name in enumerate(names)]
    lines += ["for (int round = 0; round < 3; round++) {"]
    lines += [f"if ({b} & 1) {a} += in * {b};" for a, b in zip(names, names[-1:] + names)]
    lines += ["}", f'printf("%u", {" ^ ".join(names)});', "}"]
    source = baa.write("long.c", "\n".join(lines))
    assert baa.ok("-O2", "--jit", "--verify-ir", source) == baa.ok("-O0", "--interpret", source)


def dump(baa, folder):
    """For each object, its instructions with their bytes and relocations, and its unwind table.
    Where a private symbol lies in its section is each writer's own affair."""
    names = sorted(path.name for path in (baa.folder / folder).glob("*.o"))
    text = execute(["objdump", "-dr", "--dwarf=frames-interp", *names], baa.folder / folder).stdout
    text = re.sub(r"(R_X86_64_\w+)\t\..*|#.*", r"\1", text)
    lines = r"^ +\w+:\t.*|^\t+\w+: R_.*|^\w{16} r[sb]p.*"
    return [re.findall(lines, part, re.MULTILINE) for part in text.split("file format")[1:]]


def with_our_jumps(text, lines):
    """Padding leaves a choice of which jumps to make long, so `as` is told ours. A jump to another
    function is left to the linker, as we leave it."""
    jumps = (re.search(r":\t(\w\w) .*\tj\w+ +[^* ]", line) for line in lines)
    is_long = (jump[1] in ("0f", "e9") for jump in jumps if jump)

    def rewrite(match):
        suffix = "" if re.search(r" \.L\d", match[1]) else "@PLT"
        return "\t" + "{disp32} " * next(is_long) + match[1] + suffix

    return re.sub(r"\t(j\w+ (?!\*|r\w\w?\n)[^@\n]+).*", rewrite, text)


@pytest.mark.once
@pytest.mark.parametrize(
    "levels",
    [["-O0"], ["-O2", "-O1 -fPIC", "-O2 --registers=3 -fno-pie"]],
    ids=["plain", "optimized"],
)
def test_encoder_agrees_with_gnu_as(baa, levels):
    sources = [[program.path, *program.flags] for program in WITHOUT_ASSEMBLY + KERNELS]
    sources += [[path] for path in sorted((TESTS / "programs").glob("*/*.c"))]
    sources += [[baa.folder / baa.write(f"{n}.ir", random_ir.program(n, 6))] for n in range(3)]
    sources += [[baa.folder / baa.write("lanes.ir", vector_ir.program())]] * 2
    for folder in ("ours", "theirs"):
        (baa.folder / folder).mkdir()
    for n, source in enumerate(sources):
        flags = [*source, *levels[n % len(levels)].split(), "-fstack-protector", SYNTAXES[n % 2]]
        baa.ok("-c", *flags, "-o", baa.folder / f"ours/{n:03}.o", cwd=source[0].parent)
        baa.ok("-S", *flags, "-o", baa.folder / f"{n}.s", cwd=source[0].parent)
    ours = dump(baa, "ours")
    for n, lines in enumerate(ours):
        if levels != ["-O0"]:
            baa.write(f"{n}.s", with_our_jumps((baa.folder / f"{n}.s").read_text(), lines))
        tool(baa, "as", f"{n}.s", "-o", f"theirs/{n:03}.o")
    for source, our_lines, their_lines in zip(sources, ours, dump(baa, "theirs"), strict=True):
        assert our_lines and our_lines == their_lines, source


NAMES_OUTPUT = '13 18 3 "# ; /* \\ نص\n'


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_any_name_can_be_assembled(baa, syntax):
    for flags in (["-O0"], ["-O2", "-fPIC"], ["-O2", "-fno-pie", "--debug-info"]):
        assert through_assembler(baa, PROGRAMS / "names.c", syntax, *flags) == NAMES_OUTPUT


@pytest.mark.once
def test_any_name_can_be_assembled_for_windows(baa, wine):
    flags = ["-O2", SYNTAXES[1], "--debug-info", "--startup=custom"]
    assert under_wine(baa, wine, PROGRAMS / "names.c", *flags) == NAMES_OUTPUT


def test_user_text_stays_text(baa):
    source = baa.write('a "b\\ #.c', 'int main(void) { return 0; } // */ "\f\t; .error\n')
    flags = ["-O0", "--asm-comments", "--debug-info", "--language=en"]
    assert through_assembler(baa, source, *flags) == ""
    comments = re.findall(r"^\t# (.*)", (baa.folder / "program.s").read_text(), re.MULTILINE)
    assert any("int main(void)" in comment for comment in comments)
    assert "prologue: build the frame" in comments


def test_inline_assembly_after_encoded_functions(baa):
    for flags in (["-O0"], ["-O0", SYNTAXES[1]], ["-O2", SYNTAXES[1]]):
        assert baa.ok("--run", PROGRAMS / "late_assembly.baa", *flags) == "2\n190\n"
    refused = baa("--jit", "--language=en", PROGRAMS / "late_assembly.baa")
    assert refused.returncode != 0 and "inline assembly" in refused.stderr


def test_frames_can_be_unwound(baa):
    for level in ("-O0", "-O2"):
        assert baa.ok("--run", level, PROGRAMS / "unwind.c") == "1 2 3 "
    assert through_assembler(baa, PROGRAMS / "unwind.c", "-O2", SYNTAXES[1]) == "1 2 3 "


@pytest.mark.once
def test_frames_can_be_unwound_on_windows(baa, wine):
    for level in ("-O0", "-O2"):
        assert under_wine(baa, wine, PROGRAMS / "unwind.c", level, "-DWINDOWS") == "1 2 3 "


def test_tail_calls_use_no_stack(baa):
    source = """
        long odd(long n, double sum);
        long (*volatile next)(long, double) = odd;
        long even(long n, double sum) { return n == 0 ? (long)sum : next(n - 1, sum + 1); }
        long odd(long n, double sum) { return n == 0 ? -1 : even(n - 1, sum); }
        int main(void) { return even(10000000, 0) != 5000000; }"""
    assert baa.run(source, "-O2", name="tail.c").returncode == 0


@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_stack_protector(baa, level):
    source = """
        void *memset(void *, int, unsigned long);
        int main(int count, char **words) { char text[16]; memset(text, 1, 16 * count); }"""
    flags = (level, "-fstack-protector")
    assert baa.run(source, *flags, name="overrun.c").returncode == 0
    assert execute(["./program", "more"], baa.folder).returncode == -signal.SIGABRT


def test_shared_library_symbols_can_be_overridden(baa):
    library = "int base = 1; int hook(void); int ask(int n) { return hook() + base + n; }"
    baa.ok("-O2", "-fPIC", "-c", baa.write("library.c", library), "-o", "library.o")
    program = "int base = 30, ask(int); int hook() { return 10; } int main() { return ask(2); }"
    baa.write("main.c", program)
    tool(baa, "gcc", "-shared", "-Wl,-z,text", "library.o", "-o", "library.so")
    tool(baa, "gcc", "main.c", "./library.so", "-o", "program")
    assert execute(["./program"], baa.folder).returncode == 42


def test_custom_startup(baa):
    source = 'int puts(const char *); int main(int n, char **words) { puts(words[1]); return n; }'
    for level in LEVELS[::2]:
        result = baa.run(source, level, "--startup=custom", name="start.c", arguments=["word"])
        assert (result.stdout, result.returncode) == ("word\n", 2)
    entry = re.search(r"Entry point address: +0x(\w+)", tool(baa, "readelf", "-h", "program"))[1]
    assert f"{entry} T __baa_start" in tool(baa, "nm", "program")


def test_code_in_memory_is_never_writable(baa):
    source = """
        #include <stdio.h>
        int main(void) {
            FILE *maps = fopen("/proc/self/maps", "r");
            char line[999], mode[9];
            unsigned long low, high, self = (unsigned long)main;
            while (fgets(line, sizeof line, maps) && sscanf(line, "%lx-%lx %s", &low, &high, mode))
                if ((low <= self && self < high) || (mode[1] == 'w' && mode[2] == 'x'))
                    fputs(mode, stdout);
            return fclose(maps);
        }"""
    assert baa.ok("--jit", baa.write("maps.c", source)) == "r-xp"


def test_code_in_memory_names_what_is_missing(baa):
    source = baa.write("missing.c", "int g_free(void); int main(void) { return g_free(); }")
    result = baa("--jit", "--language=en", source)
    assert result.returncode != 0 and "`g_free` is used but defined nowhere" in result.stderr


DEBUGGED = """صحيح ضاعف(صحيح عدد) {
    صحيح ناتج = عدد * ٢.
    اطبع ناتج.
    إرجع ناتج.
}

صحيح الرئيسية() {
    إرجع ضاعف(٢١) - ٤٢.
}
"""


@pytest.mark.once
def test_gdb_breaks_on_a_line_and_shows_a_backtrace(baa):
    baa.ok("-O0", "--debug-info", baa.write("برنامجي.baa", DEBUGGED), "-o", "program")
    commands = ["break برنامجي.baa:3", "run", "backtrace", "info locals", "next"]
    options = [f"--ex={command}" for command in commands]
    shown = tool(baa, "gdb", "-batch", "-nx", *options, "program")
    assert re.search(r"#0 +ضاعف \(\) at برنامجي.baa:3", shown)
    assert re.search(r"#1 .* in الرئيسية \(\) at برنامجي.baa:8", shown)
    assert "ناتج = 42" in shown
    assert re.search(r"^4\t +إرجع ناتج", shown, re.MULTILINE)
