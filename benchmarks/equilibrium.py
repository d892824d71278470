"""The equilibrium fit and its intervals, on the Nile perch."""

import numpy as np
import statsmodels.api as sm

import companion as co
from benchmarks.measure import Case

PRICE, COST = 1.5e6, 9_604_460


def cases() -> list[Case]:
    """The jobs to measure."""
    perch = co.datasets.nile_perch().loc[1986:]
    fit = co.fit_fox(perch)
    log_cpue = np.log(perch["catch"] / perch["effort"])

    def by_simulation() -> object:
        rng = np.random.default_rng(0)
        draws = rng.multivariate_normal(fit.params, fit.regression.covariance, 2_000)
        points = [co.reference_points(fit.curve_from(*x), PRICE, COST) for x in draws]
        return np.quantile([p.to_numpy() for p in points], [0.025, 0.975], axis=0)

    return [
        Case(
            "`fit_fox` with its checks",
            lambda: co.fit_fox(perch),
            "statsmodels OLS with its summary",
            lambda: sm.OLS(log_cpue, sm.add_constant(perch["effort"])).fit().summary(),
        ),
        Case(
            "`reference_intervals`",
            lambda: co.reference_intervals(fit, PRICE, COST),
            "`reference_points` on 2,000 random draws",
            by_simulation,
        ),
    ]
