"""The numbers that the papers print, and how much their digits say."""

import itertools
import math
from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

import pandas as pd

from companion import datasets

Basis = Literal["data", "printed", "stand-in", "none"]


class Recomputed(NamedTuple):
    """Our value for a published number, and what it was computed from.

    ``slack`` is how far the rounding of printed inputs could move it.
    """

    value: float
    basis: Basis
    note: str = ""
    slack: float = 0.0


class Printed(NamedTuple):
    """A printed number, and half a unit in its last digit."""

    value: float
    rounding: float


def unavailable(note: str) -> Recomputed:
    """A number that needs data which were never published."""
    return Recomputed(math.nan, "none", note)


def read_published(paper: str) -> pd.DataFrame:
    """A paper's numbers by key, with ``published`` kept as the text printed."""
    path = datasets.DATA_FOLDER / "published" / f"{paper}.csv"
    return pd.read_csv(path, index_col="key", dtype=str, keep_default_na=False)


def parse_printed(text: str, digits: str = "") -> Printed:
    """Read a number as printed; ``digits`` says how many of its digits count."""
    number = Decimal(text.lstrip("<>").replace(",", ""))
    last_place = int(number.as_tuple().exponent)
    if digits:
        last_place = number.adjusted() + 1 - int(digits)
    return Printed(float(number), 0.5 * 10.0**last_place)


def printed_numbers(paper: str) -> dict[str, Printed]:
    """Every published number of a paper, by key."""
    rows = read_published(paper)[["published", "digits"]]
    return {key: parse_printed(text, digits) for key, text, digits in rows.itertuples()}


def from_printed(
    formula: Callable[..., float], *inputs: Printed, note: str
) -> Recomputed:
    """Apply a formula to printed numbers, carrying their rounding through it."""
    value = formula(*(number.value for number in inputs))
    ends = [(x.value - x.rounding, x.value + x.rounding) for x in inputs]
    slack = max(abs(formula(*corner) - value) for corner in itertools.product(*ends))
    return Recomputed(value, "printed", note, slack)
