"""The examples in the docs and the docstrings run. A `text` block is one that cannot run here."""

import doctest
import importlib
import re
import shlex
import shutil

import pytest
from helpers import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
MODULES = [
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for file in sorted((ROOT / "satswarm").rglob("*.py"))
    if ">>>" in file.read_text()
]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_a_pages_examples(page):
    shutil.copytree(ROOT / "instances", "instances")
    blocks = BLOCK.findall(page.read_text())
    for line in "".join(code for kind, code in blocks if kind == "sh").splitlines():
        if line.startswith("satswarm "):
            result = run(*shlex.split(line, comments=True)[1:])
            assert result.exit_code in (0, 10, 20, 30, 40), f"{line}\n{result.output}"
    session = "\n".join(code for kind, code in blocks if kind == "pycon")
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    assert not doctest.DocTestRunner().run(examples).failed


@pytest.mark.parametrize("name", MODULES)
def test_a_modules_examples(name):
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted
    assert not failed


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^-\w ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_links_lead_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            assert (target := page.parent / name if name else page).exists(), (page.name, name)
            assert not anchor or anchor in anchors_of(target), (page.name, name, anchor)
