"""How estimators fare over many simulated fisheries."""

from typing import Any

import numpy as np
import pandas as pd

from companion.display.style import GREY, label, panels

MARKERS = "os^D"


def spread(trials: pd.DataFrame) -> Any:
    """The median and middle 80% of estimates, given as multiples of the truth.

    ``trials`` has a column for each quantity, and an index of two levels: the
    scenario and the method.
    """
    axes = np.atleast_1d(panels(len(trials.columns), height=3.4, sharey=True))
    scenarios, methods = trials.index.unique(0), trials.index.unique(1)
    for ax, (quantity, values) in zip(axes, trials.items(), strict=True):
        ax.axhline(1, color=GREY, linewidth=1)
        for i, method in enumerate(methods):
            groups = values.xs(method, level=1).groupby(level=0, sort=False)
            low, middle, high = (groups.quantile(p)[scenarios] for p in (0.1, 0.5, 0.9))
            x = np.arange(len(scenarios)) + 0.18 * (i - (len(methods) - 1) / 2)
            reach = [middle - low, high - middle]
            ax.errorbar(x, middle, reach, fmt=MARKERS[i % len(MARKERS)], label=method)
        ax.set_title(str(quantity))
        label(ax, y="Estimate over the truth" if ax is axes[0] else "")
        ax.set_xticks(range(len(scenarios)), list(map(str, scenarios)))
        ax.set(xlabel=scenarios.name, xlim=(-0.5, len(scenarios) - 0.5))
    handles = axes[0].get_legend_handles_labels()
    axes[0].figure.legend(*handles, loc="outside upper right", ncols=len(methods))
    return axes
