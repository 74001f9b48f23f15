"""F5 and the console."""

import re
import signal
from pathlib import Path

import pytest

from desktop import wait_for
from harness import execute

# Does what its first line of input asks.
ERRAND = r"""
#include <stdio.h>
#include <stdlib.h>
int fork(void), getpid(void), pause(void);
int main(void) {
    int task = getchar(), count = 0;
    getchar();
    if (task == 'e') {
        printf("\033[1;31mred\033[0m \xff 10%%\r\033]0;title\adone \xff\n\xd8");
        fflush(stdout);
        printf("\xa8\n");
    }
    if (task == 'i') {
        while (getchar() != EOF) count++;
        printf("%d %s\n", count, getenv("LANGUAGE") ? "ours" : "theirs");
        return 3;
    }
    if (task == 'c') return *(volatile int *)(long)count;
    if (task == 'f') for (;;) printf("line %d\n", count++);
    if (task == 'g' && fork() == 0) printf("child %d\n", getpid());
    if (task == 'g') pause();
    return 0;
}
"""


def ask(app, task):
    app.key("F5")
    app.wait(runner="running", console="")
    app.type(task + "\n")


def is_alive(pid):
    try:
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def start_child(app):
    ask(app, "g")
    console = app.wait(lambda state: re.search(r"child \d+\n", state["console"]))["console"]
    child = int(console.split()[-1])
    assert is_alive(child)
    return child


@pytest.mark.once
def test_typed_input_in_arabic(app):
    app.start("--example=input.baa").key("F5")
    app.wait(runner="running", console="ما اسمك؟\n")
    app.type("سلمى\n")
    app.wait(runner="idle", console="ما اسمك؟\nسلمى\nأهلًا يا سلمى\n")


def test_odd_output_end_of_input_a_crash_and_a_flood(app, monkeypatch):
    monkeypatch.delenv("LANGUAGE", raising=False)
    app.start("--language=en", app.write("errand.c", ERRAND))
    ask(app, "e")
    app.wait(runner="idle", console="e\ndone \ufffd\nب\n")

    ask(app, "i")
    app.type("abc\n")
    app.key("ctrl+d")
    app.wait(console="i\nabc\n4 theirs\n", outcome="The program ended with exit status 3.")

    ask(app, "c")
    app.find(inside="MijharConsole", text=re.compile("memory that is not its own"))

    ask(app, "f")
    app.wait(lambda state: re.search(r"line \d{6}", state["console"]))
    app.synchronize()  # there is still idle time
    app.key("shift+F5")
    first, *lines, _ = app.wait(outcome="The program was stopped.")["console"].splitlines()
    assert first == "Earlier output is not shown."
    numbers = [int(line.split()[1]) for line in lines]
    assert 9000 < len(numbers) <= 10000 and numbers == list(range(numbers[0], numbers[-1] + 1))


@pytest.mark.once
def test_stop_and_quit_end_the_whole_group(app):
    app.start("--language=en", app.write("errand.c", ERRAND))
    stopped = start_child(app)
    app.click(id="stop_button")
    wait_for(lambda: not is_alive(stopped))
    app.wait(runner="idle")

    for end in (lambda: app.key("ctrl+q"), lambda: app.process.send_signal(signal.SIGTERM)):
        child = start_child(app)
        end()
        app.finish()
        wait_for(lambda: not is_alive(child))
        assert not list(app.home.glob("mijhar-*"))
        app.start()


def test_a_failure_is_explained_and_leads_to_its_line(app):
    app.start("--language=en", "--example=bounds.baa").key("F5")
    app.find(text="An index was outside the bounds of its array or text.")
    app.click(text="Go to Line 5")
    app.wait(line=5, column=14)


def test_faulty_source_leads_to_the_problem_and_its_fix(app):
    good = "صحيح الرئيسية() {\n    اطبع ٧.\n    إرجع ٠.\n}\n"
    app.start("--language=en", app.write("a.baa", good.replace("٧.", "٧"))).key("F5")
    app.wait(outcome="The program has errors, so it was not built.")
    app.find(text="Problems (1)")
    app.click(inside="MijharProblems", type="GtkButton")
    app.settle(text=good, errors=0)
    app.find(text="No errors or warnings")
    app.key("F5")
    app.wait(console="7\n")


@pytest.mark.once
def test_a_program_of_baa_and_c_with_an_unsaved_header(app):
    header = app.write("work/shared.baahd", "صحيح ضعف(صحيح س).\n")
    app.write("work/twice.c", "long ضعف(long x) { return 2 * x; }\n")
    main = app.write(
        "work/main.baa",
        '#تضمين "shared.baahd"\nصحيح الرئيسية(صحيح ن، نص[] م) {\n'
        '    اطبع ضعف(قيمة).\n    لكل (صحيح ع = ١؛ ع < ن؛ ع++) اطبع م[ع].\n'
        '    اغلق_ملف(فتح_ملف("made"، "w")).\n    إرجع ٠.\n}\n',
    )
    app.start("--language=en", main.parent, main, header)
    app.key("ctrl+End")
    app.wait(line=2)
    app.activate("editor.insert::#تعريف قيمة ٢١")
    wait_for(lambda: len(app.widgets(inside="MijharFolder", type="GtkCheckButton")) == 2)
    for _ in range(2):
        app.click(inside="MijharFolder", type="GtkCheckButton", active=False)
        app.synchronize()

    app.key("ctrl+F5")
    app.focus(app.find(type="MijharProgramDialog"))
    app.click(id="arguments")
    app.type('"a b" #c $d')
    app.key("Escape")
    app.wait_until_gone(type="MijharProgramDialog")
    app.key("F5")
    app.wait(console="42\na b\n#c\n$d\n", runner="idle")
    assert (main.parent / "made").exists()

    app.activate(f"win.open-uri::{main.as_uri()}")
    app.settle(name="main.baa", errors=0)
    app.key("ctrl+b")
    app.choose_file(app.folder / "built")
    app.wait(lambda state: state["outcome"].startswith("Built"))
    assert execute([app.folder / "built"], app.folder).stdout == "42\n"


REPORTER = r"""
#include <stdio.h>
char *getcwd(char *buffer, unsigned long size);
int main(int count, char **words) {
    char folder[4096];
    for (int i = 1; i < count; i++) printf("<%s>", words[i]);
    printf("%s\n", getcwd(folder, sizeof folder));
}
"""


@pytest.mark.once
def test_arguments_and_the_working_folder(app):
    elsewhere = app.write("some where/file", "").parent
    app.start("--language=en", app.write("a.c", REPORTER))
    app.activate("win.program-settings")
    dialog = app.find(type="MijharProgramDialog")
    app.focus(dialog)
    app.click(type="AdwEntryRow")
    app.type("one 'two words' $HOME")
    app.click(text="Choose…")
    chooser = app.find(type="GtkFileChooserDialog")
    app.focus(chooser)
    app.key("ctrl+l")
    app.choose_file(elsewhere)
    app.find(inside="MijharProgramDialog", text=re.compile("some where"))
    app.focus(dialog)
    app.key("Escape")
    app.wait_until_gone(type="MijharProgramDialog")
    app.key("F5")
    app.wait(lambda state: f"<one><two words><$HOME>{elsewhere}\n" in state["console"])
