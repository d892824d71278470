"""The check of a table of length classes, and the growth through each."""

import numpy as np
import pandas as pd

from companion.errors import DataError
from companion.length.life_history import LifeHistory, require_life_history

MIN_CLASSES = 2


def length_classes(
    lengths: pd.DataFrame, life: LifeHistory, *columns: str
) -> pd.DataFrame:
    """Return ``lower``, ``upper`` and the named columns, checked and in order.

    ``years`` is added: the time that a fish takes to grow through the class.
    """
    require_life_history(life)
    table = _numbers(lengths, ["lower", "upper", *columns])
    table = table.sort_values(["lower", "upper"], ignore_index=True)
    lower, upper = table["lower"].to_numpy(), table["upper"].to_numpy()
    joins = np.r_[0, lower[1:] - upper[:-1]] / life.Linf
    faults = {
        "The upper length must exceed the lower": upper <= lower,
        "Lengths must be above zero; leave out or shorten the first class": lower <= 0,
        f"No fish reaches Linf ({life.Linf:g}); check the units, or add longer fish to "
        "the last class below it": upper >= life.Linf,
        "A class overlaps the one before": joins < -1e-9,
        "A class does not start where the one before ends; each upper must be the next "
        "lower, so add empty classes or use the true limits": joins > 1e-9,
        **{f"'{name}' is missing": ~np.isfinite(table[name]) for name in columns},
        **{f"'{name}' is negative": table[name] < 0 for name in columns},
    }
    for fault, where in faults.items():
        if where.any():
            raise DataError(f"{fault}: see {name_classes(table[where])}.")
    if len(table) < MIN_CLASSES:
        raise DataError(
            f"At least {MIN_CLASSES} length classes are needed, not {len(table)}."
        )
    return table.assign(years=life.age(upper) - life.age(lower))


def name_classes(table: pd.DataFrame) -> str:
    """Write classes for a message: ``classes 3-3.5, 4-4.5``."""
    spans = [f"{low:g}-{high:g}" for low, high in table[["lower", "upper"]].to_numpy()]
    more = f" and {len(spans) - 5} more" if len(spans) > 5 else ""
    return f"class{'es' * (len(spans) > 1)} {', '.join(spans[:5])}{more}"


def _numbers(lengths: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    if not isinstance(lengths, pd.DataFrame):
        raise DataError(
            f"The lengths must be a DataFrame, not a {type(lengths).__name__}."
        )
    if any(list(lengths.columns).count(name) != 1 for name in columns):
        raise DataError(
            f"The lengths need one column for each of {columns}; they have "
            f"{list(lengths.columns)}."
        )
    raw = lengths[columns].astype(object)
    table = raw.apply(pd.to_numeric, errors="coerce").astype(float)
    unreadable = table.isna() & (raw.notna() | raw.columns.isin(["lower", "upper"]))
    for row, column in np.argwhere(unreadable.to_numpy())[:1]:
        low, high = raw.iloc[row, :2]
        raise DataError(
            f"'{columns[column]}' is not a number in class {low}-{high}: "
            f"{raw.iloc[row, column]!r}. Remove units, totals and empty rows."
        )
    return table
