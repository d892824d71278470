"""What nbval cannot see for itself in the stored notebooks."""

import re
from pathlib import Path

import nbformat
import pytest
import yaml

ROOT = Path(__file__).parents[2]
PATHS = sorted([*ROOT.glob("book/*.ipynb"), *ROOT.glob("exercises/*.ipynb")])


@pytest.fixture(params=PATHS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def notebook(request):
    return nbformat.read(request.param, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_every_code_cell_was_executed_in_order(notebook):
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1)), "Run make refresh."


def test_no_cell_opts_out_of_the_comparison(notebook):
    for cell in code_cells(notebook):
        assert set(cell.metadata.get("tags", [])) <= {"hide-input", "remove-input"}
        assert not re.search(r"#\s*(NBVAL|PYTEST)_", cell.source)


def test_every_figure_has_a_fingerprint_a_caption_and_alt_text(notebook):
    for cell in code_cells(notebook):
        for data in (output.get("data", {}) for output in cell.outputs):
            if "image/png" in data:
                assert "\npanel: " in data["text/plain"]
            if data.get("text/plain", "").startswith("<Figure"):
                assert cell.metadata.mystnb.figure.caption
                assert cell.metadata.mystnb.image.alt


def test_nothing_of_the_machine_or_a_dead_widget_is_stored(notebook):
    text = nbformat.writes(notebook)
    assert "jupyter.widget" not in text
    assert not re.search(r"ipykernel_\d+|site-packages", text)


def test_every_page_is_in_the_contents():
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    listed = [page["file"] for part in contents["parts"] for page in part["chapters"]]
    pages = [*PATHS, *ROOT.glob("book/*.md")]
    found = [f"{path.parent.name}/{path.stem}" for path in pages]
    assert sorted([contents["root"], *listed]) == sorted(found)
