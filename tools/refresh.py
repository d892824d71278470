"""Run notebooks again and store their outputs: all of them, or those named."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def refresh(path: Path) -> None:
    """Execute one notebook, keeping nothing that depends on the machine or the day."""
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata.pop("user_expressions", None)
        # A widget dies with its kernel; the still picture beside it is what is kept.
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    everything = sorted([*ROOT.glob("book/*.ipynb"), *ROOT.glob("exercises/*.ipynb")])
    for path in [Path(name) for name in sys.argv[1:]] or everything:
        print(f"Running {path.name}", flush=True)
        refresh(path)
