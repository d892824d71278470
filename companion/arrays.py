"""Let one formula serve a number, an array and a Series."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from companion.errors import DataError

Array: TypeAlias = NDArray[np.float64]


def float_array(name: str, values: ArrayLike) -> Array:
    """Convert to floats, refusing text."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise DataError(f"{name} must be numbers, not {values!r}.") from None


def non_negative_array(name: str, values: ArrayLike) -> Array:
    """Convert to floats, refusing text and negative values."""
    array = float_array(name, values)
    if (array < 0).any():
        raise DataError(f"{name} cannot be negative, but one is {np.nanmin(array):g}.")
    return array


def one_or_each(name: str, values: ArrayLike, count: int, what: str) -> Array:
    """``count`` amounts, from one for each ``what`` or one for all."""
    array = non_negative_array(name, values)
    if array.shape not in ((), (count,)) or not np.isfinite(array).all():
        raise DataError(
            f"{name} must be one finite number, or one for each {what} ({count})."
        )
    return np.broadcast_to(array, count)


def shaped_like(original: ArrayLike, result: ArrayLike) -> Any:
    """Give a result the form of the input: a float, an array or a Series."""
    if isinstance(original, pd.Series):
        return pd.Series(result, index=original.index)
    array = np.asarray(result, dtype=float)
    return array if array.ndim else float(array)
