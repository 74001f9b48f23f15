"""The flags, exit statuses and output shapes of `baa`."""

import json
import os
import re
import shutil

import pytest

from harness import execute

HELLO = 'صحيح الرئيسية() {\n    اطبع "سلام".\n    إرجع ٠.\n}\n'
NO_DOT = "صحيح الرئيسية() {\n\tصحيح عَدد = ١ إرجع عَدد.\n}\n"
UNUSED = "صحيح الرئيسية() { صحيح س = ١. إرجع ٠. }"


def files(baa):
    return sorted(os.listdir(baa.folder))


def test_default_output_and_silence(baa):
    result = baa(baa.write("برنامج أول.baa", HELLO))
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
    assert execute(["./out"], baa.folder).stdout == "سلام\n"


def test_assembly_objects_and_archives(baa):
    baa.write("a.baa", "صحيح ضعف(صحيح س).\nصحيح الرئيسية() { إرجع ضعف(٢١). }")
    baa.write("b.baa", "صحيح ضعف(صحيح س) { إرجع س * ٢. }")
    baa.ok("-S", "a.baa")
    baa.ok("-c", "b.baa")
    execute(["gcc", "-c", "a.s"], baa.folder)
    execute(["ar", "rc", "libb.a", "b.o"], baa.folder)
    assert baa("--run", "a.o", "b.o").returncode == 42
    assert baa("--run", "a.baa", "-L.", "-lb").returncode == 42
    assert baa("--run", "a.baa", "libb.a").returncode == 42


@pytest.mark.parametrize("flag", ["--dump-tokens", "--dump-ast", "--dump-ir", "--dump-ir-opt",
                                  "--dump-passes", "--dump-regalloc", "--list-steps"])
def test_dumps_write_no_file(baa, flag):
    printed = baa.ok(flag, baa.write("a.baa", HELLO))
    assert ("mem2reg" if flag == "--list-steps" else "الرئيسية") in printed
    assert files(baa) == ["a.baa"]
    assert baa.ok(flag, "a.baa", "-o", "a") == printed
    assert files(baa) == ["a", "a.baa"]


def test_steps_and_knobs(baa):
    baa.write("a.baa", "صحيح الرئيسية() { صحيح س = ٢ * ٣. إرجع س. }")
    steps = [line.split() for line in baa.ok("-O2", "--list-steps", "a.baa").splitlines()]
    assert [int(step[0]) for step in steps] == list(range(1, len(steps) + 1))
    assert steps[-1][1] == "out-of-ssa"
    assert "mul" in baa.ok("--dump-ir-opt", "--stop-after=0", "--ir-names=en", "a.baa")
    assert "ضرب" not in baa.ok("--dump-ir-opt", "a.baa")
    off = [f"--disable-pass={step[1]}" for step in steps[:-1]]
    assert baa.ok("-O2", *off, "--dump-ir-opt", "a.baa") == baa.ok("--dump-ir", "a.baa")
    assert baa("-O2", *off, "--registers=3", "--run", "a.baa").returncode == 6


@pytest.mark.parametrize("flags, status", [
    (["--frobnicate"], 2), (["-O7"], 2), (["-o"], 2), (["-Wnonsense"], 2), (["--registers=1"], 2),
    (["-O0", "--verify-ssa"], 2), (["-O0", "--verify"], 2), (["-O0", "--verify-gate"], 2),
    (["-fruntime-checks=speed"], 2), (["--disable-pass=nothing"], 2), (["--stop-after=999"], 2),
    (["--disable-pass=out-of-ssa"], 2), (["--run", "-c"], 2), (["-c", "-o", "x.o", "a.baa"], 2),
    (["-o", "a.baa"], 2), (["--explain", "B7777"], 2), (["-x", "cobol"], 2),
    (["--target=arm64-linux"], 3), (["-mcmodel=large"], 3),
    (["--target=x86_64-windows", "--jit"], 3), (["--interpret", "-lz"], 3),
    (["-o", "absent/out"], 4), (["missing.baa"], 1),
])
def test_exit_statuses(baa, flags, status):
    result = baa(baa.write("a.baa", HELLO), *flags)
    assert result.returncode == status
    assert result.stderr.startswith("[Error]") and re.search("[ء-ي]", result.stderr)
    assert files(baa) == ["a.baa"] and (baa.folder / "a.baa").read_text() == HELLO


def test_link_failures_name_the_symbol(baa):
    result = baa("--language=en", baa.write("a.baa", "عدم غائبة().\nعدم د() { غائبة(). }"))
    assert result.returncode == 4
    assert "`غائبة` is declared but defined nowhere" in result.stderr
    assert "no entry point" in result.stderr and files(baa) == ["a.baa"]


def test_missing_tools_are_named(baa):
    bare = {"PATH": str(baa.folder), "MIJHAR_LANGUAGE": "en"}
    baa.write("a.baa", HELLO)
    linked, assembled = baa("a.baa", env=bare), baa("-c", "--debug-info", "a.baa", env=bare)
    assert linked.returncode == 4 and "linker `gcc`" in linked.stderr
    assert assembled.returncode == 4 and "assembler `as`" in assembled.stderr
    assert files(baa) == ["a.baa"]
    assert baa("-c", "a.baa", env=bare).returncode == 0


def test_text_shape_and_caret(baa):
    header, blank, line, caret, hint = baa(baa.write("a.baa", NO_DOT)).stderr.splitlines()
    column = len("\tصحيح عَدد = ١ ".encode()) + 1
    assert header.startswith(f"[Error] [B0001] [syntax] a.baa:2:{column}: ")
    assert (blank, line) == ("", "       2 | " + NO_DOT.splitlines()[1])
    assert caret == " " * 11 + "\t" + " " * len("صحيح عدد = ١ ") + "^^^^"
    assert hint.startswith("    = مساعدة: ")


def test_warnings_and_colour(baa):
    baa.write("a.baa", UNUSED)
    assert baa("--check", "a.baa").stderr == ""
    shape = r"\[Warning\] \[B1100\] \[warning\] a.baa:1:\d+: \[-Wunused-variable\] "
    assert re.match(shape, baa("--check", "-Wall", "a.baa").stderr)
    assert baa("--check", "-Wall", "-Wno-unused-variable", "a.baa").stderr == ""
    assert "\x1b[" in baa("--check", "-Wunused-variable", "-Wcolor", "a.baa").stderr
    assert baa("-Wall", "-Werror", "a.baa").returncode == 1 and files(baa) == ["a.baa"]


@pytest.mark.parametrize("encoding, line_end", [("utf-8", "\n"), ("utf-8-sig", "\r\n"),
                                                ("utf-16", "\r\n"), ("utf-16-be", "\r")])
def test_json_fix_applies_to_the_saved_bytes(baa, encoding, line_end):
    saved = NO_DOT.replace("\n", line_end).encode(encoding)
    result = baa("--check", "--diagnostics=json", baa.write("a.baa", saved))
    report = json.loads(result.stdout)
    assert (result.returncode, result.stderr) == (1, "")
    assert report["schema_version"] == "diagnostics-json-v1"
    assert report["invocation"]["mode"] == "check"
    assert report["summary"] == {"errors": 1, "warnings": 0, "notes": 0}
    (fix,) = report["diagnostics"][0]["fixes"]
    assert (fix["id"], fix["applicability"]) == ("B0001.insert-dot", "safe")
    (edit,) = fix["edits"]
    without_bom = {"utf-16": "utf-16-le", "utf-8-sig": "utf-8"}.get(encoding, encoding)
    text = edit["new_text"].encode(without_bom)
    start, end = (edit["span"][side]["byte"] for side in ("start", "end"))
    assert baa.diagnostics(saved[:start] + text + saved[end:]) == []


@pytest.mark.parametrize("saved, cause", [
    (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03", "binary"),
    (HELLO.encode("utf-32"), "UTF-32"),
    ("// caf\xe9 d\xe9j\xe0 vu\n".encode("latin-1"), "not valid UTF-8"),
    (HELLO.encode().replace("سلام".encode(), b"\xd8"), "a.baa:2:15"),
])
def test_undecodable_files_are_refused_by_name(baa, saved, cause):
    result = baa("--language=en", baa.write("a.baa", saved))
    assert result.returncode == 1 and "a.baa" in result.stderr and cause in result.stderr
    result.stderr.encode()  # fails unless the message is valid UTF-8


def test_incremental_build_and_manifest(baa):
    baa.write("a.baa", '#تضمين "ق.baahd"\nصحيح الرئيسية() { إرجع قيمة. }')

    def build(*flags):
        baa.ok("--incremental", "--emit-build-manifest", "m.json", "-Iinc", *flags, "a.baa")
        (unit,) = json.loads((baa.folder / "m.json").read_text())["units"]
        assert [os.path.basename(d["path"]) for d in unit["dependencies"]] == ["a.baa", "ق.baahd"]
        return unit["cache_hit"], execute(["./out"], baa.folder).returncode

    baa.write("inc/ق.baahd", "#تعريف قيمة ٣\n")
    assert [build(), build(), build("-O2")] == [(False, 3), (True, 3), (False, 3)]
    baa.write("ق.baahd", "#تعريف قيمة ٤\n")  # nearer than the one found before
    assert [build(), build()] == [(False, 4), (True, 4)]
    shutil.rmtree(baa.folder / ".baa_build")
    assert build("--cache-dir", "kept") == (False, 4) and ".baa_build" not in files(baa)


def test_verbose_and_times(baa):
    result = baa("-v", "--time-phases", baa.write("a.baa", HELLO))
    assert re.search(r"^\[TIME\] .* total=\d", result.stderr, re.M) and "[MEM] " in result.stderr
    assert "gcc -o" in result.stderr and files(baa) == ["a.baa", "a.s", "out"]


def test_information(baa):
    assert re.match(r"baa .*\d+\.\d+", baa.ok("--version"))
    assert "--emit-ir" in baa.ok("-h") and "الاستعمال" in baa.ok("--help", env={"LC_ALL": "C"})
    assert "Usage" in baa.ok("--help", env={"MIJHAR_LANGUAGE": "en"})
    assert "خطأ دلالي" in baa.ok("--explain", "B1000")
    assert "apt install" in baa.ok("update")


@pytest.mark.parametrize("language, code", [("baa", "اطبع ٦ * ٧."), ("sq", "print_int(6 * 7);"),
                                            ("c", 'printf("%d\\n", 6 * 7);')])
def test_snippets(baa, language, code):
    assert baa.ok("-x", language, "-e", code) == "42\n"
    assert files(baa) == []


@pytest.mark.parametrize("way", ["--run", "--jit", "--interpret"])
def test_program_gets_the_users_environment(baa, way):
    source = 'صحيح الرئيسية() { اطبع متغير_بيئة("LANGUAGE"). إرجع ٩. }'
    result = baa(way, baa.write("a.baa", source), env={"LANGUAGE": "fr"})
    assert (result.stdout, result.returncode) == ("fr\n", 9)


def test_names_are_never_options_or_commands(baa):
    name = baa.write("-x $(touch hit); `touch hit`.baa", HELLO)
    baa.ok("--debug-info", f"./{name}", "-o", "@out")
    assert execute(["./@out"], baa.folder).stdout == "سلام\n" and "hit" not in files(baa)
