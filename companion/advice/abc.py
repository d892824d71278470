"""The five tiers of acceptable biological catch, as Tendaupenyu and Pyo give them."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from companion.arrays import Array, non_negative_array, shaped_like
from companion.errors import DataError, require_non_negative, require_positive

CUTOFF = 0.05


def abc_tier1(
    biomass: ArrayLike, *, b_msy: float, f_msy: float, M: float, cutoff: float = CUTOFF
) -> Any:
    """Fish at ``f_msy``, less in proportion as the stock falls below ``b_msy``.

    The rate falls in a straight line, to zero at ``cutoff`` times the target stock.
    It becomes a catch by Baranov's equation, :math:`BF(1 - e^{-M-F})/(M + F)`.
    That is the catch from fish present at the start of the year, with no growth or
    recruits, so it is far below the sustainable catch of a short-lived stock.
    In every tier, ``biomass`` is a number, an array or a Series by year.
    """
    require_positive(b_msy=b_msy, f_msy=f_msy)
    return _baranov(biomass, f_msy * _ramp(biomass, b_msy, cutoff), M)


def abc_tier2(
    biomass: ArrayLike, *, b_40: float, f_40: float, M: float, cutoff: float = CUTOFF
) -> Any:
    """As tier 1, with the F that leaves 40% of the spawners, and its stock."""
    require_positive(b_40=b_40, f_40=f_40)
    return _baranov(biomass, f_40 * _ramp(biomass, b_40, cutoff), M)


def abc_tier3(biomass: ArrayLike, *, f_01: float, M: float) -> Any:
    """Fish at F0.1, whatever the stock."""
    require_positive(f_01=f_01)
    return _baranov(biomass, f_01, M)


def abc_tier4(
    biomass: ArrayLike, *, b_msy: float, msy: float, cutoff: float = CUTOFF
) -> Any:
    """Catch ``msy``, less in proportion as the stock falls below ``b_msy``."""
    require_positive(b_msy=b_msy, msy=msy)
    return shaped_like(biomass, msy * _ramp(biomass, b_msy, cutoff))


def abc_tier5(catch: ArrayLike, *, P: float) -> float:
    """A share ``P``, from 0.5 to 1, of the mean ``catch`` in your chosen years."""
    require_positive(P=P)
    if not 0.5 <= P <= 1:
        raise DataError(f"P must be from 0.5 to 1, not {P:g}.")
    return P * float(_amounts("catch", catch).mean())


TIERS: dict[int, Callable[..., Any]] = dict(
    enumerate([abc_tier1, abc_tier2, abc_tier3, abc_tier4, abc_tier5], start=1)
)


def choose_tier(**known: Any) -> int:
    """The first tier whose inputs are all among those given by keyword.

    The keywords are those of the five rules, and ``None`` or NaN is unknown. Give
    only what is reliable: that is the judgement on which the tiers rest.
    """
    inputs = {tier: inspect.signature(rule).parameters for tier, rule in TIERS.items()}
    if strange := set(known).difference(*inputs.values()):
        usable = sorted(set().union(*inputs.values()))
        raise DataError(f"No tier uses {sorted(strange)}. The tiers use {usable}.")
    lacking = []
    for tier, names in inputs.items():
        needed = [
            name for name in names if name != "cutoff" and _unknown(known.get(name))
        ]
        if not needed:
            return tier
        lacking.append(f"tier {tier} lacks {', '.join(needed)}")
    raise DataError(f"No tier has all that it needs: {'; '.join(lacking)}.")


def acceptable_catch(**known: Any) -> Any:
    """The catch by the tier that ``choose_tier`` picks for the same keywords."""
    rule = TIERS[choose_tier(**known)]
    names = inspect.signature(rule).parameters
    return rule(
        **{name: known[name] for name in names if not _unknown(known.get(name))}
    )


def _unknown(value: object) -> bool:
    return value is None or (isinstance(value, float) and np.isnan(value))


def _amounts(name: str, values: ArrayLike) -> Array:
    amounts = non_negative_array(name, values)
    if amounts.ndim > 1:
        raise DataError(f"{name} must be one column of numbers, not a whole table.")
    if not amounts.size or not np.isfinite(amounts).all():
        raise DataError(
            f"{name} must be one or more finite numbers, with none missing."
        )
    return amounts


def _ramp(biomass: ArrayLike, target: float, cutoff: float) -> Array:
    require_non_negative(cutoff=cutoff)
    if cutoff >= 1:
        raise DataError(
            f"cutoff is a share of the target stock, such as 0.05, not {cutoff:g}."
        )
    return np.clip(
        (_amounts("biomass", biomass) / target - cutoff) / (1 - cutoff), 0, 1
    )


def _baranov(biomass: ArrayLike, F: Array | float, M: float) -> Any:
    require_positive(M=M)
    return shaped_like(
        biomass, _amounts("biomass", biomass) * F / (M + F) * -np.expm1(-M - F)
    )
