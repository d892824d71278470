"""A linear regression on yearly data, with the statistics that the papers print."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtr

from companion.errors import DataError


@dataclass(frozen=True, eq=False)
class Regression:
    """The regression behind a fit.

    Attributes
    ----------
    response : Series
        The left-hand side, by year.
    regressors : DataFrame
        The right-hand side, by year, with a column for each coefficient.
    coefficients : Series
        The estimates.
    covariance : DataFrame
        Their covariance, if the errors are independent with equal variance.
    """

    response: pd.Series
    regressors: pd.DataFrame
    coefficients: pd.Series
    covariance: pd.DataFrame

    @classmethod
    def from_scaled(
        cls,
        response: pd.Series,
        regressors: pd.DataFrame,
        coefficients: ArrayLike,
        covariance: ArrayLike,
        scale: np.ndarray,
    ) -> "Regression":
        """Collect the results of a regression on ``regressors / scale``.

        :meta private:
        """
        names = regressors.columns
        return cls(
            response,
            regressors,
            pd.Series(np.asarray(coefficients) / scale, names),
            pd.DataFrame(np.asarray(covariance) / np.outer(scale, scale), names, names),
        )

    @property
    def residuals(self) -> pd.Series:
        """The response less its fitted value, by year."""
        return self.response - self.regressors.to_numpy() @ self.coefficients.to_numpy()

    @property
    def leverage(self) -> pd.Series:
        """How strongly each year pulls a least-squares fit to itself, from 0 to 1."""
        basis = np.linalg.qr(self.regressors.to_numpy())[0]
        return pd.Series((basis**2).sum(axis=1), self.regressors.index)

    @property
    def dof(self) -> int:
        """Degrees of freedom: observations less coefficients."""
        return len(self.response) - len(self.coefficients)

    @property
    def standard_errors(self) -> pd.Series:
        """The standard error of each coefficient."""
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.coefficients.index)

    @property
    def table(self) -> pd.DataFrame:
        """Each ``estimate`` with its ``std_error``, ``t`` and two-sided ``p``."""
        t = self.coefficients / self.standard_errors
        return pd.DataFrame(
            {
                "estimate": self.coefficients,
                "std_error": self.standard_errors,
                "t": t,
                "p": 2 * stdtr(self.dof, -t.abs()),
            }
        )

    @property
    def statistics(self) -> pd.Series:
        """Measures of fit, by name.

        They are ``observations``, ``rss``, ``sigma``, ``r_squared``,
        ``adjusted_r_squared``, ``log_likelihood`` and ``durbin_watson``. R-squared
        is measured about the mean, with or without an intercept.
        """
        n, rss = len(self.response), np.sum(self.residuals**2)
        with np.errstate(divide="ignore", invalid="ignore"):
            unexplained = rss / np.sum((self.response - self.response.mean()) ** 2)
            return pd.Series(
                {
                    "observations": n,
                    "rss": rss,
                    "sigma": np.sqrt(rss / self.dof),
                    "r_squared": 1 - unexplained,
                    "adjusted_r_squared": 1 - unexplained * (n - 1) / self.dof,
                    "log_likelihood": -n / 2 * (np.log(2 * math.pi * rss / n) + 1),
                    "durbin_watson": np.sum(yearly_change(self.residuals) ** 2) / rss,
                }
            )

    def delta_errors(self, gradient: np.ndarray) -> np.ndarray:
        """Standard errors of functions of the coefficients, from their gradients.

        ``gradient`` has a row for each function and a column for each coefficient.
        """
        variances = np.diag(gradient @ self.covariance.to_numpy() @ gradient.T)
        return np.sqrt(np.maximum(variances, 0))

    @property
    def is_exact(self) -> bool:
        """Whether the residuals are nothing but rounding error."""
        return bool(self.residuals.abs().max() <= 1e-9 * self.response.abs().max())


def least_squares(response: pd.Series, regressors: pd.DataFrame) -> Regression:
    """Ordinary least squares, whatever the units of the regressors."""
    from statsmodels.regression.linear_model import OLS  # slow to import

    scale = regressor_scale(regressors)
    result = OLS(response.to_numpy(), regressors.to_numpy() / scale).fit()
    return Regression.from_scaled(
        response, regressors, result.params, result.cov_params(), scale
    )


def regressor_scale(regressors: pd.DataFrame) -> np.ndarray:
    """The length of each column, once the columns are known to be independent."""
    values = regressors.to_numpy()
    scale = np.linalg.norm(values, axis=0)
    if not scale.all() or np.linalg.matrix_rank(values / scale, tol=1e-10) < len(scale):
        raise DataError(
            "The data have no contrast: effort or CPUE hardly changes from year to "
            "year, so the coefficients cannot be told apart. Use years in which "
            "the fishery was fished both lightly and hard."
        )
    return scale


def normal_limit(level: float = 0.95) -> float:
    """How many standard errors an interval at this level reaches to either side."""
    return float(ndtri((1 + level) / 2))


def lagged(values: pd.Series | pd.DataFrame, years: int = 1) -> pd.Series:
    """Each year's value from ``years`` earlier; missing where that year is absent."""
    return values.reindex(values.index - years).set_axis(values.index)


def yearly_change(values: pd.Series | pd.DataFrame) -> pd.Series:
    """The change since the year before, for the years that have one."""
    return (values - lagged(values)).dropna()
