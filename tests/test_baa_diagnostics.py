"""Baa's errors, fixes and warnings."""

import pytest

from harness import TESTS

TABLE = (TESTS / "programs" / "baa" / "mistakes.txt").read_text().splitlines()
MISTAKES = {
    f"line{number}": line.split(" => ")
    for number, line in enumerate(TABLE, 1)
    if " => " in line and not line.startswith("# ")
}


def expand(text):
    text = text.replace("⟦", "صحيح الرئيسية() { ").replace("⟧", " إرجع ٠. }")
    return text.replace("⏎", "\n") + "\n"


def apply(fix, source):
    data = source.encode()
    for edit in reversed(fix["edits"]):
        start, end = (edit["span"][side]["byte"] for side in ("start", "end"))
        data = data[:start] + edit["new_text"].encode() + data[end:]
    return data.decode()


@pytest.mark.once  # unit/baa.c takes the same programs through the sanitized build
@pytest.mark.parametrize("row", MISTAKES.values(), ids=MISTAKES)
def test_one_error_for_one_mistake(baa, row):
    marked, message, *fixed = row
    before, after = expand(marked).split("@")
    errors = baa.diagnostics(before + after)
    assert len(errors) == 1, [error["message"] for error in errors]
    assert message in errors[0]["message"]
    assert errors[0]["span"]["start"]["byte"] == len(before.encode())
    if fixed:
        assert apply(errors[0]["fixes"][0], before + after) == expand(fixed[0])
        assert baa.diagnostics(expand(fixed[0])) == []


def test_every_stage_goes_on_after_an_error(baa):
    source = expand('#مجهول⏎⟦⏎اطبع "\\ق".⏎اطبع (١.⏎اطبع غائب.⏎نص ن = ١.⏎⟧')
    found = [(error["line"], error["code"]) for error in baa.diagnostics(source)]
    assert found == [(1, "B0001"), (3, "B0001"), (4, "B0001"), (5, "B1000"), (6, "B1000")]


def test_a_near_name_is_offered_without_a_fix(baa):
    (error,) = baa.diagnostics(expand("⟦صحيح المجموع = ١. اطبع المجمع.⟧"))
    assert "`المجموع`" in error["hint"]
    assert error["fixes"] == []


def test_names_that_resemble_keywords_stay_names(baa):
    source = """
        نوع حاله = صحيح.
        حاله ارجع(حاله ك) { إرجع ك < ٣. }
        صحيح الرئيسية() {
            حاله خطا = ١.
            صحيح اذا[١] = {٠}.
            خطا++.
            اذا[٠] = ارجع(خطا).
            اقرا(اذا[٠]).
            إرجع ٠.
        }
        عدم اقرا(صحيح خارجي) { خارجي = خارجي + ١. اطبع خارجي. }
    """
    assert baa.run(source).stdout == "2\n"


def test_a_dot_between_names_may_end_a_statement(baa):
    source = "#تعريف عد س=ص.ص++⏎⟦صحيح س=١.صحيح ص=س.س=ص.ص=س.عد.اطبع س.ص--.اطبع ص.⟧"
    assert baa.run(expand(source)).stdout == "1\n1\n"


WARNINGS = """\
صحيح منسي. // B1100
صحيح عام.
خارجي صحيح بعيد.
عدم د(صحيح معامل، ط٦٤ كبير، عشري ع) {
    صحيح محلي = ١. // B1100
    صحيح مسند = ١.
    مسند = عام.
    صحيح معامل = ٢. // B1103
    ص٨ صغير = معامل. // B1104
    صغير = ١٢٧.
    صغير = -١٢٨.
    صغير = ١٢٨. // B1104
    كبير = صغير. // B1104
    كبير = ٥.
    معامل = كبير. // B1104
    معامل = كـ<ط٣٢>(كبير).
    معامل = ع. // B1104
    ع = معامل. // B1104
    ع = صغير.
    صغير++.
    اطبع معامل < كبير. // B1105
    اطبع معامل < كـ<ط٨>(كبير).
    طالما (صواب) {
        توقف. // B1101
        اطبع ١.
        اطبع ٢.
    }
}
عدم ه(صحيح عام) {} // B1103
"""


@pytest.mark.parametrize(
    "flag, codes",
    [
        ("-Wall", "B1100 B1101 B1103 B1104 B1105"),
        ("-O1", ""),
        ("-Wunused-variable", "B1100"),
        ("-Wdead-code", "B1101"),
        ("-Wshadow-variable", "B1103"),
        ("-Wimplicit-narrowing", "B1104"),
        ("-Wsigned-unsigned-compare", "B1105"),
    ],
)
def test_warnings(baa, flag, codes):
    lines = enumerate(WARNINGS.splitlines(), 1)
    wanted = [(number, line[-5:]) for number, line in lines if line[-5:] in codes.split()]
    assert [(item["line"], item["code"]) for item in baa.diagnostics(WARNINGS, flag)] == wanted
