"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import mom

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def test_the_readmes_commands_and_script(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in blocks("README.md", "sh")[-1].splitlines():
        done = command(*shlex.split(line, comments=True)[1:])
        assert done.exit_code == 0, done.stderr
    exec(*blocks("README.md", "python"), names := {})
    assert names["result"].efficiency.values == pytest.approx(1, abs=1e-3)


def test_the_python_page():
    exec("\n".join(blocks("docs/python.md", "python")), names := {})
    assert names["study"].impedance.sizes == {"run": 3, "frequency": 26, "port": 1}


def test_the_python_page_has_every_public_name():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in mom.__all__ if f"`{name}" not in text or not getattr(mom, name)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in headings]
