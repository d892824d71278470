"""What a constant effort catches once the stock has settled."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from companion.arrays import non_negative_array, shaped_like
from companion.errors import DataError, require_positive
from companion.growth import GrowthLaw


@dataclass(frozen=True)
class YieldCurve:
    """The sustainable yield of a stock that is fished by :math:`H = qEB`.

    Parameters
    ----------
    growth
        The growth law of the stock.
    q
        Catchability: the share of the stock that one unit of effort takes a year.
    """

    growth: GrowthLaw
    q: float

    def __post_init__(self) -> None:
        if not isinstance(self.growth, GrowthLaw):
            raise DataError(
                "growth must be a growth law, such as Logistic(r, K), "
                f"not {self.growth!r}."
            )
        require_positive(q=self.q)

    def cpue(self, effort: ArrayLike) -> Any:
        """The equilibrium catch per unit of effort, :math:`qB`."""
        F = self.q * non_negative_array("effort", effort)
        return shaped_like(effort, self.q * self.growth.equilibrium_stock(F))

    def catch(self, effort: ArrayLike) -> Any:
        """The sustainable yield of an effort."""
        return self.growth(self.cpue(effort) / self.q)

    def effort_for(self, cpue: ArrayLike) -> Any:
        """The effort whose equilibrium CPUE is ``cpue``; zero if none is so high."""
        stock = non_negative_array("cpue", cpue) / self.q
        return shaped_like(cpue, np.maximum(self.growth.rate(stock), 0) / self.q)

    def scaled(self, factor: float) -> "YieldCurve":
        """The curve of the same stock, with catchability multiplied by ``factor``."""
        return YieldCurve(self.growth, self.q * factor)

    @property
    def msy(self) -> float:
        """The maximum sustainable yield."""
        return self.growth.msy

    @property
    def e_msy(self) -> float:
        """The effort that takes the maximum sustainable yield."""
        return self.growth.f_msy / self.q
