"""What ``%load_ext companion`` sets up in a notebook."""

import warnings
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.pylabtools import select_figure_formats
from matplotlib.figure import Figure

from companion.display import edition
from companion.display.fingerprint import fingerprint
from companion.display.style import RC_PARAMS
from companion.errors import FitWarning


def set_up(shell: Any) -> None:
    """Apply the book's figure style, and make outputs the same on every machine."""
    # Starting the backend resets the style and the formatters, so do that first.
    plt.close(plt.figure())
    plt.rcParams.update(RC_PARAMS)
    # The layout already fits the figure, and cropping would draw it once more.
    form = "pdf" if edition() == "latex" else "png"
    select_figure_formats(shell, {form}, bbox_inches=None)
    shell.display_formatter.formatters["text/plain"].for_type(
        Figure, lambda figure, printer, _: printer.text(fingerprint(figure))
    )

    standard = warnings.formatwarning

    def without_path(message: Any, category: type[Warning], *place: Any) -> str:
        if issubclass(category, FitWarning):
            return f"FitWarning: {message}\n"
        return standard(message, category, *place)

    warnings.formatwarning = without_path  # type: ignore[assignment]
