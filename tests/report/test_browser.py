"""The report in headless Chromium, on series with awkward names."""

import shutil
from xml.etree import ElementTree

import pytest
from Bio import Phylo

from tests.running import rows_of, run_scripts, write_config, write_traces

NAMES = [
    "<script>alert(1)</script>",
    "=1+1",
    "say \"hi\" & 'bye'",
    "{{ 7 * 7 }} {x}",
    "../../up",
    "温度 Ωμέγα",
    r"$\frac{$",
    "_" + "long" * 30,
]
TITLE = "../<img src=x onerror=alert(2)>"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    write_traces(folder / "a.csv", NAMES)
    return run_scripts(
        write_config(folder, datasets={TITLE: {"files": "a.csv", "note": "</p><b>"}})
    )


@pytest.fixture(scope="module")
def opened(out, lacking):
    """The page, and everything that it logged, alerted or fetched."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        lacking("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page, events = playwright.chromium.launch(executable_path=program).new_page(), []
        address = (out / "report.html").as_uri()
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.on("dialog", lambda dialog: (events.append(dialog.message), dialog.dismiss()))
        page.on(
            "request", lambda r: r.url == address or r.url[:5] == "data:" or events.append(r.url)
        )
        page.goto(address)
        page.get_by_role("button", name="Unfold everything").click()
        yield page, events


def test_the_page_is_silent_offline_and_shows_every_figure(opened, out):
    page, events = opened
    assert events == []
    widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
    assert len(widths) == len(list(out.glob("[!.]*/figures/*.svg"))) >= 12
    assert all(widths)
    links = page.eval_on_selector_all(
        "a", "links => links.map(a => decodeURIComponent(a.pathname))"
    )
    assert all((out / link).is_file() for link in links)


def test_the_first_screen_has_each_answer_beside_its_figure(opened, out):
    page = opened[0].context.browser.new_page(viewport={"width": 1366, "height": 900})
    page.goto((out / "report.html").as_uri())
    assert page.locator("table:visible").count() == 0
    answers = page.locator(".answer").all()
    assert len(answers) >= 3
    for answer in answers:
        words, figure = (answer.locator(kind).first.bounding_box() for kind in (".words", "img"))
        assert words["x"] + words["width"] <= figure["x"]
        assert figure["y"] + figure["height"] <= 900
    page.locator("#contents").get_by_role("link", name="How the files were read").click()
    page.locator(".grid", has_text="Input files").wait_for()


def test_no_table_is_cut_off_on_a_laptop_or_on_paper(opened):
    page, _ = opened
    overflowing = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 1).length"
    for media, width in (("print", 720), ("screen", 1280)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.eval_on_selector_all(".scroll", overflowing) == 0
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not [name for name in page.locator("th").all_inner_texts() if "_" in name]


def test_nothing_overflows_a_phone(opened):
    page, _ = opened
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_tables_sort_by_number_and_filter(opened):
    grid = opened[0].locator(".grid", has_text="Tests of each pair")
    grid.get_by_role("button", name="Noise ratio").click()
    statistics = [float(text) for text in grid.locator("td:nth-child(3)").all_inner_texts()]
    assert len(statistics) == 28
    assert statistics == sorted(statistics)
    grid.get_by_role("searchbox").fill("=1+1")
    assert grid.locator("tbody tr:visible").count() == 7


def test_names_stay_text_in_the_page(opened):
    page, _ = opened
    assert page.locator("h2").first.inner_text() == TITLE
    assert set(NAMES) <= set(page.locator("td").all_text_contents())


def test_names_stay_text_in_files_and_paths(out):
    assert {path.name for path in out.parent.glob("[!.]*")} == {"a.csv", "config.yaml", "results"}
    [clusters] = out.glob("*/clusters.tsv")
    assert [row["series"] for row in rows_of(clusters)] == [
        n.replace("=", "'=", n[0] == "=") for n in NAMES
    ]
    tree = ElementTree.parse(clusters.with_name("figures") / "dendrogram.svg")
    assert set(NAMES[:-1]) <= {text.text for text in tree.iterfind(".//{*}text")}
    leaves = {
        leaf.name for leaf in Phylo.read(clusters.with_name("tree.nwk"), "newick").get_terminals()
    }
    assert len(leaves) == len(NAMES)
    assert {NAMES[0], NAMES[1], NAMES[5]} <= leaves
