"""Every message in the source tree has an Arabic translation, with the same placeholders."""

from harness import ROOT, execute

CATALOGUE = ROOT / "po" / "ar.po"


def test_every_message_is_translated(tmp_path):
    template = execute([ROOT / "po" / "extract"], ROOT)
    assert template.returncode == 0 and 'msgid "Run"' in template.stdout, template.stderr
    (tmp_path / "mijhar.pot").write_text(template.stdout)
    result = execute(["msgcmp", "--no-fuzzy-matching", CATALOGUE, "mijhar.pot"], tmp_path)
    assert result.returncode == 0, result.stderr


def test_placeholders_and_plural_forms_agree(tmp_path):
    result = execute(["msgfmt", "--check", "--output-file=ar.mo", CATALOGUE], tmp_path)
    assert result.returncode == 0, result.stderr
