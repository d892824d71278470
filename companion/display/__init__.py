"""Figures, tables, explorers and the hooks for notebooks and Sphinx."""

import os

# The build sets this to "html" or "latex", and the notebooks' kernels inherit it.
EDITION_VARIABLE = "COMPANION_EDITION"


def edition() -> str | None:
    """The form of the book that is being built; None in an ordinary notebook."""
    return os.environ.get(EDITION_VARIABLE)
