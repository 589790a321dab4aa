"""The manual's code and commands run and print what it shows, and its links lead somewhere.

A page's `python`, `sh` and `yaml` blocks run from top to bottom in one folder. An `output` block
shows what the block before it prints. A `text` block is not run.
"""

import ast
import inspect
import io
import re
import runpy
import shlex
from contextlib import chdir, redirect_stdout

import pytest

import cepstra
from cepstra.cli.main import build_parser
from cepstra.paths import BUNDLE
from cepstra.settings.schema import analyses, load_schema
from tests.running import succeed

PAGES = {
    str(page.relative_to(BUNDLE)): page.read_text(encoding="utf-8")
    for page in [BUNDLE / "README.md", *sorted((BUNDLE / "docs").rglob("*.md"))]
}
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.S | re.M)


def blocks(page, *languages):
    return [text for language, text in BLOCK.findall(PAGES[page]) if language in languages]


def commands(*texts):
    lines = (line for text in texts for line in text.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("cepstra ")]


def unwrapped(text):
    return " ".join(text.split())


def printed_by(language, text, folder, names):
    """What a block prints. Of several commands, only the last counts."""
    if language == "python":
        with chdir(folder), redirect_stdout(io.StringIO()) as stream:
            exec(text, names)
        return stream.getvalue()
    if language == "sh":
        outputs = [succeed(*words, cwd=folder).stdout for words in commands(text)]
        return "".join(outputs[-1:]).replace(f"{folder}/", "")
    if language == "yaml" and text.startswith("# "):
        (folder / text.splitlines()[0].removeprefix("# ")).write_text(text, encoding="utf-8")
    return ""


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python", "sh")])
def test_a_page_runs_prints_what_it_shows_and_writes_the_files_that_it_names(page, tmp_path):
    printed, names = "", {}
    for language, text in BLOCK.findall(PAGES[page]):
        if language == "output":
            assert unwrapped(printed) == unwrapped(text), printed
        printed = printed_by(language, text, tmp_path, names)
    if (tmp_path / "results").exists():
        for path in re.findall(r"`(results/[\w/.]*)`", PAGES[page]):
            assert (tmp_path / path).exists(), path


def test_the_readme_quotes_findings_that_a_tutorial_prints():
    shown = unwrapped(" ".join(text for page in PAGES for text in blocks(page, "output")))
    quoted = " ".join(re.findall(r"^> (.*)", PAGES["README.md"], re.M))
    assert quoted
    for sentence in re.split(r"(?<=\.) ", quoted):
        assert sentence in shown


def test_the_commands_that_are_not_run_have_known_flags():
    listed = [words for page in PAGES for words in commands(*blocks(page, "text"))]
    assert listed
    for words in listed:
        build_parser().parse_args(words[: words.index("--")] if "--" in words else words)


def test_the_api_page_names_every_function_and_flag():
    (subcommands,) = build_parser()._subparsers._group_actions
    helps = " ".join(parser.format_usage() for parser in subcommands.choices.values())
    for name in {*cepstra.__all__, *re.findall(r"--[a-z-]+", helps)}:
        assert re.search(rf"[`\[ ]{name}[`(.\] ]", PAGES["docs/api.md"]), name


def shown_signatures():
    """A call in backticks that names its parameters in full, as against one with values."""
    functions = {name: getattr(cepstra, name) for name in cepstra.__all__}
    functions["SeriesSet.from_arrays"] = cepstra.SeriesSet.from_arrays
    for page, text in PAGES.items():
        for name, inside in re.findall(r"`(?:cepstra\.)?([\w.]+)\(([^`]*)\)`", BLOCK.sub("", text)):
            if inspect.isroutine(functions.get(name)):
                try:
                    [shown] = ast.parse(f"def shown({unwrapped(inside)}): pass").body
                except SyntaxError:
                    continue
                if len(shown.args.args) > len(shown.args.defaults) or page == "docs/api.md":
                    yield pytest.param(functions[name], shown.args, id=f"{page} {name}")


@pytest.mark.parametrize(("function", "shown"), list(shown_signatures()))
def test_a_documented_signature_is_the_real_one(function, shown):
    real = inspect.signature(function).parameters
    positional = [name for name, one in real.items() if one.kind == one.POSITIONAL_OR_KEYWORD]
    names = [one.arg for one in shown.args]
    assert names == positional[: len(names)]
    defaults = zip(reversed(shown.args), reversed(shown.defaults), strict=False)
    for one, default in [*defaults, *zip(shown.kwonlyargs, shown.kw_defaults, strict=True)]:
        assert real[one.arg].default == ast.literal_eval(default), one.arg


def test_the_api_page_gives_every_functions_signature():
    shown = {one.id.split()[1] for one in shown_signatures() if one.id.startswith("docs/api.md")}
    assert shown >= {n for n in cepstra.__all__ if inspect.isfunction(getattr(cepstra, n))}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (BUNDLE / page).parent / file if file else BUNDLE / page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_config_reference_matches_the_schemas():
    generator = runpy.run_path(str(BUNDLE / "docs" / "make_config_reference.py"))
    assert generator["page"]() == PAGES["docs/config.md"]


@pytest.mark.parametrize("section", ["read", "prepare", "encode", *analyses()])
def test_the_config_reference_has_every_key(section):
    table = PAGES["docs/config.md"].partition(f"## `{section}`")[2].partition("\n## ")[0]
    keys = set(load_schema(section)["properties"]) - {"optional"}
    assert set(re.findall(r"^\| `(\w+)`", table, re.M)) == keys
