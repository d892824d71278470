"""A fishery's record, before any model."""

from typing import Any

import pandas as pd

from companion.display.style import BLUE, GREEN, VERMILION, label, panels, with_unit
from companion.series import catch_and_effort


def history(data: pd.DataFrame, *, catch_unit: str = "", effort_unit: str = "") -> Any:
    """Catch, effort and CPUE by year."""
    table = every_year(catch_and_effort(data, min_years=1))
    axes = panels(rows=3, height=5.2, sharex=True)
    titles = {
        "catch": with_unit("Catch", catch_unit),
        "effort": with_unit("Effort", effort_unit),
        "cpue": with_unit("CPUE", cpue_unit(catch_unit, effort_unit)),
    }
    for ax, column, colour in zip(axes, titles, [BLUE, VERMILION, GREEN], strict=True):
        ax.plot(table[column], "o-", color=colour, markersize=3)
        ax.set_ylim(0, 1.08 * table[column].max())
        label(ax, "Year" if column == "cpue" else "", titles[column])
    axes[0].figure.align_ylabels()
    return axes


def every_year(values: pd.Series | pd.DataFrame) -> Any:
    """Add the missing years, so that a line breaks at a gap."""
    return values.reindex(range(values.index[0], values.index[-1] + 1))


def cpue_unit(catch_unit: str, effort_unit: str) -> str:
    """``t per boat`` from ``t`` and ``boats``."""
    if catch_unit and effort_unit:
        return f"{catch_unit} per {effort_unit.removesuffix('s')}"
    return ""
