"""The manual's code and commands run, and its links lead somewhere."""

import re
import runpy
import shlex
from contextlib import chdir

import pytest

from cepstra.paths import BUNDLE
from tests.running import succeed

PAGES = {
    str(page.relative_to(BUNDLE)): page.read_text(encoding="utf-8")
    for page in [BUNDLE / "README.md", *sorted((BUNDLE / "docs").rglob("*.md"))]
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.S | re.M)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("cepstra ")]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_the_code_runs(page, tmp_path):
    with chdir(tmp_path):
        for block in blocks(page, "python"):
            exec(compile(block, page, "exec"), {})


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_run_and_write_the_files_that_the_page_names(page, tmp_path):
    for block in blocks(page, "yaml"):
        (tmp_path / block.splitlines()[0].removeprefix("# ")).write_text(block, encoding="utf-8")
    for words in commands(page):
        succeed(*words, cwd=tmp_path)
    for path in re.findall(r"`((?:results|sweep)/[\w/.]*)`", PAGES[page]):
        assert (tmp_path / path).exists(), path


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!#|https?:)([^)#]+)", PAGES[page]):
        assert ((BUNDLE / page).parent / target).exists(), target


def test_the_config_reference_matches_the_schemas():
    generator = runpy.run_path(str(BUNDLE / "docs" / "make_config_reference.py"))
    assert generator["page"]() == PAGES["docs/config.md"]
