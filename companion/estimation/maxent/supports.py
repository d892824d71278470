"""The ranges that the unknowns of the maximum entropy program may take."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from companion.errors import DataError, require_choice, require_finite, require_positive

Ranges = Mapping[str, tuple[float, float]]

PARAMS = ["A", "alpha", "beta", "r", "K"]
ERRORS = ["catch_error", "growth_error"]
DEFAULT_R_MAX = 2.0
DEFAULT_ERROR_MAX = 0.3
CATCHES_IN_K_MAX = 10


def support_ranges(
    catch: pd.Series,
    r_max: float | None,
    K_max: float | None,
    stock_max: float | None,
    error_max: float | None,
    supports: Ranges | None,
) -> Ranges:
    """Each kind of unknown's range, from the arguments or the defaults."""
    if isinstance(supports, pd.DataFrame):  # another fit's supports
        supports = dict(supports.T.items())
    if not isinstance(supports, Mapping | None):
        raise DataError("supports must be a dict, such as {'r': (0.2, 1.0)}.")
    given = {name: _range(name, pair) for name, pair in (supports or {}).items()}
    maxima = {"r": r_max, "K": K_max, "stock": stock_max}
    maxima |= dict.fromkeys(ERRORS, error_max)
    for name, high in maxima.items():
        if high is None:
            continue
        argument = "error_max" if name in ERRORS else f"{name}_max"
        require_positive(**{argument: high})
        if name in given and name not in ERRORS:
            raise DataError(f"Give {argument} or supports[{name!r}], not both.")
        given.setdefault(name, (-high if name in ERRORS else 0.0, high))

    K = given.get("K") or (0.0, default_K_max(catch))
    ranges = dict.fromkeys(["A", "alpha", "beta"], (0.0, 1.0))
    ranges |= {"r": (0.0, DEFAULT_R_MAX), "K": K, "stock": (0.0, K[1])}
    ranges |= dict.fromkeys(ERRORS, (-DEFAULT_ERROR_MAX, DEFAULT_ERROR_MAX))
    return ranges | given


def default_K_max(catch: pd.Series) -> float:
    """The top of K's support when none is given."""
    return CATCHES_IN_K_MAX * catch.max()


def _range(name: str, pair: tuple[float, float]) -> tuple[float, float]:
    require_choice("A key of supports", name, [*PARAMS, "stock", *ERRORS])
    if np.shape(pair) != (2,):
        raise DataError(
            f"The support of {name} must be a pair (low, high), not {pair!r}."
        )
    low, high = pair
    require_finite(**{f"The low end of {name}": low, f"The high end of {name}": high})
    if low >= high:
        raise DataError(
            f"The support of {name} must run from low to high, not {pair!r}."
        )
    if low < 0 and name not in ERRORS:
        raise DataError(
            f"{name} cannot be negative, so its support cannot start at {low:g}."
        )
    return low, high
