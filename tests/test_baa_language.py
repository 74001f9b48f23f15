"""Baa programs that must run: the lifted restrictions, the library, the forms in which people save
text, the limits, and the examples of the reference."""

import hashlib
import re
import unicodedata

import pytest

from harness import LEVELS, ROOT, TESTS, execute

PROGRAMS = TESTS / "programs" / "baa"
LIBRARY_INPUT = {"stdin": "12 ٪ 2.5 كلمة 34 بقية\n", "env": {"GREETING": "أهلا 🌙"}}


def main(body):
    return f"صحيح الرئيسية() {{\n{body}\nإرجع ٠.\n}}\n"


def promised(source):
    """What the comments behind a program's print statements say it prints."""
    return "".join(line + "\n" for line in re.findall(r"^ *اطبع.*\. // (.*)$", source, re.M))


def test_lifted_restrictions(baa):
    source = (PROGRAMS / "lifted.baa").read_text()
    assert baa.output(source) == promised(source)
    assert baa.run(source, "-fruntime-checks").stdout == promised(source)


@pytest.mark.parametrize("level", LEVELS)
def test_library(baa, level):
    path = PROGRAMS / "library.baa"
    baa.ok("--verify-ir", level, path, "-o", "program")
    result = execute([baa.folder / "program"], baa.folder, **LIBRARY_INPUT)
    assert result.stdout == promised(path.read_text())


@pytest.mark.once
def test_library_on_windows(baa, wine):
    path = PROGRAMS / "library.baa"
    baa.ok("-O2", "--target=x86_64-windows", path, "-o", "program.exe")
    environment = {**wine, **LIBRARY_INPUT["env"]}
    result = execute(["wine", "program.exe"], baa.folder, LIBRARY_INPUT["stdin"], environment)
    assert result.stdout == promised(path.read_text())


def test_every_built_in_is_tested_and_documented():
    table = (ROOT / "compiler" / "baa" / "built_ins.c").read_text()
    names = re.findall(r'^ *\{"([^"]+)",', table, re.M)
    sources = [*PROGRAMS.glob("*.baa"), *(TESTS / "conformance" / "run").glob("*.baa")]
    programs = "".join(path.read_text() for path in sources)
    reference = (ROOT / "docs" / "language.ar.md").read_text()
    assert len(names) > 80
    assert [name for name in names if name + "(" not in programs] == []
    assert [name for name in names if name + "(" not in reference] == []


def test_sha256_around_the_block_sizes(baa):
    contents = [bytes(i * 7 % 256 for i in range(size)) for size in (1, 55, 56, 63, 64, 65, 9000)]
    names = [baa.write(f"file{i}", content) for i, content in enumerate(contents)]
    source = main("".join(f'اطبع تجزئة_ملف_شا٢٥٦("{name}").' for name in names))
    assert baa.run(source).stdout.split() == [hashlib.sha256(c).hexdigest() for c in contents]


def test_removing_a_tree_follows_no_link(baa):
    baa.write("kept/file", "x")
    (baa.folder / "tree").mkdir()
    for link in ("tree/link", "link"):
        (baa.folder / link).symlink_to(baa.folder / "kept")
    assert baa.run(main('اطبع احذف_شجرة("tree") + احذف_شجرة("link/").')).stdout == "0\n"
    assert (baa.folder / "kept" / "file").exists()
    assert not (baa.folder / "tree").exists() and not (baa.folder / "link").is_symlink()


def test_a_program_may_take_the_names_of_the_header(baa):
    """Also when the header is a copy of upstream's, with prototypes."""
    source = """#تضمين "baalib.baahd"
        هيكل متجه { صحيح س. }
        نوع باني_نص = عشري.
        صحيح مقبض_عملية = ٢.
        نص طول_متجه(هيكل متجه م) { إرجع "لي". }
    """ + main("هيكل متجه م. باني_نص ب = ٠.٥. اطبع ب * مقبض_عملية. اطبع طول_متجه(م).")
    assert baa.run(source).stdout == "1\nلي\n"
    baa.write("stdlib/baalib.baahd", "نوع متجه = عدم*. نوع باني_نص = عدم*. صحيح طول_متجه(متجه م).")
    assert baa.run(source).stdout == "1\nلي\n"


@pytest.mark.parametrize("access, column", [("اطبع م[٠]:س.", 10), ("م:س = ١.", 1), ("م:س++.", 1)])
def test_the_null_check_covers_every_access(baa, access, column):
    source = "هيكل ه { صحيح س. }" + main(f"هيكل ه* م = عدم. اطبع &م[١]:س.\n{access}")
    result = baa.run(source, "-fruntime-checks=null")
    place = f"الموقع: program.baa:3:{column} | الدالة: الرئيسية"
    assert (result.returncode, result.stdout) == (1, f"8\nفشل_مؤشر_فارغ\n{place}\nفك مؤشر فارغ\n")


def test_include_search_order(baa):
    places = ["src", ".", "home", "first", "second", "src/stdlib", "stdlib", "std", "home/stdlib"]
    for number, place in enumerate(places):
        baa.write(f"{place}/رأس ملف.baahd", f"#خطأ place{number}")
    source = baa.write("src/program.baa", '#تضمين "رأس ملف.baahd"')
    for number, place in enumerate(places):
        environment = {"BAA_HOME": "home", "BAA_STDLIB": "std"}
        result = baa("--check", "-Ifirst", "-I", "second", source, env=environment)
        assert f"place{number}" in result.stderr
        (baa.folder / place / "رأس ملف.baahd").unlink()


def test_macros_and_snippets(baa):
    source = """#تعريف أ ب + أ
        #تعريف ب 2
        #تعريف ب 9
        #تعريف عشري صحيح
        #تعريف فارغ
        #الغاء_تعريف أ
        صحيح أ = 1.
        #تعريف أ ب + أ
    """ + main("عشري س = فارغ أ + 0.5. اطبع س + من_الأمر.")
    assert baa.run(source, "-Dمن_الأمر=10").stdout == "13\n"
    snippet = "صحيح س = ٢. صحيح د() { إرجع س. } صحيح ص = د(). اطبع ص + ١."
    assert baa.ok("--run", "-x", "baa", "-e", snippet) == "3\n"


HEADER = "#تعريف عدد 12\nصحيح إزاحة = 5.\n"
SAVED = '#تضمين "رأس.baahd"\n' + main("إذا (عدد >= 3) اطبع عدد % إزاحة + 3.25. // تعليق")


def between_letters(mark):
    """Puts a mark after every character outside the path."""
    return lambda text: re.sub(r'"[^"]*"|.', lambda m: m[0] + mark, text).encode()


def presentation_forms(text):
    forms = {unicodedata.normalize("NFKC", chr(c)): chr(c) for c in range(0xFE80, 0xFEF5)}
    return re.sub(r'"[^"]*"|.', lambda m: forms.get(m[0], m[0]), text).encode()


VARIANTS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16le": lambda text: text.encode("utf-16"),
    "utf16be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "windows1256": lambda text: text.replace("٠", "0").encode("cp1256"),
    "rlm": between_letters("\u200f"),
    "alm": between_letters("\u061c"),
    "isolates": between_letters("\u2067\u200c\ufeff\u202b"),
    "spaces": lambda text: text.replace(" ", "\u00a0\u2003").encode(),
    "decomposed": lambda text: text.replace("إ", "ا\u0655").encode(),
    "presentation": presentation_forms,
    "persian": lambda text: text.replace("12", "۱۲").replace("3.25", "٣٫٢٥").replace("%", "٪"),
}


@pytest.mark.parametrize("save", VARIANTS.values(), ids=VARIANTS)
def test_text_as_people_save_it(baa, save):
    baa.write("رأس.baahd", save(HEADER))
    assert baa.run(save(SAVED)).stdout == "5.25\n"


def test_literals_keep_their_characters(baa):
    text = "ا\u0655\u200f\u00a0ﻻ۱٪"
    assert baa.run(main(f'نص ن = "{text}". اطبع ن.')).stdout == text + "\n"


def test_what_is_not_clean_text_is_named(baa):
    (legacy,) = baa.diagnostics(main("").replace("٠", "0").encode("cp1256"))
    assert legacy["severity"] == "warning" and "1256" in legacy["message"]
    (override,) = baa.diagnostics(main("// \u202e"))
    assert override["severity"] == "warning" and override["line"] == 2
    assert baa("--check", baa.write("bad.baa", main("").encode() + b"\xff\xd8")).returncode == 1


MANY = 200_000
REFUSED = {
    "parentheses": (lambda: main(f"اطبع {'(' * MANY}١{')' * MANY}."), "nests"),
    "blocks": (lambda: main("{" * MANY + "}" * MANY), "nests"),
    "sum": (lambda: main("اطبع ١" + " + ١" * MANY + "."), "nests"),
    "sums": (lambda: main("اطبع " + "(" * 50 + "١" + (" + ١" * 5000 + ")") * 50 + "."), "nests"),
    "signs": (lambda: main("اطبع " + "!" * MANY + "١."), "nests"),
    "stars": (lambda: "صحيح" + "*" * MANY + " م.", "nests"),
    "braces": (lambda: "صحيح ق[١] = " + "{" * MANY, "nests"),
    "indices": (lambda: main("نص ن. اطبع ن" + "[٠]" * MANY + "."), "nests"),
    "syntax": (lambda: main("اطبع ).\n" * MANY), "Expected"),
    "names": (lambda: main("".join(f"س{i} = ١.\n" for i in range(MANY))), "not declared"),
    "macros": (
        lambda: "".join(f"#تعريف م{i} م{i + 1} م{i + 1}\n" for i in range(60)) + "#تعريف م60\nم0",
        "Macros expand",
    ),
    "structs": (
        lambda: "".join(f"هيكل ه{i} {{ هيكل ه{i + 1} أ. }}\n" for i in range(30_000)),
        "wait for later",
    ),
}


@pytest.mark.parametrize("make, message", REFUSED.values(), ids=REFUSED)
def test_limits_are_refused_clearly(baa, make, message):
    assert message in baa.diagnostics(make())[0]["message"]


def test_includes_that_multiply_are_refused(baa):
    for i in range(40):
        baa.write(f"{i}.baahd", f'#تضمين "{i + 1}.baahd"\n' * 2 * (i < 39))
    (error,) = baa.diagnostics('#تضمين "0.baahd"')
    assert "come to more than" in error["message"]


@pytest.mark.once
def test_no_fixed_tables(baa):
    def each(pattern, count, separator=""):
        return separator.join(pattern.format(i=i, next=i + 1) for i in range(count))

    for i in range(40):
        baa.write(f"{i}.baahd", f'#تضمين "{i + 1}.baahd"\n' * (i < 39))
    source = '#تضمين "0.baahd"\n' + each("#تعريف م{i} {i}\n#إذا_عرف م{i}\n", 300) + "#نهاية\n" * 300
    source += each("صحيح ع{i} = {i}.\n", 20_000)
    source += each("نوع ن{i} = هيكل ه{i}. هيكل ه{i} {{ صحيح أ. }} عدم د{i}() {{}}\n", 300)
    source += "تعداد ل {" + each("ق{i}،", 300) + "} هيكل كبير {" + each("صحيح ح{i}.", 300) + "}"
    source += "صحيح آخر(" + each("صحيح س{i}", 50, "،") + ") { إرجع س49. }"
    body = each("{{ صحيح س{i} = م{i}.", 200) + each("إذا (س199 == {i}) اطبع {i}. وإلا ", 200) + "{}"
    body += "اطبع ع19999 + ل:ق299 + حجم(هيكل كبير) + حجم(ن299)"
    body += "+ آخر(" + each("س{i}", 50, "،") + ")."
    body += 'اطبع طول_نص(نسق("' + "%1ص" * 200 + '"' + "، ١" * 200 + "))." + "}" * 200
    assert baa.run(source + main(body)).stdout == "199\n22755\n200\n"


def test_examples_of_the_reference(baa):
    reference = (ROOT / "docs" / "language.ar.md").read_text()
    examples = re.findall(r"^```baa\n(.*?)^```", reference, re.M | re.S)
    assert len(examples) >= 12
    for source in examples:
        assert promised(source) != ""
        assert baa.run(source).stdout == promised(source)
