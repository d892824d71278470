"""Tendaupenyu and Pyo's choice of supports by the error in the catch."""

import pandas as pd
from numpy.typing import ArrayLike

from companion.arrays import non_negative_array
from companion.errors import DataError, quietly, require_count, require_positive
from companion.estimation.maxent.fit import NoSolution, fit_maxent
from companion.estimation.maxent.supports import Ranges
from companion.series import by_year

COLUMNS = ["K_max", "stock_max", "mse", "theil_u", "msy", "K", "depletion", "fault"]


def search_supports(
    data: pd.DataFrame,
    K_max: ArrayLike,
    *,
    stock_share: float = 0.5,
    held_out: int = 0,
    r_max: float | None = None,
    error_max: float | None = None,
    supports: Ranges | None = None,
) -> pd.DataFrame:
    """Run ``fit_maxent`` for each of several ``K_max``, and rank them by MSE.

    Parameters
    ----------
    data, r_max, error_max, supports
        As in ``fit_maxent``.
    K_max
        The candidates.
    stock_share
        ``stock_max`` as a share of each. The paper uses a half.
    held_out
        How many final years to leave out of each fit and score it on. With none,
        the score is of the fitted years.

    Returns
    -------
    DataFrame
        A row for each candidate, the best first: ``K_max``, ``stock_max``, ``mse``,
        ``theil_u``, ``msy``, ``K``, the last fitted stock over ``K`` as
        ``depletion``, and a ``fault`` that names any failed checks or says
        ``no solution``.
    """
    require_positive(stock_share=stock_share)
    require_count(0, held_out=held_out)
    table, candidates = by_year(data), non_negative_array("K_max", K_max).ravel()
    if not len(candidates):
        raise DataError("K_max must hold at least one candidate.")
    split = max(len(table) - held_out, 0)
    rows = []
    for high in candidates:
        row = {"K_max": high, "stock_max": stock_share * high, "fault": "no solution"}
        try:
            with quietly():
                fit = fit_maxent(
                    table.iloc[:split],
                    r_max,
                    high,
                    stock_share * high,
                    error_max,
                    supports=supports,
                )
        except NoSolution:
            rows.append(row)
            continue
        assert fit.stock is not None
        row |= dict(fit.accuracy(table.iloc[split:] if held_out else None))
        row |= {"msy": fit.msy, "K": fit.params["K"]}
        row["depletion"] = fit.stock.iloc[-1] / fit.params["K"]
        row["fault"] = ", ".join(fit.failed_checks)
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS).sort_values("mse", ignore_index=True)
