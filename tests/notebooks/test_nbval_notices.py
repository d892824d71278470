"""nbval, as this project sets it up, fails when the data or a figure change."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[2]
LAST_CELL = "co.reference_points(fit, price=price, cost=cost)"


@pytest.fixture
def copy(tmp_path):
    """The library, the data and chapter 2 up to its reference points."""
    for folder in ("companion", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    chapter = nbformat.read(ROOT / "book/02-nile-perch.ipynb", as_version=4)
    last = next(i for i, cell in enumerate(chapter.cells) if LAST_CELL in cell.source)
    del chapter.cells[last + 1 :]
    nbformat.write(chapter, tmp_path / "chapter.ipynb")
    return tmp_path


def failing_cells(folder, old="", new=""):
    """Change a value in the data, run nbval, and return the cells that differ."""
    table = folder / "data/kyomuhendo_2002_table2.csv"
    table.write_text(table.read_text("utf-8").replace(old, new), "utf-8")
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "--color=no", "chapter.ipynb"],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert " passed" in result.stdout, result.stdout + result.stderr
    cells = nbformat.read(folder / "chapter.ipynb", as_version=4).cells
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    failing = [
        source
        for number, source in enumerate(sources)
        if f"Cell {number}: Cell outputs differ" in result.stdout
    ]
    assert result.returncode == bool(failing), result.stdout
    return failing


def test_unchanged_data_pass(copy):
    assert failing_cells(copy) == []


def test_a_changed_catch_fails_the_results(copy):
    assert any(LAST_CELL in cell for cell in failing_cells(copy, "379973", "380973"))


def test_a_change_that_only_a_figure_shows_fails_that_figure(copy):
    (cell,) = failing_cells(copy, "37214", "38214")  # 1982 is plotted, and not fitted
    assert "figures.history" in cell
