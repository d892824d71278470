"""Refits done together, against a loop of Nelder-Mead fits; and a state-space fit."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import minimize

import companion as co
from benchmarks.measure import Case
from companion.arrays import Array

AGREEMENT = 1e-3


def nelder_mead_msy(catch: Array, index: Array, start: pd.Series) -> float:
    """One observation-error fit as a student would write it, from given params."""
    catches, log_index = catch.tolist(), np.log(index)

    def nll(logs: Array) -> float:
        r, K, B = np.exp(logs).tolist()
        stock = []
        for H in catches:
            stock.append(B)
            if (B := B + r * B * (1 - B / K) - H) <= 0:
                return np.inf
        return len(stock) / 2 * np.log(np.var(log_index - np.log(stock)))

    # The default simplex scales with the logs, and so large a one often stalls.
    simplex = np.log(start.to_numpy()) + 0.05 * np.eye(4, 3, -1)
    best = minimize(
        nll, simplex[0], method="Nelder-Mead", options={"initial_simplex": simplex}
    )
    return float(np.exp(best.x[:2].sum()) / 4)


def cases() -> list[Case]:
    """The jobs to measure, once the two ways of refitting are seen to agree."""
    data = co.tournament_fishery("Good contrast", seed=0).iloc[:25]
    fit = co.fit_biomass_dynamic(data)
    noise = np.random.default_rng(0).lognormal(0, 0.05, (1_000, len(data)))
    indices = fit.fitted.to_numpy().T * noise

    def loop() -> list[float]:
        catch = data["catch"].to_numpy()
        return [nelder_mead_msy(catch, index, fit.params) for index in indices]

    np.testing.assert_allclose(fit.refit(indices)["msy"], loop(), rtol=AGREEMENT)
    return [
        Case(
            "`refit`, 1,000 series of 25 years",
            partial(fit.refit, indices),
            "a loop of Nelder-Mead fits",
            loop,
            baseline_repeats=1,
        ),
        Case(
            "`bootstrap`, 100,000 samples",
            partial(fit.bootstrap, 100_000, seed=0),
            "1,000 samples",
            partial(fit.bootstrap, 1_000, seed=0),
        ),
        Case(
            "`fit_state_space`, 25 years, with its checks",
            partial(co.fit_state_space, data),
            "`fit_biomass_dynamic`",
            partial(co.fit_biomass_dynamic, data),
        ),
    ]
