"""The Sphinx extension that runs the book's notebooks in several processes."""

import os

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

# More than two cores need, since Sphinx gives each a fixed batch of unequal pages.
PROCESSES = 4
# These keep nothing while pages are read, but do not declare it.
UNDECLARED = [
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the hook, since jupyter-book has no flag for this."""
    app.connect("env-before-read-docs", _read_in_parallel)
    return {"parallel_read_safe": True}


def _read_in_parallel(
    app: Sphinx, environment: BuildEnvironment, pages: list[str]
) -> None:
    for name in app.extensions.keys() & UNDECLARED:
        app.extensions[name].parallel_read_safe = True
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Deal the pages out, so that the chapters do not all fall in the first batch.
    pages[:] = [page for first in range(PROCESSES) for page in pages[first::PROCESSES]]
    asked, app.parallel = app.parallel, PROCESSES

    def write_as_asked(*_: object) -> None:
        app.parallel = asked

    app.connect("env-updated", write_as_asked)
