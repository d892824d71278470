"""Figures of a fishery in motion."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from companion.display.style import (
    BLUE,
    GREEN,
    INK,
    VERMILION,
    label,
    panels,
    with_unit,
)
from companion.economics.curves import moving_curve_of
from companion.estimation.results import Fit
from companion.yield_curve import YieldCurve

ARROWS_AT = (0.08, 0.3, 0.6)  # shares of the length of the path


def phase_plane(
    fit: Fit | YieldCurve,
    price: float,
    cost: float,
    path: pd.DataFrame,
    *,
    stock_unit: str = "",
    effort_unit: str = "",
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """A path of ``stock`` and ``effort``, with the lines on which each is steady."""
    ax, curve = ax or panels(), moving_curve_of(fit)
    points = path[["stock", "effort"]].to_numpy()
    right = 1.05 * max(curve.growth.K, points[:, 0].max())
    top = 1.25 * max(2 * curve.e_msy, points[:, 1].max())
    stocks = np.linspace(0, curve.growth.K, 200)[1:]
    steady = curve.effort_for(curve.q * stocks)
    ax.plot(stocks, steady, "--", color=GREEN, linewidth=1.3, label="Stock steady")
    ax.axvline(
        cost / (price * curve.q), linestyle=":", color=VERMILION, label="Fleet steady"
    )
    ax.plot(*points.T, color=BLUE, linewidth=1.5)
    ax.plot(*points[0], "o", color=INK, label="Start")

    steps = np.hypot(*np.diff(points / [right, top], axis=0).T)
    if steps.sum() > 0.01:
        style = {"arrowstyle": "-|>", "color": BLUE, "shrinkA": 0, "shrinkB": 0}
        for i in np.searchsorted(steps.cumsum() / steps.sum(), ARROWS_AT):
            ax.annotate("", tuple(points[i + 1]), tuple(points[i]), arrowprops=style)
    ax.set(xlim=(0, right), ylim=(0, top))
    if legend:
        ax.legend(loc="upper right", fontsize="small")
    label(ax, with_unit("Stock", stock_unit), with_unit("Effort", effort_unit))
    return ax
