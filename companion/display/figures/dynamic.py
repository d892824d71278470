"""Fits that follow a stock from year to year."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from companion.display.figures.fishery import cpue_unit, every_year
from companion.display.style import BLUE, GREEN, GREY, INK, label, panels, with_unit
from companion.estimation.regression import Regression
from companion.estimation.results import Fit


def dynamic_fit(
    fit: Fit, regression: Regression, catch_unit: str, effort_unit: str
) -> Any:
    """CPUE with its prediction from the year before, and the stock."""
    left, right = axes = panels(2)
    predicted = regression.response - regression.residuals
    left.plot(regression.response, "o", color=INK, label="Observed")
    left.plot(every_year(predicted), ".-", color=BLUE, label="Predicted a year ahead")
    left.set(ylim=(0, 1.3 * left.get_ylim()[1]))
    left.legend(loc="upper right")
    label(left, "Year", with_unit("CPUE", cpue_unit(catch_unit, effort_unit)))
    if fit.stock is None:
        right.set_axis_off()
        right.text(0.5, 0.5, "No stock: see the checks.", ha="center")
    else:
        stock_path(fit.stock, fit.curve.growth.b_msy, catch_unit, right)
    return axes


def stock_path(stock: pd.Series, b_msy: float, unit: str, ax: Axes) -> None:
    """An estimated stock against the stock that gives MSY."""
    ax.plot(every_year(stock), "o-", color=GREEN, markersize=3, label="Estimated stock")
    ax.axhline(b_msy, linestyle=":", color=GREY, label="Stock for MSY")
    ax.set(ylim=(0, 1.3 * ax.get_ylim()[1]))
    ax.legend(loc="upper right")
    label(ax, "Year", with_unit("Stock", unit))
