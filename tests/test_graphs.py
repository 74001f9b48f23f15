"""The graph views in a window, and graphs and reports as `mijhar --export` writes them."""

import re
import struct
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from harness import execute

SOURCE = """\
صحيح مجموع(صحيح ن) {
    صحيح م = ٢ * ٣. // </div><script>alert(1)</script>
    لكل (صحيح ي = ٠؛ ي < ن؛ ي++) {
        إذا (ي % ٢ == ٠) { م = م + ي. } وإلا { مجمع { "nop # <script> &amp; \\"" } }
    }
    إرجع م.
}
صحيح الرئيسية() { إرجع مجموع(١٠). }
"""


@pytest.fixture
def export(build, tmp_path):
    """Runs an export with no display, and gives the result and the file's path."""
    (tmp_path / "<b>.baa").write_text(SOURCE)

    def run(view, name, *flags):
        command = [build / "app" / "mijhar", f"--export={view}", "--function=مجموع", *flags]
        no_display = {"DISPLAY": "", "WAYLAND_DISPLAY": ""}
        result = execute([*command, "-o", name, "<b>.baa"], tmp_path, env=no_display)
        return result, tmp_path / name

    return run


def exported(export, *arguments):
    result, path = export(*arguments)
    assert result.returncode == 0, result.stderr
    return path.read_bytes()


def test_views_in_a_window(build, tmp_path):
    environment = {"GSK_RENDERER": "cairo", "GTK_A11Y": "none", "GSETTINGS_BACKEND": "memory"}
    command = ["xvfb-run", "-a", build / "tests" / "test-graph-view"]
    result = execute(command, tmp_path, env={**environment, "ADW_DISABLE_PORTAL": "1"})
    assert result.returncode == 0, result.stdout + result.stderr


def test_pictures_are_of_one_drawing(export):
    svg = ElementTree.fromstring(exported(export, "cfg", "flow.svg"))
    width, height = (float(number) for number in svg.get("viewBox").split()[2:])
    assert len(svg.findall(".//{*}use")) > 300
    png = exported(export, "cfg", "flow.PNG")
    assert struct.unpack(">II", png[16:24]) == pytest.approx((2 * width, 2 * height), abs=2)
    page = re.search(rb"MediaBox \[ 0 0 (\d+) (\d+)", exported(export, "cfg", "flow.pdf"))
    assert [int(side) for side in page.groups()] == [width, height]


def test_dot_has_the_edges_and_keeps_text_as_text(export):
    flow = exported(export, "cfg", "flow.dot", "--language=en").decode()
    edges = re.findall(r"b\d+ -> b\d+ \[(.*)\]", flow)
    assert len(edges) == 9 and flow.count("subgraph cluster") == 1
    assert [sum(mark in edge for edge in edges) for mark in ("yes", "no", "dashed")] == [2, 2, 1]
    outside_strings = re.sub(r'"(\\.|[^"\\])*"', "", flow)
    assert "<script> &amp;amp;" in flow and not re.search('script|"', outside_strings)

    tree = exported(export, "dominators", "tree.dot", "--language=en").decode()
    children = re.findall(r"-> (b\d+)", tree)
    assert len(children) == len(set(children)) == 7 and "frontier: " in tree


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.elements if attribute in found]


@pytest.mark.parametrize(
    "language, direction, pass_name",
    [("ar", "rtl", "طي_الثوابت"), ("en", "ltr", "constant-folding")],
)
def test_report_is_whole_and_self_contained(export, language, direction, pass_name):
    page = Page(exported(export, "passes", "steps.html", "-O2", f"--language={language}").decode())
    tags = [tag for tag, _ in page.elements]
    assert page.elements[0] == ("html", {"lang": language, "dir": direction})
    assert "script" not in tags and not page.values("src")
    assert [link[1:] for link in page.values("href")] == page.values("id")
    assert "</div><script>alert(1)</script>" in page.text and "<b>.baa" in page.text
    assert pass_name in page.text and tags.count("svg") > 3
    classes = page.values("class")
    assert min(classes.count(name) for name in ("line removed", "line added", "why")) > 3


@pytest.mark.parametrize("name", ["missing/flow.svg", "flow.gif"])
def test_failed_export_names_the_file_and_leaves_none(export, name):
    result, path = export("cfg", name)
    assert result.returncode != 0 and name in result.stderr and not path.exists()
