"""Years and numbers as a reader would write them."""

import math
from collections.abc import Iterable


def name_years(years: Iterable[int]) -> str:
    """Write years for a message, with runs shortened: ``1975-1977, 1980``."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs)


def rounded(value: float, digits: int = 5) -> str:
    """Write a number to ``digits`` significant digits, or to whole units if larger."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0:g}"
    magnitude = int(f"{value:.{digits - 1}e}".partition("e")[2])
    if not -5 < magnitude < 13:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(digits - 1 - magnitude, 0)}f}"


def p_value_text(p: float) -> str:
    """Write a p-value: ``p = 0.029`` or ``p < 0.001``."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def roughly(value: float) -> str:
    """Three significant digits, which is more than any of these estimates has."""
    return rounded(float(f"{value:.3g}"), 3)


def joined(items: Iterable[str]) -> str:
    """Write a list as a sentence would: ``a, b and c``."""
    *most, last = items
    return f"{', '.join(most)} and {last}" if most else last
