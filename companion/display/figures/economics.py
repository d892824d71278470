"""The diagrams of the static fishery."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from companion.display.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    VERMILION,
    label,
    panels,
    tag,
    with_unit,
)
from companion.economics.curves import yield_curve_of
from companion.economics.open_access import open_access_supply
from companion.economics.reference_points import reference_points
from companion.estimation.results import Fit
from companion.yield_curve import YieldCurve


def revenue_and_cost(
    fit: Fit | YieldCurve,
    price: float,
    cost: float,
    *,
    max_effort: float,
    money_scale: float = 1.0,
    money_unit: str = "",
    effort_unit: str = "",
    ax: Axes | None = None,
) -> Axes:
    """Total revenue and cost against effort, with the three reference points.

    Money is divided by ``money_scale``, such as 1e6 for millions.
    """
    ax = ax or panels()
    effort = np.linspace(0, max_effort, 300)
    revenue = price * yield_curve_of(fit).catch(effort) / money_scale
    total_cost = cost * effort / money_scale
    ax.plot(effort, revenue, color=BLUE, label="Revenue")
    ax.plot(effort, total_cost, "--", color=VERMILION, label="Cost")
    ax.fill_between(
        effort,
        total_cost,
        np.maximum(revenue, total_cost),
        color=GREEN,
        alpha=0.12,
        lw=0,
    )
    points = reference_points(fit, price, cost)
    mey = points.loc["MEY"]
    if mey["effort"] > 0:
        ends = mey[["cost", "revenue"]] / money_scale
        ax.plot([mey["effort"]] * 2, ends, color=GREEN, label="Largest rent")
        offsets = {"MEY": (-3, 6), "MSY": (0, 7), "OAE": (0, 9)}
    else:
        offsets = {"MSY": (0, 7)}
    for name, offset in offsets.items():
        x, y = points.at[name, "effort"], points.at[name, "revenue"] / money_scale
        ax.plot(x, y, "o", color=INK)
        tag(ax, name, x, y, *offset)
    ax.set(xlim=(0, max_effort), ylim=(0, 1.35 * revenue.max()))
    ax.legend(loc="upper left", ncols=3)
    label(ax, with_unit("Effort", effort_unit), with_unit("Money a year", money_unit))
    return ax


def margins(
    fit: Fit | YieldCurve,
    price: float,
    cost: float,
    *,
    max_effort: float,
    money_scale: float = 1.0,
    money_unit: str = "",
    effort_unit: str = "",
) -> Axes:
    """Average and marginal revenue of effort against its cost."""
    ax, curve = panels(), yield_curve_of(fit)
    effort = np.linspace(0, max_effort, 300)
    average = price * curve.cpue(effort) / money_scale
    marginal = np.gradient(average * effort, effort, edge_order=2)
    ax.plot(effort, average, color=BLUE, label="Average revenue: what a boat earns")
    ax.plot(effort, marginal, "-.", color=GREEN, label="Marginal revenue: what it adds")
    ax.axhline(cost / money_scale, linestyle="--", color=VERMILION, label="Cost")
    ax.axhline(0, color=GREY, linewidth=0.8)
    for name, x in reference_points(fit, price, cost)["effort"].items():
        y = 0 if name == "MSY" else cost / money_scale
        ax.plot(x, y, "o", color=INK)
        tag(ax, str(name), x, y)
    ax.set(xlim=(0, max_effort), ylim=(-0.5 * average[0], 1.05 * average[0]))
    ax.legend(loc="upper right")
    label(ax, with_unit("Effort", effort_unit), with_unit("Money a boat", money_unit))
    return ax


def supply_curve(
    fit: Fit | YieldCurve,
    price: ArrayLike,
    cost: float,
    *,
    catch_unit: str = "",
    price_unit: str = "",
) -> Axes:
    """The long-run supply under open access, with price on the vertical axis."""
    ax, msy = panels(), yield_curve_of(fit).msy
    catch = open_access_supply(fit, price, cost)
    ax.plot(catch, price, color=BLUE, label="Open-access supply")
    ax.axvline(msy, linestyle=":", color=GREY, linewidth=1.2, label="MSY")
    ax.set(xlim=(0, 1.45 * msy), ylim=(0, np.asarray(price).max()))
    ax.legend(loc="upper right")
    label(ax, with_unit("Catch", catch_unit), with_unit("Price", price_unit))
    return ax
