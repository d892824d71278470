"""The built book, as a reader meets it in Chromium."""

import io
import re
from pathlib import Path
from urllib.parse import urldefrag

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.site

ROOT = Path(__file__).parents[2]


def pages(*patterns):
    paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    return [f"{path.parent.name}/{path.stem}.html" for path in paths]


CHAPTERS, SETS = pages("book/[0-9]*.ipynb"), pages("exercises/*.ipynb")
EVERY_PAGE = pages("book/*.md", "book/*.ipynb") + SETS


@pytest.mark.parametrize("name", EVERY_PAGE)
def test_page_is_whole(visit, site, name):
    page = visit(name)
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert page.locator("mjx-merror").count() == 0
    prose = page.locator("article").evaluate(
        """article => {
            const copy = article.cloneNode(true);
            copy.querySelectorAll("pre, code, script, mjx-container")
                .forEach(node => node.remove());
            return copy.textContent;
        }"""
    )
    assert not re.findall(r"\$|\\[a-z(]+|\{(?:eval|eq|cite|numref)|\bnan\b", prose)
    pictures = page.locator("article img").evaluate_all(
        "all => all.map(picture => [picture.naturalWidth, picture.alt])"
    )
    assert all(width > 0 and " " in alt for width, alt in pictures)
    links = page.locator("a[href]").evaluate_all("all => all.map(link => link.href)")
    for address in {urldefrag(link).url for link in links if link.startswith(site)}:
        assert (ROOT / "_build/html" / address.removeprefix(site)).exists(), address
    assert (ROOT / "_build/html" / name).stat().st_size < 3e6


@pytest.mark.parametrize("name", EVERY_PAGE)
def test_page_fits_a_phone(visit, name):
    page = visit(name, width=390)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("from_folder", [False, True], ids=["served", "from a folder"])
@pytest.mark.parametrize("name", CHAPTERS)
def test_maths_is_set_and_every_slider_changes_its_picture(visit, name, from_folder):
    page = visit(name, from_folder=from_folder)
    assert page.locator("article mjx-container").count() > 50
    explorers = page.locator(".explorer").all()
    assert explorers
    for explorer in explorers:
        picture = explorer.locator("img")
        for control in explorer.locator("label").all():
            before = picture.screenshot(), control.locator("output").inner_text()
            control.locator("input").press("ArrowLeft")
            assert picture.screenshot() != before[0]
            assert control.locator("output").inner_text() != before[1]


@pytest.mark.parametrize("name", SETS)
def test_solutions_are_folded_and_the_download_has_none(visit, name):
    page = visit(name)
    problems = page.locator("div.exercise").count()
    expect(page.locator("div.exercise").first).to_contain_text(
        f"Exercise {int(Path(name).name[:2])}.1 "
    )
    expect(page.locator("div.solution.toggle-hidden")).to_have_count(problems)
    page.locator("div.solution .admonition-title button").first.click()
    expect(page.locator("div.solution.toggle-hidden")).to_have_count(problems - 1)

    with page.expect_download() as download:
        page.locator("a.student-copy").click()
    cells = nbformat.read(download.value.path(), as_version=4).cells
    assert sum(cell.source.startswith("## Exercise") for cell in cells) == problems
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    assert all(x.startswith(("answer = None", "co.check(")) for x in code[1:] if x)


def test_tables_can_be_read_in_the_dark(visit):
    page = visit("book/ledger.html")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    for row in page.locator(".companion-table").nth(1).locator("tr").all()[:3]:
        pixels = np.asarray(Image.open(io.BytesIO(row.screenshot())).convert("L"))
        assert np.median(pixels) < 80
        assert pixels.max() > 180


def test_search_finds_lambert(visit):
    results = visit("search.html?q=Lambert").locator("#search-results")
    expect(results).to_contain_text("Nile perch")
