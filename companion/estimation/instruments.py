"""Two-stage least squares, and the strength of its instruments."""

import numpy as np
import pandas as pd

from companion.estimation.regression import Regression, regressor_scale


def two_stage_least_squares(
    response: pd.Series, regressors: pd.DataFrame, instruments: pd.DataFrame
) -> Regression:
    """Instrument every regressor, whatever the units."""
    from linearmodels.iv import IV2SLS  # slow to import

    scale = regressor_scale(regressors)
    X = regressors.to_numpy() / scale
    Z = instruments.to_numpy() / regressor_scale(instruments)
    model = IV2SLS(response.to_numpy(), None, X, Z)
    result = model.fit(cov_type="unadjusted", debiased=True)
    return Regression.from_scaled(
        response, regressors, result.params, result.cov, scale
    )


def first_stage(regressors: pd.DataFrame, instruments: pd.DataFrame) -> pd.DataFrame:
    """Two F statistics for each regressor.

    ``F`` asks whether the instruments predict it. ``conditional_F``, Sanderson and
    Windmeijer's, asks whether they predict the part of it that the other regressors
    do not share. Only the second shows whether its coefficient can be estimated.
    """
    X = regressors.to_numpy() / regressor_scale(regressors)
    basis = np.linalg.qr(instruments.to_numpy() / regressor_scale(instruments))[0]
    (n, m), k = basis.shape, X.shape[1]
    predicted = basis @ (basis.T @ X)

    def f_statistic(x: np.ndarray, restrictions: int) -> float:
        explained = basis @ (basis.T @ x)
        noise = np.sum((x - explained) ** 2) / (n - m)
        with np.errstate(divide="ignore"):
            return np.sum(explained**2) / restrictions / noise

    rows = []
    for j in range(k):
        others = np.arange(k) != j
        shared = np.linalg.lstsq(predicted[:, others], X[:, j])[0]
        own = X[:, j] - X[:, others] @ shared
        rows.append([f_statistic(X[:, j], m), f_statistic(own, m - k + 1)])
    return pd.DataFrame(rows, regressors.columns, ["F", "conditional_F"])
