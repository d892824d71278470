"""The charges under which open access comes to rest at the optimum."""

import pandas as pd

from companion.economics.capital import optimal_stock
from companion.economics.curves import yield_curve_of
from companion.economics.discounting import require_discount
from companion.errors import require_positive
from companion.estimation.results import Fit
from companion.yield_curve import YieldCurve


def corrective_taxes(
    fit: Fit | YieldCurve, price: float, cost: float, *, discount: float = 0.0
) -> pd.Series:
    """The optimum in the long run, and either tax that leads free entry to it.

    With no ``discount`` the optimum is MEY, and an equilibrium fit will do. Otherwise
    it is the golden rule of ``optimal_stock``. If fishing never pays, all are zero.

    Returns
    -------
    Series
        The optimal ``effort`` (the number of licences), ``catch`` (the total quota) and
        ``rent``; the ``landing_tax`` per unit of catch (the price of a year's quota);
        and the ``effort_tax`` per unit of effort (the price of a year's licence).
    """
    require_discount(discount)
    require_positive(cost=cost)
    curve = yield_curve_of(fit)
    cpue = curve.q * optimal_stock(curve.growth, price, cost, curve.q, discount)
    effort, margin = curve.effort_for(cpue), max(price * cpue - cost, 0.0)
    return pd.Series(
        {
            "effort": effort,
            "catch": effort * cpue,
            "rent": effort * margin,
            "landing_tax": margin / cpue,
            "effort_tax": margin,
        }
    )
