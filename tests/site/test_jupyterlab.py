"""An explorer, live in JupyterLab."""

import json
import os
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

pytestmark = pytest.mark.site

CELL = """
%load_ext companion
import companion as co

def draw(slope):
    co.figures.panels().set_title(f"Slope {slope}.")

co.Explorer(draw, "A line.", slope=co.Slider("Slope", [1, 2, 3], start=2))
"""
OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


@pytest.fixture
def notebook_address(tmp_path):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = new_notebook(cells=[new_code_cell(CELL)], metadata=kernel)
    nbformat.write(notebook, tmp_path / "a.ipynb")
    private = dict.fromkeys(
        ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR"], str(tmp_path)
    )
    command = [sys.executable, "-m", "jupyterlab", *OPTIONS]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | private) as server:
        try:
            for _ in range(120):
                time.sleep(0.5)
                if list(tmp_path.glob("jpserver-*-open.html")):
                    break
            info = json.loads(next(tmp_path.glob("jpserver-*.json")).read_text("utf-8"))
            yield f"{info['url']}lab/tree/a.ipynb?token={info['token']}"
        finally:
            server.terminate()


def test_a_live_slider_redraws_the_picture(browser, notebook_address):
    page = browser.new_page()
    page.goto(notebook_address, timeout=60_000)
    page.wait_for_function(
        """() => window.jupyterapp?.shell.currentWidget?.sessionContext
            ?.session?.kernel?.status === "idle" """,
        timeout=60_000,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.get_by_alt_text("A line. Slope 2.")).to_be_visible(timeout=60_000)
    page.locator(".noUi-handle").press("ArrowRight")
    expect(page.get_by_alt_text("A line. Slope 3.")).to_be_visible(timeout=60_000)
    page.close()
